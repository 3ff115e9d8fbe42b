"""Templates, client, cache, engine dialects and the embedded store."""
