"""Getting the console's actions done, by processes beside the web server."""

import logging
import secrets
import shutil
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from oai2lod.archive import actions
from oai2lod.archive.actions import UNFINISHED, Action
from oai2lod.archive.database import Archive, Connection, Transaction
from oai2lod.archive.runs import FAILED, INTERRUPTED
from oai2lod.errors import Oai2lodError, unexpected
from oai2lod.jobs.serving.launcher import Launcher
from oai2lod.locks import Lease, is_leased
from oai2lod.project import Project

log = logging.getLogger("oai2lod")

# The hidden command that does them.
COMMAND = "console-job"
_UNEXPLAINED = "the job ended before it was done; the server's log may say why"
_MOST_IN_ONE_PROCESS = 200

# An owner and a source.
Lane = tuple[str, str]


def _lock_of(keeper: str) -> str:
    return f"console-{keeper}"


class Dispatcher:
    """One for each web process.

    What a user asks of a source is done in order, and what has piled up shares a process, so that
    quick clicks through a review do not start a process each.
    """

    def __init__(self, project: Project, archive: Archive) -> None:
        self._archive, self._launcher = archive, Launcher(project.path)
        self._folder, self._keeper = project.data_dir / "console", secrets.token_hex(8)
        self._lease: Lease | None = None
        # The lease is seen by this node alone.
        self._claim = archive.claim(_lock_of(self._keeper)) if archive.is_shared else None
        self._lanes: dict[Lane, list[Action]] = {}
        self._threads: list[threading.Thread] = []
        self._lock = threading.Lock()

    def ask(self, owner: str, kind: str, source: str, **arguments: Any) -> Action:
        """Gives the action that is under way if there is one just like it: people click twice."""
        self._hold()
        action = Action(0, owner, kind, source, arguments, time.time(), self._keeper)
        with self._archive.writing() as transaction:
            for other in self.under_way(transaction.connection):
                if (other.kind, other.source, other.arguments) == (kind, source, arguments):
                    return other
            action = actions.add(transaction, action)
        with self._lock:
            if (lane := (owner, source)) not in self._lanes:
                thread = threading.Thread(target=self._work, args=(lane,), daemon=True)
                self._threads = [*filter(threading.Thread.is_alive, self._threads), thread]
                thread.start()
            self._lanes.setdefault(lane, []).append(action)
        return action

    def place_for(self, name: str) -> Path:
        """For a file to give as the argument `file`. It is removed when the action ends."""
        folder = self._hold() / secrets.token_hex(8)
        folder.mkdir()
        return folder / name

    def as_it_is(self, action: Action) -> Action:
        """A server that was killed has had no time to say that its actions were."""
        if action.state in UNFINISHED and not self._lives(action.keeper):
            return action._replace(state=INTERRUPTED)
        return action

    def under_way(self, connection: Connection) -> list[Action]:
        found = map(self.as_it_is, actions.unfinished(connection))
        return [action for action in found if action.state in UNFINISHED]

    def close(self) -> None:
        self._launcher.stop()
        for thread in self._threads:
            thread.join()
        if self._claim:
            self._claim.release()
        if self._lease:
            self._lease.release()
            shutil.rmtree(self._folder / self._keeper, ignore_errors=True)

    def _lives(self, keeper: str) -> bool:
        return is_leased(self._folder / keeper) or (
            self._archive.is_shared and self._archive.is_held(_lock_of(keeper))
        )

    def _hold(self) -> Path:
        if self._claim:
            # Each time, as it goes with its connection.
            with self._lock:
                self._claim.take()
        if not self._lease:
            # The transaction keeps other processes from taking a new folder for an abandoned one.
            with self._archive.writing() as transaction:
                self._clear_abandoned(transaction)
                self._lease = self._lease or Lease(self._folder / self._keeper)
        return self._folder / self._keeper

    def _clear_abandoned(self, transaction: Transaction) -> None:
        for action in map(self.as_it_is, actions.unfinished(transaction.connection)):
            if action.state == INTERRUPTED:
                actions.update(transaction, [action.id], state=INTERRUPTED)
        for folder in self._folder.glob("*"):
            if not is_leased(folder):
                shutil.rmtree(folder, ignore_errors=True)

    def _work(self, lane: Lane) -> None:
        while True:
            with self._lock:
                batch = self._lanes[lane][:_MOST_IN_ONE_PROCESS]
                del self._lanes[lane][:_MOST_IN_ONE_PROCESS]
                if not batch:
                    del self._lanes[lane]
                    return
            try:
                self._launcher.run([COMMAND, *(str(action.id) for action in batch)])
            except OSError as error:
                log.error("A job of the console cannot start: %s", unexpected(error))
            self._end(batch)

    def _end(self, batch: list[Action]) -> None:
        for action in batch:
            if file := action.arguments.get("file"):
                shutil.rmtree(Path(file).parent, ignore_errors=True)
        state, error = (INTERRUPTED, "") if self._launcher.is_stopped else (FAILED, _UNEXPLAINED)
        with suppress(Oai2lodError), self._archive.writing() as transaction:
            actions.update(transaction, [action.id for action in batch], state=state, error=error)
