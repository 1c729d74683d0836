"""Where an instance keeps its data."""

import re
from pathlib import Path
from typing import Annotated, NamedTuple

from pydantic import AfterValidator

_HOST = r"(?:\[[0-9a-fA-F:.]+\]|[^:/?@,\[\]\s]*)(?::[0-9]{1,5})?"
# Stricter than PostgreSQL, which would take part of a password for a host, and then quote it.
_URL = re.compile(
    rf"postgres(?:ql)?(?:\+psycopg)?://((?:[^/@]*@)?{_HOST}(?:,{_HOST})*/[^/?@]+(?:\?[^@]*)?)"
)


class Storage(NamedTuple):
    folder: Path
    # The URL of the archive's database, if that is not the SQLite file in the folder.
    database: str | None = None

    def __repr__(self) -> str:
        return f"Storage({self.folder!r}{', …' if self.database else ''})"

    @property
    def file(self) -> Path:
        return self.folder / "archive.sqlite"

    def lock(self, name: str) -> Path:
        """The file that is locked while a process of this node has the archive's lock."""
        return self.folder / "locks" / f"{name}.lock"


def _database_url(url: str) -> str:
    if not url.strip():
        raise ValueError("this is empty; leave it out to keep the archive in `data_dir`")
    if not (match := _URL.fullmatch(url.strip())):
        raise ValueError(
            "this is not a PostgreSQL URL; write it like postgresql://user:password@host/name,"
            " with %40 for @ and %2F for / in a password"
        )
    return f"postgresql://{match[1]}"


DatabaseUrl = Annotated[str, AfterValidator(_database_url)]
