"""Native records to Records."""
