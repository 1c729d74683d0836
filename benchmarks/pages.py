"""How quickly the home, search and item pages answer, beside Datasette on the same records.

    python -m benchmarks.pages [--records 100000] [--folder KEEP] [--datasette PROGRAM]

One client asks one thing at a time, and never for the same search twice where there is a choice.
`--folder` keeps the harvested site, so that the next run does not harvest again. Datasette is
installed apart (`pipx install datasette`); it is given the same text index and facets.
"""

import argparse
import json
import os
import random
import re
import sqlite3
import statistics
import subprocess
import tempfile
import time
from collections import Counter
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import urlencode

import psutil
import requests

from oai2lod.archive import records
from oai2lod.archive.database import Archive
from oai2lod.config.storage import Storage
from tests.support.needs import free_port
from tests.support.site import Site, eventually
from tests.support.upstream import Upstream, synthetic

COLUMNS = ("title", "description", "publisher", "date", "type", "language", "subject", "creator")
LISTS = ("subject", "creator")


def harvested(folder, count):
    """With a base URL of its own, as the graph would be built again for each new port."""
    server = '[server]\nbase_url = "http://pages.example.org/"\n'
    if (folder / "harvested").exists():
        return Site(folder, server)
    with Upstream(synthetic(count), page_size=500) as upstream:
        site = Site(folder, f'{server}[sources.a]\ntype = "oai"\nurl = "{upstream.url}"')
        assert site.start("harvest").wait() == 0
    (folder / "harvested").touch()
    return site


def workload(sample, rounds):
    """For each kind of page, what to ask for: a name and arguments that both servers understand."""
    rng = random.Random(1)
    counted = Counter(
        word for r in sample for word in set(r.texts("dc:description")[0].lower().split())
    )
    words = [word for word, _ in counted.most_common()]
    some = rng.choices(sample, k=rounds)
    return {
        "home": [("home", {})] * rounds,
        "item": [("item", record.identifier) for record in some],
        "search, rare word": [("search", {"q": rng.choice(words[2000:] or words)}) for _ in some],
        "search, middling word": [("search", {"q": rng.choice(words[50:500])}) for _ in some],
        "search, commonest words": [("search", {"q": rng.choice(words[:10])}) for _ in some],
        "search, two of those": [
            ("search", {"q": " ".join(rng.sample(words[:10], 2))}) for _ in some
        ],
        "search, one and a facet": [
            ("search", {"q": rng.choice(words[:10]), "type": r.texts("dc:type")[0]}) for r in some
        ],
        "search, no words": [("search", {})] * rounds,
        "items of a creator": [("search", {"creator": r.texts("dc:creator")[0]}) for r in some],
    }


def our_path(page, asked):
    if page == "item":
        return f"page/item/{asked}"
    return "" if page == "home" else f"search?{urlencode(asked)}"


def datasette_path(page, asked):
    if page == "item":
        return "peer/items/" + re.sub(r"[:.]", lambda mark: f"~{ord(mark[0]):02X}", asked)
    names = {"q": "_search", "creator": "creator__arraycontains"}
    pairs = [(names.get(name, name), value) for name, value in asked.items()]
    pairs += [("_facet", name) for name in ("type", "language", "date")]
    pairs += [("_facet_array", name) for name in LISTS]
    return "" if page == "home" else f"peer/items?{urlencode([*pairs, ('_size', 20)])}"


@contextmanager
def datasette(program, folder):
    database, port = folder / "peer.db", free_port()
    if not database.exists():
        copy_for_peer(folder, database)
    # By default it gives up on a facet after 200 ms, and then shows less than we do.
    limits = {"facet_time_limit_ms": "60000", "sql_time_limit_ms": "60000", "suggest_facets": "off"}
    settings = [part for pair in limits.items() for part in ("--setting", *pair)]
    command = [program, "-i", database, "-h", "127.0.0.1", "-p", str(port), *settings]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            eventually(lambda: psutil.Process(process.pid).net_connections(), 300)
            yield f"http://127.0.0.1:{port}/", process.pid
        finally:
            process.terminate()


def copy_for_peer(folder, database):
    def cell(record, name):
        texts = record.texts(f"dc:{name}")
        return json.dumps(texts) if name in LISTS else texts[0]

    columns = ", ".join(COLUMNS)
    with (
        closing(Archive(Storage(folder / "data"))) as archive,
        archive.reading() as connection,
        closing(sqlite3.connect(database)) as peer,
    ):
        peer.execute(f"CREATE TABLE items (id TEXT PRIMARY KEY, {columns})")
        rows = ([r.identifier, *(cell(r, n) for n in COLUMNS)] for r in records.every(connection))
        peer.executemany(f"INSERT INTO items VALUES (?{', ?' * len(COLUMNS)})", rows)
        for name in ("type", "language", "date"):
            peer.execute(f"CREATE INDEX by_{name} ON items ({name})")
        peer.execute(f'CREATE VIRTUAL TABLE items_fts USING fts5({columns}, content="items")')
        peer.execute("INSERT INTO items_fts (items_fts) VALUES ('rebuild')")
        peer.commit()


def measure(name, url, pid, kinds, path_of):
    server = psutil.Process(pid)
    with requests.Session() as client:
        client.trust_env = False

        def took(request):
            started = time.perf_counter()
            client.get(url + path_of(*request), headers={"Accept": "text/html"}).raise_for_status()
            return (time.perf_counter() - started) * 1000

        first = took(("search", {}))
        print(f"\n{name:26}{'median ms':>10}{'95% ms':>9}{'CPU ms':>9}{'requests':>10}")
        for kind, asked in kinds.items():
            before = sum(server.cpu_times()[:2])
            times = sorted(map(took, asked))
            cpu = (sum(server.cpu_times()[:2]) - before) * 1000 / len(times)
            median, high = statistics.median(times), times[-1 - len(times) // 20]
            print(f"{kind:26}{median:10.1f}{high:9.1f}{cpu:9.1f}{len(times):10}", flush=True)
    print(f"first search: {first:.0f} ms; memory: {server.memory_info().rss / 2**20:.0f} MB")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=100_000)
    parser.add_argument("--requests", type=int, default=100, help="of each kind")
    parser.add_argument("--folder", type=Path)
    parser.add_argument("--datasette", metavar="PROGRAM")
    parser.add_argument("--peer-requests", type=int, default=5, help="of each kind")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.folder or Path(scratch)
        site = harvested(folder, options.records)
        with closing(Archive(Storage(folder / "data"))) as archive, archive.reading() as connection:
            total = records.count(connection)
            ids = random.Random(1).sample(range(1, total + 1), min(total, 2000))
            sample = [each.record for each in records.by_id(connection, ids)]
        print(f"{total:,} records, {os.cpu_count()} cores")
        kinds = workload(sample, options.requests)
        with site.serve_command("--no-harvest") as web:
            measure("oai2lod", web.url, web.process.pid, kinds, our_path)
        if options.datasette:
            fewer = {kind: asked[: options.peer_requests] for kind, asked in kinds.items()}
            with datasette(options.datasette, folder) as (url, pid):
                measure("Datasette", url, pid, fewer, datasette_path)


if __name__ == "__main__":
    main()
