"""A real Dask scheduler and workers, on loopback, that cannot open the project's files."""

import os
import subprocess
import sys
from contextlib import contextmanager

from tests.support import needs
from tests.support.processes import is_listening
from tests.support.site import eventually

# `dask scheduler` and `dask worker` would also open HTTP ports on every interface.
SCHEDULER = """
import asyncio, sys
sys.modules["oai2lod"] = None
from distributed import Scheduler

async def main():
    async with Scheduler(
        host=sys.argv[1], dashboard=False, dashboard_address="127.0.0.1:0", allowed_failures=1
    ) as scheduler:
        await scheduler.finished()

asyncio.run(main())
"""
WORKER = """
import asyncio, os, sys
address, name, forbidden, preamble = sys.argv[1:]

def refuse(event, arguments):
    if event in ("open", "os.listdir") and str(arguments[0]).startswith(forbidden):
        raise FileNotFoundError(2, "not on this machine", arguments[0])

sys.addaudithook(refuse)
os.environ["WORKER"] = name
exec(preamble)
from distributed import Worker

async def main():
    async with Worker(
        address, name=name, host="127.0.0.1", nthreads=2, local_directory=".",
        dashboard=False, dashboard_address="127.0.0.1:0",
    ) as worker:
        open("ready", "w").close()
        await worker.finished()

asyncio.run(main())
"""


class Dask:
    def __init__(self, folder, forbidden, scheme):
        self.folder, self.forbidden, self.port = folder, forbidden, needs.free_port()
        self.address = f"{scheme}://127.0.0.1:{self.port}"
        self.processes = {}

    def config(self, timeout="60s"):
        return f'\n[cluster]\nscheduler = "{self.address}"\ntimeout = "{timeout}"\n'

    def _start(self, name, *arguments):
        (folder := self.folder / name).mkdir(parents=True, exist_ok=True)
        (folder / "ready").unlink(missing_ok=True)
        with (folder / "log").open("ab") as log:
            self.processes[name] = subprocess.Popen(
                [sys.executable, "-c", *map(str, arguments)],
                cwd=folder,
                stdout=log,
                stderr=log,
                env=os.environ | {"PYTHONPATH": ""},
            )

    def _wait(self, name, is_ready):
        eventually(lambda: is_ready() or self.processes[name].poll() is not None)
        assert self.processes[name].poll() is None, (self.folder / name / "log").read_text()

    def start_scheduler(self):
        self._start("scheduler", SCHEDULER, self.address)
        self._wait("scheduler", lambda: is_listening(self.port))

    def start_workers(self, *names, preamble=""):
        for name in names:
            self._start(name, WORKER, self.address, name, self.forbidden, preamble)
        for name in names:
            self._wait(name, (self.folder / name / "ready").exists)

    def kill(self, *names):
        for name in names:
            process = self.processes.pop(name)
            process.kill()
            process.wait()


@contextmanager
def dask_cluster(folder, forbidden, scheme="tcp"):
    """A scheduler, as yet without workers."""
    needs.module("distributed")
    dask = Dask(folder, forbidden, scheme)
    try:
        dask.start_scheduler()
        yield dask
    finally:
        dask.kill(*dask.processes)
