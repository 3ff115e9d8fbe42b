"""A Reconciliation API 0.2 service over one target, as OpenRefine uses it."""
