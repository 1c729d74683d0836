"""The only truth, and the only code that speaks our SQL."""
