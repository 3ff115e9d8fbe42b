"""What the commands do, as functions. `fedlink` itself exports the public ones."""
