"""Real SPARQL servers on loopback. Each takes N-Triples and yields its endpoint's URL."""

import sys
from contextlib import contextmanager
from pathlib import Path

from tests.support import needs
from tests.support.processes import is_listening, prepare, running, server_folder


@contextmanager
def oxigraph(triples):
    program = Path(sys.executable).with_name("oxigraph")
    if not program.exists():
        needs.missing("the Python package oxigraph")
    port = needs.free_port()
    with server_folder() as folder:
        (folder / "data.nt").write_text(triples, encoding="utf-8")
        prepare([program, "load", "-l", "store", "-f", "data.nt"], folder)
        command = [program, "serve-read-only", "-l", "store", "-b", f"127.0.0.1:{port}"]
        with running(command, folder, lambda: is_listening(port)):
            yield f"http://127.0.0.1:{port}/query"


@contextmanager
def virtuoso(triples, most_rows):
    """It cuts every result at `most_rows`, and says nothing."""
    server, isql = (
        needs.program(name, "virtuoso-opensource-7-bin") for name in ("virtuoso-t", "isql-vt")
    )
    sql, http = needs.free_port(), needs.free_port()
    with server_folder() as folder:
        (folder / "data.nt").write_text(triples, encoding="utf-8")
        (folder / "virtuoso.ini").write_text(
            f"[Parameters]\nServerPort = 127.0.0.1:{sql}\nDisableUnixSocket = 1\nDirsAllowed = .\n"
            f"[HTTPServer]\nServerPort = 127.0.0.1:{http}\nServerThreads = 4\n"
            f"[SPARQL]\nResultSetMaxRows = {most_rows}\n"
        )
        log = folder / "server.log"
        with running([server, "-f"], folder, lambda: b"\x20Server online" in log.read_bytes(), 9):
            load = "exec=DB.DBA.TTLP(file_to_string_output('data.nt'), '', 'urn:test:graph');"
            prepare([isql, f"127.0.0.1:{sql}", "dba", "dba", load], folder)
            yield f"http://127.0.0.1:{http}/sparql"
