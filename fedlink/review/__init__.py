"""A run and its reviewer: the page, the decisions, and following them to the rows of today."""
