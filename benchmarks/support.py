"""What the benchmarks share: data, a source to harvest it from, and measuring."""

import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import psutil

ROOT = Path(__file__).parents[1]
OURS = [sys.executable, "-m", "oai2lod"]


class Cost(NamedTuple):
    seconds: float
    cpu: float
    megabytes: float


def measured(command, folder=ROOT):
    """What a command costs with all its processes, and its output."""
    started, peak, cpu = time.perf_counter(), 0, {}
    with psutil.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
                cpu |= {each.pid: sum(each.cpu_times()[:2]) for each in family}
            with suppress(psutil.TimeoutExpired):
                process.wait(0.2)
        seconds, output = time.perf_counter() - started, process.stdout.read()
    assert process.returncode == 0, output
    return Cost(seconds, sum(cpu.values()), peak / 2**20), output


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def running(command, url, folder=ROOT):
    """A server's process, once it answers at this URL, and how many seconds that took."""
    started = time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with psutil.Popen(command, cwd=folder, **quiet) as process:
        try:
            while process.poll() is None:
                with suppress(OSError), urllib.request.urlopen(url):
                    break
                time.sleep(0.02)
            assert process.poll() is None, f"{command} ended"
            yield process, time.perf_counter() - started
        finally:
            with suppress(psutil.Error):
                process.terminate()


def table(title, head, rows):
    """Print rows of texts as Markdown."""
    print(f"\n### {title}\n")
    for row in (head, ["---"] * len(head), *rows):
        print(f"| {' | '.join(row)} |", flush=True)
