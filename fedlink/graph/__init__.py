"""Neighbourhoods of entities, read from a dataset and numbered for use as arrays."""
