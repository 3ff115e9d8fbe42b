"""What to compare with what: the pairs of properties, and the form in which their values meet."""
