"""A dataset that is read lazily, from an endpoint or a file."""
