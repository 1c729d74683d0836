"""A first harvest until every view has it, and a full one with nothing changed, beside peers.

    python -m benchmarks.harvest [--records 25000 | --real] [--rounds 3]

Each contender runs in a process of its own against the same loopback server, in turns.
"""

import argparse
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from benchmarks import sources
from benchmarks.support import OURS, Cost, disk, lacks, measured, table

_ITEMS = "SELECT (COUNT(*) AS ?n) { ?item a oai2lod:Item }"
_PEER = [sys.executable, "-m", "benchmarks.pipelines"]
# It would take minutes over them all, and its rate is steady.
_FOR_CATMANDU = 3000
_FIELDS = "title creator subject description publisher date type language identifier rights"
_FIX = "".join(f"copy_field({name}, rdf.dc_{name});" for name in _FIELDS.split())
_FIX += "copy_field(_id, rdf._id); prepend(rdf._id, 'http://example.org/'); move_field(rdf, .)"


def first_harvest(repository, folder):
    """Into an empty folder, which is then a project."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    config = f'[sources.a]\ntype = "oai"\nurl = "{repository.url}"\n'
    (folder / "oai2lod.toml").write_text(config)
    cost = measured([*OURS, "harvest"], folder)[0]
    assert int(answer(folder, _ITEMS)) == repository.size
    return cost


def answer(folder, query):
    """`query` would catch up by itself, and so hide an index that a harvest had left behind."""
    index = list(folder.glob("data/graph/*/snapshot-*"))
    output = measured([*OURS, "query", query], folder)[1]
    assert index == list(folder.glob("data/graph/*/snapshot-*"))
    return output.split()[1]


def _catmandu(repository, *output):
    """Its start, and the cost of some records scaled up to that of all."""
    count = min(_FOR_CATMANDU, repository.size)
    command = ["catmandu", "convert", "OAI", "--url", repository.url, "--total"]
    start = measured([*command, "1", "to", *output])[0]
    cost, written = measured([*command, str(count), "to", *output])
    assert len(written.splitlines()) >= count
    seconds, cpu = (start[n] + (cost[n] - start[n]) * repository.size / count for n in (0, 1))
    return Cost(seconds, cpu, cost.megabytes)


def run(items, folder, label, rounds=3):
    """Leaves a harvested project in the folder."""
    costs = {}
    with sources.Repository(items) as repository, tempfile.TemporaryDirectory() as scratch:
        triples = Path(scratch, "all.nt")
        for number in range(rounds):
            plain, output = measured([*_PEER, "plain", repository.url])
            assert int(output) == repository.size
            taken = {"Plain pipeline": plain, "oai2lod": first_harvest(repository, folder)}
            space = disk(folder) / repository.size
            taken["oai2lod, nothing changed"] = measured([*OURS, "harvest", "--full"], folder)[0]
            measured([*OURS, "export", "-o", str(triples)], folder)
            command = [*_PEER, "bulk", str(triples), str(Path(scratch, f"store-{number}"))]
            taken["Oxigraph's bulk load alone"] = measured(command)[0]
            for name, cost in taken.items():
                costs.setdefault(name, []).append(cost)
        if not lacks(["catmandu"]):
            costs["Catmandu to JSON"] = [_catmandu(repository, "JSON", "--line_delimited", "1")]
            triples = ["RDF", "--type", "NTriples", "--fix", _FIX]
            costs["Catmandu to N-Triples"] = [_catmandu(repository, *triples)]
    medians = {n: Cost(*map(statistics.median, zip(*c, strict=True))) for n, c in costs.items()}
    plain = medians["Plain pipeline"].seconds
    rows = [
        (
            name,
            f"{s:.1f}",
            f"{repository.size / s:,.0f}",
            f"{cpu:.1f}",
            f"{mb:.0f}",
            f"{plain / s:.1f}",
        )
        for name, (s, cpu, mb) in medians.items()
    ]
    head = ("", "Seconds", "Records/s", "CPU s", "Peak MB", "× plain")
    table(f"Harvest of {repository.size:,} {label} records, median of {rounds}", head, rows)
    again = medians["oai2lod"].seconds / medians["oai2lod, nothing changed"].seconds
    print(
        f"\nWith nothing changed, {again:.1f} times as fast. Disk: {space / 1024:.1f} kB a record."
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=25_000)
    parser.add_argument("--real", action="store_true", help="the records of ../shared/data/oai")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    items = sources.real() if options.real else sources.seeded(options.records)
    with tempfile.TemporaryDirectory() as scratch:
        run(items, Path(scratch, "a"), "real" if options.real else "seeded", options.rounds)


if __name__ == "__main__":
    main()
