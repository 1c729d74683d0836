"""A config that is read again when it, or a file that it depends on, is edited."""

import logging
import threading
from contextlib import suppress

from oai2lod.errors import ConfigError
from oai2lod.project import Project

log = logging.getLogger("oai2lod")


class WatchedProject:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._seen = self._look()
        self._lock = threading.Lock()

    def _look(self) -> dict[object, tuple[int, int]]:
        seen: dict[object, tuple[int, int]] = {}
        for path in self._project.files:
            with suppress(OSError):
                status = path.stat()
                seen[path] = status.st_mtime_ns, status.st_size
        return seen

    def current(self) -> Project:
        """The same object until something changes. A broken edit leaves the last good one."""
        with self._lock:
            if (seen := self._look()) != self._seen:
                self._seen = seen
                try:
                    self._reload()
                except ConfigError as error:
                    log.error("The edited config is not used: %s", error)
            return self._project

    def _reload(self) -> None:
        project = Project.load(self._project.path)
        for key, name in (("data_dir", "data_dir"), ("database", "database"), ("graph", "[graph]")):
            if getattr(project.config, key) != getattr(self._project.config, key):
                raise ConfigError(f"{name} has changed; restart the server")
        self._project = project
        self._seen = self._look() | self._seen
        self._seen = {path: seen for path, seen in self._seen.items() if path in project.files}
