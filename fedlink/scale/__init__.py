"""Jobs too large for memory, cut into segments that keep related records together (Guo 2010, chapter 6)."""
