"""Submission packages: zips in a folder, each taken whole or not at all."""

import shutil
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

from pydantic import Field

from oai2lod.config import ConfigPath, Size
from oai2lod.errors import Oai2lodError, SourceError
from oai2lod.sources import filenames
from oai2lod.sources.base import Batch, Reading, Source
from oai2lod.sources.package.inbox import Inbox
from oai2lod.sources.package.submission import Report, check

DEFAULT_MAX_SIZE = 2**30


class PackageSource(Source):
    path: ConfigPath
    """The folder into which packages are delivered, or one zip."""
    max_size: Size = Field(DEFAULT_MAX_SIZE, gt=0)
    """How large a package may be, packed or unpacked."""

    def read(self, reading: Reading) -> Iterator[Batch]:
        return Inbox(reading, self.max_size).batches(self._files(reading))

    def changed_at(self) -> float:
        with suppress(SourceError, OSError):
            # A file that is moved in keeps its time, and changes that of its folder.
            files = self._files(Reading()).values()
            folders = {self.path, *(file.parent for file in files if file != self.path)}
            return max(path.stat().st_mtime for path in (*files, *folders))
        return 0

    def _files(self, reading: Reading) -> dict[str, Path]:
        if self.path.is_file():
            return {filenames.of_path(Path(self.path.name)): self.path}
        if not self.path.is_dir():
            raise SourceError(f"there is no file or folder {self.path}")
        found = {}
        for file in sorted(self.path.rglob("*")):
            name = filenames.of_path(file.relative_to(self.path))
            if file.is_file() and not filenames.is_clutter(name):
                if file.suffix.lower() == ".zip":
                    found[name] = file
                else:
                    reading.notes.add("a file was passed over, as it is not named .zip", name)
        return found

    def submit(self, file: Path, name: str) -> Report:
        """Verify a zip and, if it is accepted, put a copy where the next harvest finds it."""
        if self.path.is_file():
            raise Oai2lodError(f"{self.path} is a file; to take uploads, `path` must be a folder")
        report = check(file, name, self.max_size)
        if report.accepted and (manifest := report.manifest):
            own = f"{manifest.provider}-{manifest.id}-{uuid4().hex[:8]}.zip"
            hidden = self.path / f".{own}"
            try:
                self.path.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, hidden)
                hidden.replace(self.path / own)
            except OSError as error:
                with suppress(OSError):
                    hidden.unlink()
                raise Oai2lodError(f"cannot write to {self.path}: {error.strerror}") from error
        return report
