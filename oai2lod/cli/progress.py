"""Running jobs from a terminal: a progress bar, a summary, and the exit status."""

from collections.abc import Iterator
from contextlib import contextmanager

import typer
from rich.console import Console
from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    Progress,
    TaskID,
    TextColumn,
    TimeElapsedColumn,
)

from oai2lod.archive.runs import COMPLETE, Run
from oai2lod.cli.output import ProgressLines, counts_in_words, note_lines, say, say_json, warn
from oai2lod.jobs.job import Listener
from oai2lod.jobs.session import HARVEST, Session
from oai2lod.jobs.status import run_as_json
from oai2lod.project import Project


class Terminal(Listener):
    def __init__(self, as_json: bool) -> None:
        self._as_json = as_json
        self._console = Console(stderr=True)
        self._bar: tuple[Progress, TaskID] | None = None
        self._lines = ProgressLines()

    def progress(self, run: Run, done: int, expected: int | None) -> None:
        if self._console.is_interactive:
            if self._bar is None:
                columns = (
                    TextColumn(run.source),
                    BarColumn(),
                    MofNCompleteColumn(),
                    TimeElapsedColumn(),
                )
                bar = Progress(
                    *columns, console=self._console, transient=True, redirect_stdout=False
                )
                self._bar = bar, bar.add_task("", total=None)
                bar.start()
            self._bar[0].update(
                self._bar[1], completed=done, total=expected and max(expected, done)
            )
        else:
            self._lines.tell(run.source, done, expected)

    def finished(self, run: Run) -> None:
        if self._bar:
            self._bar[0].stop()
            self._bar = None
        if not self._as_json:
            kind = "" if run.kind == HARVEST else f" ({run.kind})"
            took = f"in {(run.finished or 0) - run.started:.1f} s"
            ending = took if run.outcome == COMPLETE else f"({run.outcome})"
            say(f"{run.source}{kind}: {counts_in_words(run.counts)} {ending}, run {run.id}")
        for line in note_lines(run.notes):
            warn(line)
        if run.error:
            warn(f"Error: {run.source}: {run.error}")

    def say(self, message: str) -> None:
        warn(message)


@contextmanager
def reported(project: Project, as_json: bool) -> Iterator[Session]:
    with Session.open(project, Terminal(as_json)) as session:
        yield session
    if as_json:
        say_json([run_as_json(run) for run in session.runs])
    if session.errors:
        raise typer.Exit(2 if session.is_misconfigured else 1)
