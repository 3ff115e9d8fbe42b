"""Find owl:sameAs links between Linked Data sets by asking their SPARQL endpoints."""
