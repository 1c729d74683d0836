"""Running commands beside a server, as processes that end with it."""

import logging
import os
import subprocess
import sys
import threading
from pathlib import Path

from oai2lod.processes import PARENT_VARIABLE

log = logging.getLogger("oai2lod")


class Launcher:
    def __init__(self, config: Path) -> None:
        self._config = config
        self._running: set[subprocess.Popen[bytes]] = set()
        self._lock = threading.Lock()
        self.is_stopped = False

    def run(self, arguments: list[str], shares_terminal: bool = True) -> bool:
        """Wait for an `oai2lod` command, and say whether it succeeded."""
        environment = os.environ | {PARENT_VARIABLE: str(os.getpid())}
        if shares_terminal:
            # Several progress bars would overwrite one another.
            environment["TTY_INTERACTIVE"] = "0"
        with self._lock:
            if self.is_stopped:
                return False
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", "oai2lod", *arguments, "-c", str(self._config)],
                env=environment,
                stdin=subprocess.DEVNULL,
                # Ctrl-C is for the server, which then ends its jobs. The second is for Windows.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
            self._running.add(process)
        status = process.wait()
        with self._lock:
            self._running.remove(process)
        # With the other statuses it has said why itself.
        if status not in (0, 1, 2) and not self.is_stopped:
            message = "`%s` ended suddenly, with status %d; it may have run out of memory"
            log.error(message, " ".join(arguments), status)
        return status == 0

    def stop(self) -> None:
        with self._lock:
            self.is_stopped = True
            for process in self._running:
                process.kill()
