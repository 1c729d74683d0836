"""Filling and updating an outside triple store, beside the built-in one.

    python -m benchmarks.stores [--records 25000]

Each store is filled from the same archive by a `query`, which catches up before it answers. The
floor is the same triples sent by the Graph Store Protocol from memory, with nothing else done.
"""

import argparse
import shutil
import tempfile
import time
from contextlib import nullcontext
from pathlib import Path

import psutil
import requests

from benchmarks.support import OURS, measured, table
from tests.support.stores import KINDS, triple_store
from tests.support.upstream import Upstream, synthetic

CHANGED = 100
SIZE = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"


def cpu_of(store):
    return sum(psutil.Process(store.process.pid).cpu_times()[:2]) if store else 0


def floor(store, lines):
    started = time.perf_counter()
    options = {"params": {"graph": "urn:floor"}, "auth": store.auth}
    for start in range(0, len(lines), 20_000):
        body, kind = b"".join(lines[start : start + 20_000]), "application/n-triples"
        requests.post(
            store.urls[2], body, headers={"Content-Type": kind}, **options
        ).raise_for_status()
    return time.perf_counter() - started


def run(count):
    rows = []
    with Upstream(items := synthetic(count)) as upstream, tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        source = f'[sources.a]\ntype = "oai"\nurl = "{upstream.url}"\n'
        (folder / "oai2lod.toml").write_text(source)
        measured([*OURS, "harvest"], folder)
        measured([*OURS, "export", "-o", "all.nt"], folder)
        lines = (folder / "all.nt").read_bytes().splitlines(keepends=True)
        shutil.rmtree(folder / "data/graph")
        for kind in ("built in", *KINDS):
            with triple_store(kind) if kind in KINDS else nullcontext() as store:
                (folder / "oai2lod.toml").write_text(source + (store.table() if store else ""))
                before = cpu_of(store)
                fill, size = measured([*OURS, "query", SIZE], folder)
                cpu = fill.cpu + cpu_of(store) - before
                assert int(size.split()[1]) == len(set(lines))
                for item in items[:CHANGED]:
                    edited = item.payloads["oai_dc"].replace(
                        b"<dc:title>", f"<dc:title>{kind} ".encode()
                    )
                    upstream.put(item.identifier, edited)
                edit = measured([*OURS, "harvest"], folder)[0].seconds
            with triple_store(kind) if store else nullcontext() as store:
                least = f"{count / floor(store, lines):,.0f}" if store else ""
            rates = (f"{count / seconds:,.0f}" for seconds in (fill.seconds, cpu))
            rows.append([kind, *rates, least, f"{edit:.1f} s"])
    head = [
        "Store",
        "Records/s",
        "Records per CPU second",
        "Floor, records/s",
        f"Harvest of {CHANGED} edits",
    ]
    table(f"Filling a triple store with {count:,} records, {len(lines):,} triples", head, rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=25_000)
    run(parser.parse_args().records)
