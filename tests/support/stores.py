"""Real triple stores on loopback, which can be written to, stopped and started again."""

import shutil
from contextlib import ExitStack, contextmanager

import pyoxigraph
import requests
from requests.auth import HTTPDigestAuth

from tests.support import needs
from tests.support.processes import is_listening, prepare, running, server_folder

PASSWORD = "sesame-4711"


class _Store:
    auth, credentials, stop_signal = None, "", 15

    def __init__(self, folder):
        self.folder, self.port = folder / "store", needs.free_port()
        self.folder.mkdir()
        self.urls = [f"http://127.0.0.1:{self.port}/{path}" for path in self.paths]
        self._running = ExitStack()

    def table(self, urls=None):
        """Its `[graph]` table."""
        query, update, store = urls or self.urls
        return (
            f'[graph]\nquery_url = "{query}"\nupdate_url = "{update}"\nstore_url = "{store}"\n'
            f"{self.credentials}"
        )

    def start(self):
        started = running(self.command, self.folder, self.is_ready, self.stop_signal)
        self.process = self._running.enter_context(started)

    def stop(self):
        self._running.close()

    @contextmanager
    def down(self):
        self.stop()
        try:
            yield
        finally:
            self.start()

    def back_up(self):
        shutil.copytree(self.folder, self.folder.with_name("backup"), dirs_exist_ok=True)

    def restore(self):
        shutil.rmtree(self.folder)
        self.folder.with_name("backup").rename(self.folder)

    def update(self, text):
        reply = requests.post(self.urls[1], {"update": text}, auth=self.auth)
        assert reply.ok, reply.text

    def load(self, triples):
        """N-Triples, to where a query without FROM finds them."""
        headers = {"Content-Type": "text/turtle"}
        address = f"{self.urls[2]}?{self.queried_graph}"
        reply = requests.post(address, triples.encode(), headers=headers, auth=self.auth)
        assert reply.ok, reply.text

    def triples(self, graph):
        """All of a graph, asked for in no way that oai2lod uses."""
        accept = {"Accept": "application/n-triples"}
        query = f"CONSTRUCT {{ ?s ?p ?o }} FROM <{graph}> {{ ?s ?p ?o }}"
        return by_value(requests.get(self.urls[0], {"query": query}, headers=accept).content)


class Oxigraph(_Store):
    paths = "query", "update", "store"
    queried_graph = "default"

    def __init__(self, folder, most_rows=None):
        super().__init__(folder)
        self.command = [
            needs.script("oxigraph"),
            "serve",
            "-l",
            "data",
            "-b",
            f"127.0.0.1:{self.port}",
        ]
        self.command += ["--timeout-s", "5"] if most_rows else []
        self.start()

    def is_ready(self):
        return is_listening(self.port)


class Virtuoso(_Store):
    """With a user who may write, and digest authentication."""

    paths = "sparql", "sparql-auth", "sparql-graph-crud-auth"
    queried_graph = "graph=urn:test:graph"
    auth = HTTPDigestAuth("oai2lod", PASSWORD)
    credentials = f'username = "oai2lod"\npassword = "{PASSWORD}"\n'
    stop_signal = 9

    def __init__(self, folder, most_rows=None):
        super().__init__(folder)
        server, isql = (
            needs.program(name, "virtuoso-opensource-7-bin") for name in ("virtuoso-t", "isql-vt")
        )
        sql, self.command = f"127.0.0.1:{needs.free_port()}", [server, "-f"]
        (self.folder / "virtuoso.ini").write_text(
            f"[Parameters]\nServerPort = {sql}\nDisableUnixSocket = 1\nNumberOfBuffers = 40000\n"
            f"[HTTPServer]\nServerPort = 127.0.0.1:{self.port}\nServerThreads = 20\n"
            + (f"[SPARQL]\nResultSetMaxRows = {most_rows}\n" if most_rows else "")
        )
        self.start()
        user = f"DB.DBA.USER_CREATE('oai2lod', '{PASSWORD}'); GRANT SPARQL_UPDATE TO \"oai2lod\";"
        prepare([isql, sql, "dba", "dba", f"exec={user}"], self.folder)

    def is_ready(self):
        return b" Server online" in (self.folder / "server.log").read_bytes()


KINDS = {"oxigraph": Oxigraph, "virtuoso": Virtuoso}


@contextmanager
def triple_store(kind, most_rows=None):
    """With `most_rows` it has limits of its own: Virtuoso that one, and Oxigraph one of time."""
    with server_folder() as folder:
        store = KINDS[kind](folder, most_rows)
        try:
            yield store
        finally:
            store.stop()


@contextmanager
def store_with(kind, triples, most_rows=None):
    """The URL at which a store answers queries about these N-Triples."""
    with triple_store(kind, most_rows) as store:
        store.load(triples)
        yield store.urls[0]


def by_value(triples):
    """N-Triples as a set, in which two spellings of a number are one."""
    store = pyoxigraph.Store()
    store.load(triples, pyoxigraph.RdfFormat.N_TRIPLES)
    return {str(quad) for quad in store}
