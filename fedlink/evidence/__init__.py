"""Keys, property alignment, weights and decisions. No I/O happens here."""
