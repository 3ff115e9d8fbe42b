"""Writers and readers of results, one module a format."""
