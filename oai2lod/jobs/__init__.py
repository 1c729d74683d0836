"""The only code that wires the other parts together to write."""
