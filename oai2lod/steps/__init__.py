"""Record to Record: conditions, filters and modifiers."""
