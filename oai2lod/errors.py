"""Failures that are explained to the user in a sentence, never with a traceback."""

import traceback
from pathlib import Path


class Oai2lodError(Exception):
    """Work failed or is incomplete. The message names the file, record or setting, and why."""


class ConfigError(Oai2lodError):
    """The config, or the way a command was called, is wrong."""


class SourceError(Oai2lodError):
    """A source could not be read to its end. What it delivered before is kept.

    `retry_at` is the time, in seconds since the epoch, before which it has asked to be left alone.
    """

    def __init__(self, message: str, retry_at: float | None = None) -> None:
        super().__init__(message)
        self.retry_at = retry_at


class RecordError(Oai2lodError):
    """One record cannot be processed. It is set aside and the others go on."""


# Set this to see tracebacks.
DEBUG_VARIABLE = "OAI2LOD_DEBUG"


def unexpected(error: BaseException) -> str:
    """A sentence for an error that has none of ours."""
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    if isinstance(error, MemoryError):
        return "there is not enough memory"
    return (
        f"unexpected {type(error).__name__}: {error}. This is a fault in oai2lod or a plug-in;"
        f" set {DEBUG_VARIABLE}=1 to see where"
    )


def described(error: BaseException) -> str:
    """An exception in a user's code, with the last line of that code that it passed."""
    ours = Path(__file__).parent
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not (frame.filename.startswith("<") or Path(frame.filename).is_relative_to(ours))
    ]
    told = f"{type(error).__name__}: {error}"
    if not frames:
        return told
    last = [frame for frame in frames if frame.filename == frames[0].filename][-1]
    file = Path(last.filename)
    name = f"{file.parent.name}/{file.name}" if file.stem == "__init__" else file.name
    return f"{told} ({name}, line {last.lineno})"
