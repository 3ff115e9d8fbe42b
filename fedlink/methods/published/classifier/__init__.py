"""Labels an entity by the labelled entities that are most like it (Song 2014, chapter 8)."""
