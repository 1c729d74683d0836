"""How a harvest's cost grows, and how soon a few changes among many records can be queried.

python -m benchmarks.scale [--records 1000000] [--keep FOLDER]
"""

import argparse
import tempfile
from pathlib import Path

from benchmarks import sources
from benchmarks.harvest import answer, first_harvest
from benchmarks.support import OURS, disk, measured, table
from tests.support.upstream import dc

CHANGED = 100


def _changes(repository, folder):
    """A whole `harvest` command, from its start."""
    for number in range(0, repository.size, repository.size // CHANGED):
        identifier = f"oai:upstream.example.org:{number}"
        repository.put(identifier, dc(title=f"Revised {number}", type="Revised"), ["shelf:0"])
    seconds = measured([*OURS, "harvest"], folder)[0].seconds
    assert int(answer(folder, 'SELECT (COUNT(*) AS ?n) { ?item dc:type "Revised" }')) == CHANGED
    return seconds


def run(folder, records=1_000_000):
    """Leaves the larger project in the folder."""
    rows, first = [], None
    for size in (records // 10, records):
        with sources.Repository(sources.seeded(size)) as repository:
            seconds, cpu, megabytes = first_harvest(repository, folder)
            first, space = first or seconds, disk(folder) / size / 1024
            figures = (
                seconds,
                seconds / first,
                cpu,
                megabytes,
                space,
                _changes(repository, folder),
            )
        rows.append(
            (f"{size:,}", *map(format, figures, (".0f", ".1f", ".0f", ".0f", ".1f", ".1f")))
        )
    head = ("Records", "Seconds", "Growth", "CPU s", "Peak MB", "Disk, kB a record")
    table("Growth", (*head, f"{CHANGED} changed, seconds"), rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=1_000_000)
    parser.add_argument("--keep", type=Path, help="a new folder to leave the project in")
    options = parser.parse_args()
    if options.keep and options.keep.exists():
        parser.error(f"{options.keep} exists")
    with tempfile.TemporaryDirectory() as scratch:
        run(options.keep or Path(scratch, "a"), options.records)


if __name__ == "__main__":
    main()
