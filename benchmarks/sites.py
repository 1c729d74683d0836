"""What the benchmarks of a running site share: starting it, drawing items from it, and `wrk`."""

import argparse
import http.client
import json
import random
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

import psutil

from benchmarks.support import OURS, answering
from oai2lod.archive import items, records
from oai2lod.archive.database import Archive
from oai2lod.project import Project
from tests.support.needs import free_port

CLIENTS = 16
# Asks for the paths in a file at random, and counts every answer that is not a 200.
_SCRIPT = """
local threads = {}
function setup(thread) table.insert(threads, thread) end
function init(args)
  requests, wrong = {}, 0
  for path in io.lines(args[1]) do requests[#requests + 1] = wrk.format("GET", path) end
  math.randomseed(1)
end
function request() return requests[math.random(#requests)] end
function response(status) if status ~= 200 then wrong = wrong + 1 end end
function done(summary, latency)
  local e = summary.errors
  print(string.format("[%d, %d, %f, %f, %f, %f]", summary.requests,
    threads[1]:get("wrong") + e.connect + e.read + e.write + e.timeout, summary.duration / 1e6,
    latency:percentile(50) / 1e3, latency:percentile(99) / 1e3, latency.max / 1e3))
end
"""


class Served(NamedTuple):
    url: str
    process: psutil.Process
    # Until its first answer.
    seconds: float


class Load(NamedTuple):
    requests: int
    failed: int
    seconds: float
    # In milliseconds.
    median: float
    p99: float
    longest: float

    @property
    def rate(self):
        return self.requests / self.seconds


def project_in(folder):
    return Project.load(Path(folder, "oai2lod.toml"))


def base_of(folder):
    return project_in(folder).config.server.base


def sample(folder, size):
    """Live records, drawn at random, and how many there are in all."""
    with closing(Archive(project_in(folder).storage)) as archive, archive.reading() as connection:
        last = items.last_id(connection)
        drawn = records.by_id(
            connection, random.Random(1).sample(range(1, last + 1), min(size, last))
        )
        return [each.record for each in drawn if each.live], records.count(connection)


@contextmanager
def served(folder, first="health"):
    """`serve`, at the base URL that the graph was built for, and with its upkeep done."""
    subprocess.run([*OURS, "remap", "--outdated"], cwd=folder, check=True, capture_output=True)
    port = free_port()
    url = f"http://127.0.0.1:{port}/"
    command = [*OURS, "serve", "--no-harvest", "-p", str(port), "-b", base_of(folder)]
    with answering(command, url + first, folder) as (process, seconds):
        yield Served(url, process, seconds)


@contextmanager
def peer(name, file, first=""):
    """One of the servers in peers.py, over this file."""
    port = free_port()
    url = f"http://127.0.0.1:{port}/"
    command = [sys.executable, "-m", "benchmarks.peers", name, str(file), str(port)]
    with answering(command, url + first) as (process, seconds):
        yield Served(url, process, seconds)


def export(folder, file):
    command = [*OURS, "export", "--format", "nt", "-o", str(file)]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)


class Client(http.client.HTTPConnection):
    """One connection that stays open, with too little work of its own to blur a comparison."""

    def __init__(self, url):
        super().__init__(urlsplit(url).netloc, timeout=300)
        self._used = 0

    def ask(self, path, accept="*/*"):
        """The response, its body, and the seconds that it took."""
        # Servers hang up on a connection that has been idle.
        if time.perf_counter() - self._used > 2:
            self.close()
            self.connect()
        started = time.perf_counter()
        self.request("GET", "/" + path, headers={"Accept": accept})
        response = self.getresponse()
        body = response.read()
        self._used = time.perf_counter()
        return response, body, self._used - started

    def get(self, path, accept="*/*"):
        response, body, seconds = self.ask(path, accept)
        assert response.status == 200, (path, response.status, body[:500])
        return body, seconds


def wrk(url, paths, accept, seconds, clients=CLIENTS):
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "script.lua").write_text(_SCRIPT)
        Path(scratch, "paths").write_text("".join(f"/{path}\n" for path in paths))
        command = ["wrk", "-t1", f"-c{clients}", f"-d{seconds}s", "--timeout", "60s"]
        command += ["-H", f"Accept: {accept}", "-s", "script.lua", url, "--", "paths"]
        done = subprocess.run(command, cwd=scratch, check=True, capture_output=True, text=True)
    return Load(*json.loads(done.stdout.splitlines()[-1]))


def cpu_seconds(process):
    return sum(sum(each.cpu_times()[:2]) for each in (process, *process.children(recursive=True)))


def arguments(description):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("folder", type=Path, help="a harvested project")
    return parser
