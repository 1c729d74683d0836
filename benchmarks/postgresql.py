"""A harvest and some pages with the archive in PostgreSQL, beside SQLite.

    python -m benchmarks.postgresql [--records 25000]

The server is a throwaway one on loopback, with default settings but for `fsync`, which is off.
CPU times include those of the server's processes.
"""

import argparse
import statistics
import tempfile
from contextlib import closing, suppress
from pathlib import Path
from urllib.parse import urlencode

import psutil

from benchmarks import sites, sources
from benchmarks.support import OURS, measured, table
from oai2lod import iris
from tests.support import databases

_ASKED = 60


def _cpu(server):
    """With that of the connections that have ended."""
    while True:
        with suppress(psutil.NoSuchProcess):
            return sum(sum(each.cpu_times()[:4]) for each in (*server.children(), server))
        assert server.is_running()


def _command(server, folder, *arguments):
    before = _cpu(server)
    cost = measured([*OURS, *arguments], folder)[0]
    return f"{cost.seconds:.1f} s; {cost.cpu + _cpu(server) - before:.1f} s of CPU"


def _pages(folder):
    drawn = sites.sample(folder, _ASKED)[0]
    paths = {
        "/data": [f"data/item/{iris.path_segment(r.identifier)}" for r in drawn],
        "/page": [f"page/item/{iris.path_segment(r.identifier)}" for r in drawn],
        "/search": [f"search?{urlencode({'q': r.title.split()[-1]})}" for r in drawn],
        "ListRecords": ["oai?verb=ListRecords&metadataPrefix=oai_dc"] * _ASKED,
    }
    with sites.served(folder) as server, closing(sites.Client(server.url)) as client:
        return {
            f"{name}, median": f"{statistics.median(client.get(p)[1] for p in some) * 1000:.1f} ms"
            for name, some in paths.items()
        }


def run(count):
    with (
        databases.postgresql_server() as postgresql,
        sources.Repository(sources.seeded(count)) as repository,
        tempfile.TemporaryDirectory() as scratch,
    ):
        server, columns = psutil.Process(postgresql.process.pid), []
        source = f'[sources.a]\ntype = "oai"\nurl = "{repository.url}"\n'
        folders = [Path(scratch, name) for name in ("sqlite", "postgresql")]
        settings = ["", f'database = "{postgresql.database()}"\n']
        for folder, setting in zip(folders, settings, strict=True):
            folder.mkdir()
            (folder / "oai2lod.toml").write_text(setting + source)
            first = _command(server, folder, "harvest")
            again = _command(server, folder, "harvest", "--full")
            columns.append({"First harvest": first, "Nothing changed": again} | _pages(folder))
        (folders[0] / "oai2lod.toml").write_text(f'database = "{postgresql.database()}"\n{source}')
        moved = _command(server, folders[0], "migrate")
    rows = [[name, *(column[name] for column in columns)] for name in columns[0]]
    table(f"{count:,} records", ["", "SQLite", "PostgreSQL"], [*rows, ["migrate", "", moved]])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=25_000)
    run(parser.parse_args().records)
