"""What only a table has: linked columns, and the links that an earlier run left in it."""
