"""The commands that look after the archive."""

import typer


def register(app: typer.Typer) -> None:
    """Add the commands."""
