"""Accounts for the console."""
