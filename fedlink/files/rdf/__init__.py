"""RDF files, one module for each syntax that needs more than its parser."""
