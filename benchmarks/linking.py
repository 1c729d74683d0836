"""Time and memory of linking N records to N, beside comparing all pairs with RapidFuzz.

    python benchmarks/linking.py [--sizes 10000 100000] [--methods matcher 0.9 0.8]

A number is the threshold of a Levenshtein rule on titles. Half of the target's records are damaged
copies of the source's. Each measurement is a process of its own, and includes reading the records
from their stored form. All pairs are timed on a sample, on one core as linking is, and scaled up.
"""

import argparse
import json
import random
import resource
import subprocess
import sys
import time
from itertools import accumulate
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from oai2lod.linking.find import find_pairs
from oai2lod.linking.settings import LinkSettings
from oai2lod.processes import tune_for_batches
from oai2lod.record import from_stored, to_stored
from tests.linking.damage import WEB, damaged
from tests.linking.records import links, work

SYLLABLES = [a + b + c for a in "bcdfghlmnprstv" for b in "aeiou" for c in ("", "n", "r", "s", "l")]
SAMPLE = 3000


def zipf(chance: random.Random, count: int, head: list[str], offset: int):
    """Draws from made-up words of which a few are common and most are rare, as real ones are."""
    made = ("".join(chance.choices(SYLLABLES, k=chance.randint(2, 4))) for _ in range(count))
    words = [*head, *made]
    weights = list(accumulate(1 / (rank + offset) for rank in range(len(words))))
    return lambda k: chance.choices(words, cum_weights=weights, k=k)


def tables(size: int):
    chance = random.Random(1)
    words = zipf(chance, 60_000, ["of", "the", "and", "in", "for", "on", "a"], 2)
    given, family = zipf(chance, 3000, [], 10), zipf(chance, 80_000, [], 20)

    def row(identifier: str):
        count = chance.randint(1, 5)
        names = ", ".join(map(" ".join, zip(given(count), family(count), strict=True))).title()
        title = " ".join(words(chance.randint(4, 14))).capitalize()
        return identifier, title, names, str(chance.randint(1980, 2024))

    sources = [row(f"s{n}") for n in range(size)]
    copies = damaged(((f"t{n}", *sources[n][1:]) for n in range(size // 2)), WEB)
    return sources, [*copies, *(row(f"t{n}") for n in range(size // 2, size))]


def stored(row: tuple[str, ...]) -> bytes:
    # The copy frees orjson's buffer, which is many times as large.
    return bytes(memoryview(to_stored(work(*row))))


def measure(method: str, size: int) -> dict[str, float]:
    sources, targets = ([(row[0], stored(row)) for row in rows] for rows in tables(size))
    tune_for_batches()
    rules = [] if method == "matcher" else [{"source": "dc:title", "threshold": float(method)}]
    settings = LinkSettings(source="s", target="t", rules=rules)
    wall, cpu = time.perf_counter(), time.process_time()
    sides = ((from_stored(body, name) for name, body in side) for side in (sources, targets))
    found = links(find_pairs(settings, *sides))
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    right = sum(source[1:] == target[1:] for source, target in found)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {
        "wall": wall,
        "cpu": cpu,
        "megabytes": peak / (2**20 if sys.platform == "darwin" else 2**10),
        "precision": right / len(found),
        "recall": right / (size // 2),
    }


def all_pairs_seconds(threshold: float) -> float:
    """Of processor time, for one pair."""
    from rapidfuzz.distance import Levenshtein
    from rapidfuzz.process import cdist

    ones, others = ([row[1].lower() for row in rows] for rows in tables(SAMPLE))
    start = time.process_time()
    cdist(ones, others, scorer=Levenshtein.normalized_similarity, score_cutoff=threshold)
    return (time.process_time() - start) / SAMPLE**2


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[10_000, 100_000])
    parser.add_argument("--methods", nargs="+", default=["matcher", "0.9", "0.8"])
    parser.add_argument("--one", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.one:
        print(json.dumps(measure(options.methods[0], options.sizes[0])))
        return
    print("method   records  wall s   CPU s  growth     MB  precision  recall  all pairs, CPU s")
    for method in options.methods:
        per_pair, before = all_pairs_seconds(0.8 if method == "matcher" else float(method)), 0.0
        for size in options.sizes:
            command = [sys.executable, __file__, "--one", "--methods", method, "--sizes", str(size)]
            got = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
            growth, before = f"{got['cpu'] / before:.1f}" if before else "", got["cpu"]
            print(
                f"{method:8}{size:8,}{got['wall']:8.1f}{got['cpu']:8.1f}{growth:>8}"
                f"{got['megabytes']:7.0f}{got['precision']:11.4f}{got['recall']:8.4f}"
                f"{per_pair * size**2:18.0f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
