"""Throwaway database servers on loopback. Each yields a URL whose user may do anything."""

import signal
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sa

from tests.support import needs
from tests.support.processes import UNPRIVILEGED, prepare, running, server_folder

PASSWORD = "kall1krates"


def _answers(url):
    try:
        with sa.create_engine(url, poolclass=sa.NullPool).connect():
            return True
    except sa.exc.OperationalError:
        return False


@contextmanager
def postgresql():
    needs.module("psycopg")
    # Debian keeps the server's programs off the PATH.
    versions = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    initdb = versions[-1] if versions else Path(needs.program("initdb", "postgresql"))
    port = needs.free_port()
    url = f"postgresql+psycopg://keeper:{PASSWORD}@127.0.0.1:{port}/postgres"
    with server_folder() as folder:
        (folder / "password").write_text(PASSWORD)
        (folder / "password").chmod(0o644)
        setup = "-D data -U keeper --pwfile password -A scram-sha-256 -E UTF8 --no-locale --no-sync"
        prepare([initdb, *setup.split()], folder, **UNPRIVILEGED)
        command = [initdb.with_name("postgres"), *f"-D data -h 127.0.0.1 -p {port} -F".split()]
        with running(
            [*command, "-k", folder], folder, lambda: _answers(url), signal.SIGINT, **UNPRIVILEGED
        ):
            yield url


@contextmanager
def mariadb():
    needs.module("pymysql")
    server = needs.program("mariadbd", "mariadb-server")
    port = needs.free_port()
    url = f"mysql+pymysql://keeper:{PASSWORD}@127.0.0.1:{port}/museum"
    with server_folder() as folder:
        common = ["--no-defaults", f"--datadir={folder}/data", "--innodb-log-file-size=4M"]
        install = needs.program("mariadb-install-db", "mariadb-server")
        prepare([install, *common, "--skip-test-db"], folder, **UNPRIVILEGED)
        (folder / "init.sql").write_text(
            "CREATE DATABASE museum CHARACTER SET utf8mb4;\n"
            f"GRANT ALL ON *.* TO keeper@'127.0.0.1' IDENTIFIED BY '{PASSWORD}';\n"
        )
        (folder / "init.sql").chmod(0o644)
        options = [
            *f"--bind-address=127.0.0.1 --port={port} --skip-name-resolve".split(),
            f"--socket={folder}/socket",
            f"--init-file={folder}/init.sql",
            "--innodb-flush-log-at-trx-commit=0",
        ]
        command = [server, *common, *options]
        with running(command, folder, lambda: _answers(url), signal.SIGKILL, **UNPRIVILEGED):
            yield url
