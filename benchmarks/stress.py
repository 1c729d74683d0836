"""Pages and `/oai` under load, while a harvest runs and while queries run away.

    python -m benchmarks.stress FOLDER

It works on a copy of the folder, to which it adds a source of seeded records. Throughout, sixteen
clients ask for item pages at random, and a harvester follows `ListRecords` round and round.
"""

import shutil
import statistics
import subprocess
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, nullcontext
from pathlib import Path
from urllib.parse import urlencode

from benchmarks import listing, sites
from benchmarks.support import OURS, lacks, table
from oai2lod import iris
from tests.support.upstream import Upstream, synthetic

RUNAWAY = "sparql?" + urlencode({"query": "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f }"})
# Queries sent past the limit of the queue.
_TOO_MANY = 8


def under_load(url, pages, seconds):
    """wrk's figures for the pages, and the harvester's seconds for each of its own."""
    enough = threading.Event()

    def follow():
        times = []
        while not enough.is_set():
            for _, took in listing.pages(url):
                times.append(took)
                # A real one has to parse what it gets.
                if enough.wait(0.05):
                    break
        return times

    with ThreadPoolExecutor(1) as threads:
        harvester = threads.submit(follow)
        try:
            load = sites.wrk(url, pages, "text/html", seconds)
        finally:
            enough.set()
        return load, harvester.result()


@contextmanager
def harvesting(folder, upstream, notes):
    with subprocess.Popen(
        [*OURS, "harvest", "added"], cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as harvest:
        while len(upstream.asked("ListRecords")) < 3 and harvest.poll() is None:
            time.sleep(0.05)
        yield
        assert harvest.poll() is None, "the harvest ended before the load did; add more records"
        notes.append(f"The harvest: {harvest.communicate()[0].decode().strip()}.")
    assert harvest.returncode == 0


def run_away(url):
    with closing(sites.Client(url)) as client:
        response, _, seconds = client.ask(RUNAWAY)
    return response.status, response.getheader("Retry-After"), seconds


@contextmanager
def running_away(url, count, answers):
    with ThreadPoolExecutor(count) as threads:
        asked = [threads.submit(run_away, url) for _ in range(count)]
        yield
        answers += [each.result() for each in asked]


def prepared(folder, copy, url, timeout):
    shutil.copytree(folder, copy)
    with (copy / "oai2lod.toml").open("a") as config:
        config.write(f'\n[sources.added]\ntype = "oai"\nurl = "{url}"\n')
        config.write(f'[sparql]\ntimeout = "{timeout}s"\n')
    return sites.project_in(copy).config.sparql


def run(folder, label, seconds=5, added=30_000):
    if lacks(["wrk"]):
        return
    records, _ = sites.sample(folder, 20_000)
    pages = [f"page/item/{iris.path_segment(each.identifier)}" for each in records]
    lines, notes, one, flood = [], [], [], []
    upstream = Upstream(synthetic(added, seed=2), page_size=500)
    with tempfile.TemporaryDirectory() as scratch, upstream:
        limits = prepared(folder, copy := Path(scratch, "site"), upstream.url, seconds + 1)
        many = limits.workers + limits.queue + _TOO_MANY
        with sites.served(copy, pages[0]) as (url, _, _):
            for name, trouble in {
                "Nothing else": nullcontext(),
                "A runaway query": running_away(url, 1, one),
                f"{many} runaway queries": running_away(url, many, flood),
                f"A harvest of {added:,} records": harvesting(copy, upstream, notes),
            }.items():
                with trouble:
                    load, times = under_load(url, pages, seconds)
                assert not load.failed, f"{name}: {load.failed} pages failed"
                oai = statistics.median(times) * 1000, max(times) * 1000
                figures = load.rate, load.median, load.p99, load.longest, *oai, load.failed
                lines.append([name, *(f"{each:,.0f}" for each in figures)])
    head = ["Meanwhile", "Pages/s", "Median, ms", "p99, ms", "Longest, ms"]
    head += ["ListRecords median, ms", "Longest, ms", "Failed"]
    table(f"Under load: {label}", head, lines)
    print("", *notes, _fates(one, flood, limits), sep="\n")


def _fates(one, flood, limits):
    assert [status for status, _, _ in one] == [504], one
    assert all(status == 504 or (status == 503 and retry) for status, retry, _ in flood), flood
    at_once = [took for status, _, took in flood if status == 503 and took < limits.timeout]
    assert len(at_once) == _TOO_MANY, flood
    statuses = Counter(status for status, _, _ in flood)
    return (
        f"Of {len(flood)} runaway queries, the {_TOO_MANY} past the queue's limit got 503 with"
        f" Retry-After within {max(at_once) * 1000:.0f} ms; {statuses[504]} were stopped at the"
        f" time limit (504), and {statuses[503] - _TOO_MANY} got 503 after waiting as long."
    )


if __name__ == "__main__":
    folder = sites.arguments(__doc__).parse_args().folder
    run(folder, folder.name)
