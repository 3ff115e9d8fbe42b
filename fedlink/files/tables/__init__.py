"""Tables: their cells as saved, what the cells mean, and their rows as RDF."""
