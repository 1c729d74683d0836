"""Each figure of docs/performance.md beside its peer, as Markdown.

    python -m benchmarks [seeded] [real] [million] [engines]

All together take about half an hour, and 25 GB of disk in the temporary folder.
"""

import argparse
import os
import platform
import tempfile
from pathlib import Path

from benchmarks import (
    harvest,
    listing,
    postgresql,
    queries,
    scale,
    serving,
    sources,
    stores,
    stress,
)

PARTS = ("seeded", "real", "million", "engines")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parts = parser.parse_args().parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no part {min(unknown)}")
    print(f"{os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}")
    for part in parts:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch, part)
            if part == "million":
                scale.run(folder)
                serving.run(folder, "seeded", peer=False)
            elif part == "engines":
                postgresql.run(25_000)
                stores.run(10_000)
            elif items := sources.real() if part == "real" else list(sources.seeded(25_000)):
                harvest.run(items, folder, part)
                for benchmark in (listing, serving, queries, stress):
                    benchmark.run(folder, part)
            else:
                print("\nThe real records are left out: there is no ../shared/data/oai.")


if __name__ == "__main__":
    main()
