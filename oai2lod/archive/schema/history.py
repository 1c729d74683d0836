"""What happened to each item, and by which recipe."""
