import time
from types import SimpleNamespace

import pytest

from oai2lod.jobs.console.actions import perform
from oai2lod.jobs.console.reports import Reports, _work_out
from oai2lod.jobs.job import Listener
from oai2lod.jobs.serving.launcher import Launcher
from oai2lod.project import Project
from oai2lod.steps.geo import gazetteer


@pytest.fixture(scope="module")
def in_process():
    """Jobs and reports run in this process, which is many times quicker than starting one."""

    def run(launcher, arguments):
        perform(Project.load(launcher._config), list(map(int, arguments[1:])), Listener())

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Launcher, "run", run)
        patch.setattr(Reports, "get", lambda _, *arguments: _work_out(*arguments))
        # Reading the gazetteer takes seconds.
        oslo = gazetteer.Candidate("Oslo, NO", "https://sws.geonames.org/3143244/", 59.9, 10.7, 1)
        patch.setattr(gazetteer, "candidates", lambda names: {name: [oslo] for name in names})
        yield


@pytest.fixture
def clock(monkeypatch):
    """`clock.ahead` is how many seconds later it is for sessions, tokens and throttling."""
    later = SimpleNamespace(ahead=0)
    later.time = lambda: time.time() + later.ahead
    for module in ("users", "attempts"):
        monkeypatch.setattr(f"oai2lod.archive.{module}.time", later)
    return later
