"""The dump: what `export` gives, gzipped."""

from contextlib import closing
from gzip import GzipFile
from io import BufferedWriter
from typing import IO

from oai2lod.archive.database import Archive
from oai2lod.config.storage import Storage
from oai2lod.jobs.export import export


def write(storage: Storage, base: str, output: IO[bytes]) -> None:
    with (
        closing(Archive(storage)) as archive,
        GzipFile("dump.nt", "wb", 4, output, mtime=0) as packed,
        BufferedWriter(packed, 2**20) as buffered,
    ):
        export(archive, base, "nt", "", buffered)
