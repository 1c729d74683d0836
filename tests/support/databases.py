"""Throwaway database servers on loopback. Each yields a URL whose user may do anything."""

import signal
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path

import sqlalchemy as sa

from tests.support import needs
from tests.support.processes import UNPRIVILEGED, prepare, running, server_folder

PASSWORD = "kall1krates"
# As most real databases, it sorts for people and not as SQLite does.
_NOT_BYTE_ORDER = "LOCALE_PROVIDER icu ICU_LOCALE 'en'"


def _answers(url):
    try:
        with sa.create_engine(url, poolclass=sa.NullPool).connect():
            return True
    except sa.exc.OperationalError:
        return False


class Postgresql:
    """A running server, on which each test can have a database of its own."""

    def __init__(self, initdb, folder, stack):
        self._program, self._folder, self._stack = initdb.with_name("postgres"), folder, stack
        self.port, self._numbers = needs.free_port(), count(1)
        self.url = f"postgresql://keeper:{PASSWORD}@127.0.0.1:{self.port}/postgres"

    def start(self):
        command = [
            self._program,
            *f"-D data -h 127.0.0.1 -p {self.port} -F -k".split(),
            self._folder,
        ]
        self.process = self._stack.enter_context(
            running(
                command, self._folder, lambda: _answers(self.url), signal.SIGINT, **UNPRIVILEGED
            )
        )

    def stop(self):
        self._stack.close()

    def database(self, options=_NOT_BYTE_ORDER):
        name = f"archive{next(self._numbers)}"
        sql(self.url, f"CREATE DATABASE {name} TEMPLATE template0 {options}")
        return self.url.removesuffix("postgres") + name


def sql(url, statement, *parameters):
    with needs.module("psycopg").connect(url, autocommit=True) as connection:
        cursor = connection.execute(statement, parameters or None)
        return cursor.fetchall() if cursor.description else []


@contextmanager
def postgresql_server():
    needs.module("psycopg")
    # Debian keeps the server's programs off the PATH.
    versions = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    initdb = versions[-1] if versions else Path(needs.program("initdb", "postgresql"))
    with server_folder() as folder, ExitStack() as stack:
        (folder / "password").write_text(PASSWORD)
        (folder / "password").chmod(0o644)
        setup = "-D data -U keeper --pwfile password -A scram-sha-256 -E UTF8 --no-locale --no-sync"
        prepare([initdb, *setup.split()], folder, **UNPRIVILEGED)
        server = Postgresql(initdb, folder, stack)
        server.start()
        yield server


@contextmanager
def postgresql():
    with postgresql_server() as server:
        yield server.url.replace("postgresql:", "postgresql+psycopg:")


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
