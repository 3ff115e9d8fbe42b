"""What every layer shares: terms, errors, results, arrays and plain text."""
