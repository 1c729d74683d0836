"""`/data` and `/page` under `wrk`, beside `rdflib-endpoint`; and the server's memory and start.

    python -m benchmarks.serving FOLDER [--no-peer]

Sixteen clients ask for items at random. The peer holds the same triples in memory and answers
DESCRIBE, which it can do only in RDF/XML. Each server is one process.
"""

import statistics
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from itertools import islice
from pathlib import Path
from urllib.parse import urlencode

from pyoxigraph import RdfFormat, parse

from benchmarks import listing, sites
from benchmarks.support import lacks, table
from oai2lod import iris

RDF_XML, TURTLE, HTML = "application/rdf+xml", "text/turtle", "text/html"
PEER = "rdflib-endpoint, DESCRIBE"
_DRAWN = 50_000


def visit(url, records):
    """What else a day brings, so that the memory is that of a server in use."""
    paths = ["", "search", "directory/Item", "directory/Set", "sparql", "vocab", "sitemap.xml"]
    for record in records:
        word = max(record.title.split(), key=len, default="")
        asked = {"verb": "GetRecord", "metadataPrefix": "oai_dc", "identifier": record.identifier}
        describe = {"query": f"DESCRIBE <{iris.item_iri(record.identifier)}>"}
        paths += [f"search?{urlencode({'q': word})}", f"oai?{urlencode(asked)}"]
        paths += [f"sparql?{urlencode(describe)}", f"page/set/{iris.path_segment(record.sets[-1])}"]
    with closing(sites.Client(url)) as client:
        for path in paths:
            client.get(path, HTML)
    for _ in islice(listing.pages(url), 50):
        pass


def check(ours, peer, paths, describes, subjects):
    """Both say as much of each item. They may spell a literal differently."""
    with closing(sites.Client(ours)) as one, closing(sites.Client(peer)) as other:
        for path, describe, subject in islice(zip(paths, describes, subjects, strict=True), 20):
            said = [
                sorted(
                    t.predicate.value
                    for t in parse(body, RdfFormat.RDF_XML)
                    if t.subject.value == subject
                )
                for body, _ in (one.get(path, RDF_XML), other.get(describe, RDF_XML))
            ]
            assert said[0] and said[0] == said[1], subject


def loaded(server, paths, accept, seconds):
    before = sites.cpu_seconds(server.process)
    load = sites.wrk(server.url, paths, accept, seconds)
    return load, (sites.cpu_seconds(server.process) - before) * 1000 / load.requests


def run(folder, label, peer=True, rounds=3, seconds=3):
    if lacks(["wrk"]):
        return
    records, _ = sites.sample(folder, _DRAWN)
    names, base = [iris.path_segment(each.identifier) for each in records], sites.base_of(folder)
    data, pages = ([f"{view}/item/{name}" for name in names] for view in ("data", "page"))
    with ExitStack() as stack:
        ours = stack.enter_context(sites.served(folder, pages[0]))
        servers, work = {"oai2lod": ours}, {}
        if peer and not lacks(modules=["rdflib_endpoint"]):
            file = Path(stack.enter_context(tempfile.TemporaryDirectory()), "all.nt")
            sites.export(folder, file)
            subjects = [base + iris.ITEM_PATH + name for name in names]
            describes = ["sparql?" + urlencode({"query": f"DESCRIBE <{s}>"}) for s in subjects]
            other = stack.enter_context(sites.peer("rdflib", file, describes[0]))
            check(ours.url, other.url, data, describes, subjects)
            servers["rdflib-endpoint"], work[PEER] = other, (other, describes, RDF_XML)
        work |= {
            "oai2lod, /data as RDF/XML": (ours, data, RDF_XML),
            "oai2lod, /data as Turtle": (ours, data, TURTLE),
            "oai2lod, /page": (ours, pages, HTML),
        }
        with ThreadPoolExecutor(4) as visitors:
            list(visitors.map(visit, [ours.url] * 4, [records[n:100:4] for n in range(4)]))
        results = {name: [] for name in work}
        for _ in range(rounds):
            for name, job in work.items():
                results[name].append(loaded(*job, seconds))
        _show_loads(label, results)
        _show_processes(label, servers)


def _show_loads(label, results):
    rates = {
        name: statistics.median(load.rate for load, _ in runs) for name, runs in results.items()
    }
    lines = []
    for name, runs in results.items():
        figures = [(load.median, load.p99, cpu) for load, cpu in runs]
        median, p99, cpu = map(statistics.median, zip(*figures, strict=True))
        failed = sum(load.failed for load, _ in runs)
        ratio = f"{rates[name] / rates[PEER]:.1f}" if PEER in rates else "–"
        times = f"{median:.1f}", f"{p99:.1f}", f"{cpu:.2f}"
        lines.append([name, f"{rates[name]:,.0f}", *times, str(failed), ratio])
    head = ["", "Requests/s", "Median, ms", "p99, ms", "CPU ms each", "Failed", "× peer"]
    table(f"Items, {sites.CLIENTS} clients: {label}", head, lines)


def _show_processes(label, servers):
    lines = []
    for name, (_, process, seconds) in servers.items():
        own, *others = (each.memory_info().rss / 2**20 for each in (process, *process.children()))
        workers = f"{sum(others):.0f} in {len(others)}" if others else "–"
        lines.append([name, f"{seconds:.1f}", f"{own:.0f}", workers])
    head = ["", "First item after, s", "Web process after use, MB", "Its workers, MB"]
    table(f"Start and memory: {label}", head, lines)


if __name__ == "__main__":
    parser = sites.arguments(__doc__)
    parser.add_argument("--no-peer", action="store_true")
    options = parser.parse_args()
    run(options.folder, options.folder.name, not options.no_peer)
