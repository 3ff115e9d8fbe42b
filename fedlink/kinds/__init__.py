"""The kinds of value, one class a file: how each is recognised, read, looked up and compared."""
