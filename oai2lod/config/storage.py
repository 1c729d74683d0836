"""Where an instance keeps its data."""

from pathlib import Path
from typing import NamedTuple


class Storage(NamedTuple):
    folder: Path
    # The URL of the archive's database, if that is not the SQLite file in the folder.
    database: str | None = None
