"""What a user can run: match, resolve, dedupe and the published scorers."""
