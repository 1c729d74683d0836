"""What the benchmarks share: data, a source to harvest it from, and measuring."""

import importlib.util
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from tests.support.processes import running

ROOT = Path(__file__).parents[1]
OURS = [sys.executable, "-m", "oai2lod"]
_DEBIAN = {
    "catmandu": "libcatmandu-oai-perl libcatmandu-rdf-perl",
    "virtuoso-t": "virtuoso-opensource-7-bin",
}


class Cost(NamedTuple):
    seconds: float
    cpu: float
    megabytes: float


def measured(command, folder=ROOT):
    """What a command costs with all its processes, and its output."""
    started, before, peak = time.perf_counter(), _cpu_of_children(), 0
    with (
        tempfile.TemporaryFile("w+", encoding="utf-8") as file,
        subprocess.Popen(command, cwd=folder, stdout=file) as process,
    ):
        # Waiting with a timeout polls, and would notice the end late.
        waiter = threading.Thread(target=process.wait)
        waiter.start()
        while waiter.is_alive():
            with suppress(psutil.Error):
                first = psutil.Process(process.pid)
                family = [first, *first.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
            waiter.join(0.2)
        seconds = time.perf_counter() - started
        file.seek(0)
        output = file.read()
    assert process.returncode == 0, output
    return Cost(seconds, _cpu_of_children() - before, peak / 2**20), output


def _cpu_of_children():
    return sum(os.times()[2:4])


def disk(folder):
    """Bytes, with a file that has several names counted once."""
    files = (path.stat() for path in folder.rglob("*") if path.is_file())
    return sum({file.st_ino: file.st_size for file in files}.values())


def lacks(programs=(), modules=()):
    """Whether any of these is missing. It then says what to install."""
    advice = [f"apt install {_DEBIAN.get(p, p)}" for p in programs if not shutil.which(p)]
    if not all(map(importlib.util.find_spec, modules)):
        advice.append("pip install -e '.[bench]'")
    for each in advice:
        print(f"\nA part is left out; for it, run `{each}`.")
    return bool(advice)


@contextmanager
def answering(command, url, folder=ROOT):
    """A server's process, once it answers at this URL, and how many seconds that took."""

    def answers():
        with suppress(OSError), urllib.request.urlopen(url):
            return True

    started = time.perf_counter()
    with (
        tempfile.TemporaryDirectory() as logs,
        running(command, Path(logs), answers, seconds=3600, cwd=folder) as process,
    ):
        yield psutil.Process(process.pid), time.perf_counter() - started


def table(title, head, rows):
    """Print rows of texts as Markdown."""
    print(f"\n### {title}\n")
    for row in (head, ["---"] * len(head), *rows):
        print(f"| {' | '.join(row)} |", flush=True)
