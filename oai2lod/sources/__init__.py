"""Outside world to native records."""
