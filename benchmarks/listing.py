"""`ListRecords` of the whole collection, beside `oai-repo` over the same records in SQLite.

    python -m benchmarks.listing FOLDER

The peer's table is filled from our own list, so both send the same headers, metadata and
provenance in pages of the same size. One client follows the tokens and parses nothing else.
"""

import re
import sqlite3
import statistics
import tempfile
from contextlib import closing
from pathlib import Path
from urllib.parse import urlencode

from lxml import etree

from benchmarks import sites
from benchmarks.peers import OAI
from benchmarks.support import lacks, table

FIRST = "oai?verb=ListRecords&metadataPrefix=oai_dc"
_TOKEN = re.compile(rb"<resumptionToken[^>]*>([^<]+)</resumptionToken>")
_NAMES = {"o": OAI}


def pages(url):
    """Each page, and the seconds that it took."""
    path = FIRST
    with closing(sites.Client(url)) as client:
        while path:
            body, seconds = client.get(path)
            yield body, seconds
            token = _TOKEN.search(body[-2000:])
            path = token and "oai?" + urlencode(
                {"verb": "ListRecords", "resumptionToken": token[1]}
            )


def rows(url):
    """All but tombstones, which the peer cannot send."""
    for body, _ in pages(url):
        page = etree.fromstring(body, etree.XMLParser(huge_tree=True, remove_blank_text=True))
        for record in page.iterfind("o:ListRecords/o:record[o:metadata]", _NAMES):
            identifier, datestamp, *specs = (each.text for each in record[0])
            metadata, about = (record.find(f"o:{name}/*", _NAMES) for name in ("metadata", "about"))
            xml = [
                each is not None and etree.tostring(each, encoding="utf-8")
                for each in (metadata, about)
            ]
            yield identifier, datestamp, " ".join(specs), *xml


def copy_for_peer(url, file, page_size):
    with closing(sqlite3.connect(file)) as database, database:
        database.execute(f"PRAGMA user_version = {page_size}")
        database.execute("CREATE TABLE records (identifier, datestamp, sets, metadata, about)")
        database.executemany("INSERT INTO records VALUES (?, ?, ?, ?, ?)", rows(url))
        return database.execute("SELECT identifier, datestamp, sets FROM records").fetchall()


def run(folder, label, rounds=5):
    if lacks(modules=["oai_repo"]):
        return
    page_size = sites.project_in(folder).config.server.oai_page_size
    with tempfile.TemporaryDirectory() as scratch, sites.served(folder) as ours:
        file = Path(scratch, "peer.sqlite")
        headers = copy_for_peer(ours.url, file, page_size)
        with sites.peer("oai-repo", file, FIRST) as peer:
            assert [row[:3] for row in rows(peer.url)] == headers
            servers = {"oai-repo": peer, "oai2lod": ours}
            times = {name: [] for name in servers}
            before = {name: sites.cpu_seconds(each.process) for name, each in servers.items()}
            for _ in range(rounds):
                for name, server in servers.items():
                    times[name].append([seconds for _, seconds in pages(server.url)])
            cpu = {name: sites.cpu_seconds(s.process) - before[name] for name, s in servers.items()}
    whole = {name: statistics.median(map(sum, lists)) for name, lists in times.items()}
    lines = []
    for name, lists in times.items():
        each = [statistics.median(page) * 1000 for page in zip(*lists, strict=True)]
        last = each[max(len(headers) // page_size - 1, 0)]
        figures = (
            f"{whole[name]:.2f}",
            f"{len(headers) / whole[name]:,.0f}",
            f"{cpu[name] / rounds:.2f}",
        )
        ratio = whole["oai-repo"] / whole[name]
        lines.append([name, *figures, f"{each[0]:.1f}", f"{last:.1f}", f"{ratio:.1f}"])
    head = [
        "",
        "Seconds",
        "Records/s",
        "CPU s",
        "First page, ms",
        "Last full page, ms",
        "× oai-repo",
    ]
    table(f"ListRecords: {label}", head, lines)


if __name__ == "__main__":
    folder = sites.arguments(__doc__).parse_args().folder
    run(folder, folder.name)
