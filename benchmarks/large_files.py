"""Memory and speed on large CSV, XML and JSON files, beside a plain reader of each.

    python -m benchmarks.large_files [--sizes 100 1000] [--kinds csv xml] [--runs peer harvest]

Each measurement is a process of its own. Memory is the peak of the sum over it and its children.
"""

import argparse
import csv
import json
import random
import sys
import tempfile
from pathlib import Path

from benchmarks.support import OURS, measured

WORDS = [f"{stem}{n}" for stem in ("café", "frieze", "Übung", "marble", "ζωή") for n in range(400)]
# The plain reader, our source alone, and a whole harvest into an archive.
RUNS = ["peer", "source", "harvest"]
LAYOUTS = {
    "csv": ("id,title,creator,description\n", '{n},{title},"Doe, Jo","{text}"\n', ""),
    "json": (
        '[{"id": "first"}',
        ',\n{{"id": {n}, "title": "{title}", "creator": ["Doe, Jo"], "description": "{text}"}}',
        "]",
    ),
    "xml": (
        '<modsCollection xmlns="http://www.loc.gov/mods/v3">\n',
        "<mods><identifier>{n}</identifier><titleInfo><title>{title}</title></titleInfo>"
        "<name><namePart>Doe, Jo</namePart></name><abstract>{text}</abstract></mods>\n",
        "</modsCollection>",
    ),
}


def write(path: Path, kind: str, megabytes: int, words: int) -> None:
    head, record, tail = LAYOUTS[kind]
    chance = random.Random(1)
    texts = [" ".join(chance.choices(WORDS, k=words)) for _ in range(97)]
    with path.open("wb") as file:
        file.write(head.encode())
        n = 0
        while file.tell() < megabytes * 2**20:
            n += 1
            file.write(record.format(n=n, title=f"Object {n}", text=texts[n % 97]).encode())
        file.write(tail.encode())


def count_with_source(kind: str, path: Path) -> int:
    from oai2lod.config import plugin
    from oai2lod.sources.base import Reading

    source = plugin("sources", kind, "type").model_validate({"path": path})
    return sum(len(batch.records) for batch in source.read(Reading()))


def count_with_peer(kind: str, path: Path) -> int:
    """csv.DictReader, json.load or lxml's iterparse. They only parse, so they are a floor."""
    if kind != "xml":
        with path.open(encoding="utf-8", newline="") as file:
            return sum(1 for _ in (csv.DictReader if kind == "csv" else json.load)(file))
    from lxml import etree

    count = 0
    for _, element in etree.iterparse(path, tag="{*}mods"):
        count += 1
        element.getparent().remove(element)
    return count


def compare(kind: str, megabytes: int, words: int, runs: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path, config = Path(folder, f"export.{kind}"), Path(folder, "oai2lod.toml")
        write(path, kind, megabytes, words)
        config.write_text(f'[sources.a]\ntype = "{kind}"\npath = "{path.name}"\n')
        counts = set()
        for name in runs:
            command = [sys.executable, "-m", __spec__.name, "--count", name, kind, str(path)]
            if name == "harvest":
                command = [*OURS, "harvest", "--json", "-c", str(config)]
            cost, output = measured(command)
            counts.add(count := json.loads(output)[0]["new"] if name == "harvest" else int(output))
            print(
                f"{kind:5}{megabytes:6} MB {name:8}{count:10,} records {cost.seconds:7.1f} s "
                f"{cost.cpu:7.1f} s of processor {cost.megabytes:7.0f} MB",
                flush=True,
            )
        if len(counts) > 1:
            sys.exit("the counts differ")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[100, 1000], help="in MB")
    parser.add_argument("--kinds", nargs="+", choices=LAYOUTS, default=["csv", "xml"])
    parser.add_argument("--words", type=int, default=200, help="in each record's description")
    parser.add_argument("--runs", nargs="+", choices=RUNS, default=RUNS[:2])
    parser.add_argument("--count", nargs=3, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.count:
        who, kind, path = options.count
        print((count_with_peer if who == "peer" else count_with_source)(kind, Path(path)))
        return
    for kind in options.kinds:
        for megabytes in options.sizes:
            compare(kind, megabytes, options.words, options.runs)


if __name__ == "__main__":
    main()
