"""Records to links."""
