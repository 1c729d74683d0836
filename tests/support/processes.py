"""Running a real server for the length of a test."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from tests.support import needs

# Database servers refuse to run as root.
_IS_ROOT = hasattr(os, "getuid") and os.getuid() == 0
UNPRIVILEGED = {"user": "nobody", "extra_groups": []} if _IS_ROOT else {}


@contextmanager
def server_folder():
    """Outside pytest's own folders, which only their owner may enter."""
    needs.posix()
    folder = Path(tempfile.mkdtemp(prefix="oai2lod-test-"))
    if UNPRIVILEGED:
        shutil.chown(folder, "nobody")
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def prepare(command, folder, **options):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def running(command, folder, is_ready, stop=signal.SIGTERM, seconds=90, **options):
    """It runs in `folder`, unless `cwd` names another, and writes to `server.log` there."""
    log = folder / "server.log"
    with log.open("wb") as output:
        process = subprocess.Popen(
            command, stdout=output, stderr=output, **{"cwd": folder} | options
        )
    try:
        deadline = time.monotonic() + seconds
        while not is_ready():
            assert process.poll() is None and time.monotonic() < deadline, log.read_bytes()
            time.sleep(0.02)
        yield process
    finally:
        process.send_signal(stop)
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
