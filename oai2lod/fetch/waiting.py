"""Waiting between requests, for no longer than the run lasts."""

from threading import TIMEOUT_MAX, Event

from oai2lod.errors import SourceError

# In seconds, between two attempts. A longer `Retry-After` ends the run.
LONGEST_WAIT = 300


def pause(stopped: Event, seconds: float) -> None:
    if stopped.wait(min(max(seconds, 0), TIMEOUT_MAX)):
        raise SourceError("the run was stopped")
