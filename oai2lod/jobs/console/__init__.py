"""What the console asks for, and the accounts of those who ask."""
