"""Keeping links up to date."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from oai2lod.jobs.session import Session


def update(session: "Session") -> None:
    """Called at the end of every session, before stale items and the graph are brought up."""
