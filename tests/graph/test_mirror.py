"""An outside triple store holds what `export` writes, whatever happens on the way."""

import base64
import random

import pytest
import requests

from oai2lod.namespaces import PREFIXES
from tests.graph.museum import HORSES, MOST_ROWS, ODD, XSD, Museum, subject, title, typed
from tests.support.site import eventually
from tests.support.stores import PASSWORD, Virtuoso
from tests.support.upstream import Reply, Server


def test_adds_edits_deletions_shared_nodes_and_odd_literals(museum, store):
    store.update(f"INSERT DATA {{ GRAPH <urn:other> {{ <{museum.base}resource/item/x> a 1 }} }}")
    others = store.triples("urn:other")
    values = {"integer": "07", "decimal": "1.50", "boolean": "true", "gYear": "1990"}
    values |= {"dateTime": "2020-01-01T10:00:00+02:00", "date": "1990-13-45"}
    odd = title(ODD, "en-GB") + "".join(typed(text, XSD + kind) for kind, text in values.items())
    horses = subject("Horses", HORSES)
    for things in (
        {"a": odd + horses, "b": horses + subject("Own"), "c": subject("Rosse", HORSES)},
        {"a": title("Plain"), "d": odd + title("é" * 20_000), "é": title("Accent")},
        {"c": None, "é": None},
        {"b": subject("Another of its own"), "d": None},
        {"c": horses, "d": odd},
    ):
        museum.deliver(**things)
        museum.assert_mirrored()
    assert any(HORSES in triple for triple in store.triples(museum.name))
    museum.run("verify")
    assert store.triples("urn:other") == others
    assert not list(museum.folder.glob("data/graph/*/snapshot-*"))


def test_an_outage_and_a_restore_from_an_older_backup(museum, store):
    museum.deliver(a=title("First"), b=title("Second"))
    with museum.serve_command("--no-harvest") as web:
        with store.down():
            store.back_up()
            ran = museum.deliver(1, a=title("Edited"), b=None, c=title("Third"))
            assert "1 new, 1 changed, 0 unchanged, 1 deleted" in ran.out
            assert "connection was refused. The archive has everything" in ran.err
            assert "Third" in web.get("directory/Item").text
            refused = web.get("sparql", query="ASK {}")
            assert (refused.status_code, refused.headers["Retry-After"]) == (503, "5")
            for path in ("sparql", ".well-known/void", "metrics"):
                assert web.get(path, "text/html, */*").ok
            assert web.get("health").json()["status"] == "degraded"
            assert "connection was refused" in museum.run("status").out
            assert "connection was refused" in museum.run("query", "ASK {}", status=1).err
        eventually(museum.is_mirrored)
        eventually(lambda: web.get("health").json()["triple_store"]["changes_behind"] == 0)
        with store.down():
            store.restore()
        eventually(museum.is_mirrored)
        eventually(lambda: "up to date" in museum.run("status").out)
        assert web.select("SELECT ?t { ?s dc:title ?t } ORDER BY ?t") == [("Edited",), ("Third",)]
    assert PASSWORD not in (museum.folder / "serve.log").read_text()


@pytest.mark.parametrize("lost", [["graph"], ["graph/state"], ["graph", "graph/state"]], ids=str)
def test_a_wiped_store_is_refilled(museum, store, lost):
    museum.deliver(a=title("First"))
    for graph in lost:
        store.update(f"CLEAR GRAPH <{museum.base}{graph}>")
    assert "behind the archive" in museum.run("status").out
    assert museum.select("SELECT ?t { ?s dc:title ?t }") == [("First",)]
    museum.assert_mirrored()


def test_a_store_that_follows_another_archive_is_refilled(museum, tmp_path):
    museum.deliver(a=title("First"))
    (tmp_path / "data").rename(tmp_path / "old")
    museum.deliver(a=None, b=title("Second"))
    museum.assert_mirrored()


def test_verify_finds_what_was_changed_behind_our_back(museum, store):
    many = {f"n{n}": title(f"T{n}") + subject("Horses", HORSES) for n in range(150)}
    many["large"] = "".join(title(f"Title {n}") for n in range(MOST_ROWS * 2 + 1))
    museum.deliver(a=typed("51.123456789", XSD + "double") + typed("-0447", XSD + "gYear"), **many)
    museum.run("verify")
    for update, finding in (
        ('DELETE WHERE { GRAPH <G> { ?s ?p "T7"@en } }', "lacks triples of"),
        ("INSERT DATA { GRAPH <G> { <urn:a> <urn:b> <urn:c> } }", "it holds"),
    ):
        store.update(update.replace("<G>", f"<{museum.name}>"))
        assert finding in museum.run("verify", status=1).out
        museum.run("verify", "--rebuild")
        museum.run("verify")


def test_a_literal_that_the_store_refuses_holds_up_nothing_else(museum, store):
    ran = museum.deliver(a=title("A") + typed("<b", PREFIXES["rdf"] + "XMLLiteral"), b=title("B"))
    assert museum.select("SELECT ?t { ?s dc:title ?t } ORDER BY ?t") == [("A",), ("B",)]
    assert ("is left out of SPARQL" in ran.err) == isinstance(store, Virtuoso)
    museum.run("verify", status=int(isinstance(store, Virtuoso)))


def test_a_wrong_password_or_address_is_named_and_not_shown(museum, store):
    table = store.table().replace("store_url", "#") + f'store_url = "{store.urls[0]}x/y?key=hush"'
    museum.use(table)
    said = museum.deliver(1, a=title("A")).err
    assert "`store_url` answered HTTP 404" in said
    assert "hush" not in said
    if isinstance(store, Virtuoso):
        museum.use(store.table().replace(PASSWORD, "hush"))
        said = museum.deliver(1).err
        assert "check `username` and `password`" in said
        assert "hush" not in said


class Gate:
    """In front of a store: it asks for a password, and lets only so many writes through."""

    def __init__(self, store):
        self.store, self.writes_left, self.before_load = store, float("inf"), lambda: None

    def __call__(self, request):
        secret = base64.b64encode("me:pâss".encode()).decode()
        if request.headers.get("Authorization") != f"Basic {secret}":
            return Reply(b"", 401, {"WWW-Authenticate": 'Basic realm="store"'})
        which = int(request.path[1])
        self.writes_left -= bool(which)
        if which == 2:
            self.before_load()
        reply = requests.post(
            self.store.urls[which] + request.path[2:],
            request.body,
            headers={name: request.headers[name] for name in ("Accept", "Content-Type")},
            auth=self.store.auth if which else None,
        )
        # The last write arrives, but nobody hears of it.
        return Reply(reply.content, reply.status_code, reset=self.writes_left <= 0)


@pytest.fixture
def gate(museum, store):
    with Server(gate := Gate(store)) as server:
        root = server.url.removesuffix("/oai")
        table = store.table([f"{root}/{n}" for n in range(3)]).partition("username")[0]
        museum.use(f'{table}username = "me"\npassword = "pâss"')
        yield gate


def test_a_round_that_breaks_off_at_any_write_is_made_good(museum, gate):
    rng = random.Random(1)

    def changes():
        names = rng.sample("abcdefgh", 4)
        made = (title(f"T{rng.random()}") + subject(f"L{rng.randrange(3)}", HORSES) for _ in names)
        return dict(zip(names, made, strict=True)) | {names[0]: None}

    for writes in (5, *range(1, 7)):
        gate.writes_left = writes
        museum.deliver(None, **changes(), **{f"new{writes}": title("Half there")})
        gate.writes_left = float("inf")
        museum.deliver(**changes(), **{f"new{writes}": None})
        museum.assert_mirrored()


def test_a_store_that_is_wiped_during_a_round_does_not_pass_for_whole(museum, store, gate):
    def wipe():
        gate.before_load = lambda: None
        for graph in (museum.name, f"{museum.name}/state"):
            store.update(f"CLEAR GRAPH <{graph}>")

    museum.deliver(a=title("First"))
    gate.before_load = wipe
    museum.deliver(None, b=title("Second"))
    museum.deliver()
    museum.assert_mirrored()


def test_two_nodes_share_one_archive_and_one_store(store, postgresql, tmp_path):
    shared = f'[server]\nbase_url = "http://nodes.example.org/"\n{store.table()}'
    first, second = (Museum(tmp_path / name, store) for name in ("first", "second"))
    database = f'database = "{postgresql.database()}"\n'
    for node in (first, second):
        node.use(shared)
        node.path.write_text(database + node.path.read_text())
        node.name = "http://nodes.example.org/graph"
    first.deliver(a=title("A"))
    assert "up to date" in second.run("status").out
    second.deliver(a=title("Edited"), b=title("B"))
    assert "up to date" in first.run("status").out
    store.update(f"CLEAR GRAPH <{first.name}>")
    with first.serve_command("--no-harvest") as one, second.serve_command("--no-harvest") as two:
        for web in (one, two):
            assert web.select("SELECT ?t { ?s dc:title ?t } ORDER BY ?t") == [("B",), ("Edited",)]
    first.assert_mirrored()
