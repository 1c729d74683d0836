"""A project folder to try oai2lod in, through its command line and its server.

site = Site(tmp_path, f'[sources.a]\\ntype = "oai"\\nurl = "{upstream.url}"')
site.run("harvest")
with site.serving() as web:
    web.get("page/item/oai:test:1")
"""

import io
import json
import sqlite3
import subprocess
import sys
import threading
import time
import warnings
from contextlib import closing, contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from unittest.mock import patch

import psutil
import rdflib
import requests
import uvicorn
from lxml import etree

import oai2lod
from oai2lod import iris
from oai2lod.cli import main
from oai2lod.formats.envelope import datestamp
from oai2lod.project import Project
from oai2lod.web.server import ServerSettings, _listening
from tests.support import databases
from tests.support.needs import free_port

OAI = {"o": "http://www.openarchives.org/OAI/2.0/", "dc": "http://purl.org/dc/elements/1.1/"}
COMMAND = [sys.executable, "-m", "oai2lod"]


@dataclass
class Ran:
    status: int
    out: str
    err: str

    def json(self):
        return json.loads(self.out)


def run(*arguments, status=0):
    """Run a command in this process, which is much quicker than starting one."""
    streams = [io.TextIOWrapper(io.BytesIO(), "utf-8", newline="") for _ in range(2)]
    with (
        patch.object(sys, "argv", ["oai2lod", *map(str, arguments)]),
        redirect_stdout(streams[0]),
        redirect_stderr(streams[1]),
    ):
        try:
            main()
        except SystemExit as exit:
            code = exit.code or 0
    for stream in streams:
        stream.flush()
    ran = Ran(code, *(stream.buffer.getvalue().decode() for stream in streams))
    assert status is None or ran.status == status, ran.out + ran.err
    assert "unexpected " not in ran.err or "OAI2LOD_DEBUG" not in ran.err, ran.err
    return ran


def eventually(condition, seconds=60):
    """Wait for `condition()` to give something true, and give that."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it did not happen"
        time.sleep(0.05)
    return result


def oai_source(upstream, name="a", more=""):
    """A source's table, with quick retries."""
    return (
        f'[sources.{name}]\ntype = "oai"\nurl = "{upstream.url}"\n'
        f'retries = 2\nretry_wait = "10ms"\n{more}\n'
    )


class Web:
    """A client for a running site. Paths are relative to its base URL."""

    def __init__(self, url):
        self.url = url
        self.session = requests.Session()
        self.session.trust_env = False

    def request(self, method, path, accept=None, headers=None, **options):
        url = path if path.startswith("http") else self.url + path
        headers = {"Accept": accept, **(headers or {})}
        options = {"allow_redirects": False, "timeout": 120} | options
        return self.session.request(method, url, headers=headers, **options)

    def get(self, path="", accept=None, headers=None, **params):
        return self.request("GET", path, accept, headers, params=params)

    def iri(self, identifier):
        return rdflib.URIRef(self.url + iris.item_iri(identifier))

    def is_up(self):
        try:
            return self.get("health").ok
        except requests.ConnectionError:
            return False

    def graph(self, path):
        response = self.get(path, "application/n-triples")
        assert response.status_code == 200, response.text
        return rdflib.Graph().parse(data=response.content, format="nt")

    def select(self, query):
        """Rows as tuples of text."""
        response = self.get("sparql", query=query)
        assert response.status_code == 200, response.text
        return _rows(response.json())

    def oai(self, verb, **arguments):
        """The parsed reply. Write `from` as `since`."""
        arguments = {("from" if key == "since" else key): v for key, v in arguments.items()}
        response = self.get("oai", verb=verb, **arguments)
        assert response.status_code == 200, response.text
        return etree.fromstring(response.content, etree.XMLParser(huge_tree=True))

    def oai_pages(self, verb="ListRecords", **arguments):
        if verb != "ListSets":
            arguments = {"metadataPrefix": "oai_dc"} | arguments
        while True:
            yield (page := self.oai(verb, **arguments))
            if not (token := page.findtext("*/o:resumptionToken", namespaces=OAI)):
                return
            arguments = {"resumptionToken": token}

    def records(self, **arguments):
        """Every `record` of a list, by identifier."""
        return {
            record.findtext("o:header/o:identifier", namespaces=OAI): record
            for page in self.oai_pages(**arguments)
            for record in page.iterfind("o:ListRecords/o:record", OAI)
        }


def parsed(data, syntax):
    """By rdflib, given one of our names for a syntax."""
    names = {"rdfxml": "xml", "jsonld": "json-ld"}
    with warnings.catch_warnings():
        # Its JSON-LD and N3 parsers use parts of rdflib that rdflib has deprecated.
        warnings.simplefilter("ignore", DeprecationWarning)
        return rdflib.Graph().parse(data=data, format=names.get(syntax, syntax))


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def stamps(web):
    """Each record's datestamp. Returns once any further change would get another."""
    found = {n: r.findtext("*/o:datestamp", namespaces=OAI) for n, r in web.records().items()}
    eventually(lambda: datestamp(time.time()) > max(found.values()))
    return found


def is_deleted(record):
    return record.find("o:header", OAI).get("status") == "deleted"


def _rows(results):
    names = results["head"]["vars"]
    bindings = results["results"]["bindings"]
    return [tuple(row.get(name, {}).get("value") for name in names) for row in bindings]


class Site:
    """`config` is TOML. Unless it has a `[server]` table, the base URL is a free port's."""

    # Set by `pytest --postgresql`: gives the URL of a folder's database.
    database_of = None

    def __init__(self, folder, config):
        self.folder, self.path, self.port = folder, folder / "oai2lod.toml", free_port()
        self.base = f"http://127.0.0.1:{self.port}/"
        self.configure(config)

    def configure(self, config):
        server = f"[server]\nport = {self.port}\n"
        config = (
            config.replace("[server]\n", server) if "[server]" in config else f"{config}\n{server}"
        )
        if Site.database_of and "database =" not in config:
            config = f'database = "{Site.database_of(self.folder)}"\n{config}'
        self.folder.mkdir(parents=True, exist_ok=True)
        self.path.write_text(config, encoding="utf-8")

    def run(self, command, *arguments, status=0):
        return run(command, *arguments, "-c", self.path, status=status)

    def harvest(self, *arguments, status=0):
        """The counts of the first run that are not 0."""
        return _counts(self.run("harvest", "--json", *arguments, status=status))

    def remap(self, *arguments):
        return _counts(self.run("remap", "--json", *arguments))

    def export(self, *arguments):
        return self.run("export", *arguments).out

    def graph(self):
        return rdflib.Graph().parse(data=self.export(), format="nt")

    def select(self, query):
        return _rows(self.run("query", "--json", query).json())

    def sql(self, statement, *parameters):
        """Straight to the archive's database. Parameters are written `?`."""
        storage = Project.load(self.path).storage
        if storage.database:
            return databases.sql(storage.database, statement.replace("?", "%s"), *parameters)
        with closing(sqlite3.connect(storage.file)) as connection, connection:
            return connection.execute(statement, parameters).fetchall()

    def start(self, command, *arguments, **options):
        """Start a command as a process of its own."""
        return subprocess.Popen([*COMMAND, command, *arguments, "-c", self.path], **options)

    @contextmanager
    def serving(self):
        """The site alone, on a real server in a thread. It runs no schedule."""
        config = uvicorn.Config(oai2lod.open(self.path).app(), log_config=None, access_log=False)
        server, web = uvicorn.Server(config), Web(self.base)
        with _listening(ServerSettings(port=self.port)) as listener, web.session:
            thread = threading.Thread(target=server.run, args=([listener],))
            thread.start()
            try:
                eventually(lambda: server.started)
                yield web
            finally:
                web.session.close()
                server.should_exit = True
                thread.join()

    @contextmanager
    def serve_command(self, *arguments):
        """`oai2lod serve`, with its schedule. Its output goes to `serve.log`."""
        web = Web(self.base)
        with (self.folder / "serve.log").open("ab") as log, web.session:
            web.process = self.start("serve", *arguments, stdout=log, stderr=log)
            try:
                eventually(lambda: web.is_up() or web.process.poll() is not None)
                assert web.process.poll() is None, (self.folder / "serve.log").read_text()
                yield web
            finally:
                web.process.terminate()
                web.process.wait()


def _counts(ran):
    report = ran.json()[0]
    names = ("new", "changed", "unchanged", "deleted", "dropped", "set_aside")
    return {name: report[name] for name in names if report[name]}
