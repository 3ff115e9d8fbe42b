"""What a user gives `classify`: labels, similarities and scales of grades."""
