"""Records for the linking tests, and DBLP-ACM as labelled by the Database Group Leipzig."""

import csv
from functools import cache

from oai2lod.record import Record, Value
from tests.support.needs import shared


def work(identifier, title="", creator="", date="", **more):
    """`identifier` is the record's; `ids` fills dc:identifier, and `bibo_volume` bibo:volume."""
    given = {"dc:title": title, "dc:creator": creator, "dc:date": date}
    given["dc:identifier"] = more.pop("ids", "")
    given |= {name.replace("_", ":"): value for name, value in more.items()}
    record = Record(identifier=str(identifier))
    for name, value in given.items():
        texts = value if isinstance(value, list) else [value]
        record.put(name, [Value(str(text)) for text in texts if text])
    return record


@cache
def dblp_acm():
    """Both tables as rows of id, title, authors and year, and the true pairs."""

    def rows(name):
        with shared(f"data/linking/dblp-acm/{name}").open(encoding="latin-1", newline="") as file:
            return list(csv.reader(file))[1:]

    dblp, acm = ([(*row[:3], row[4]) for row in rows(name)] for name in ("DBLP2.csv", "ACM.csv"))
    return dblp, acm, {tuple(row) for row in rows("DBLP-ACM_perfectMapping.csv")}


def works(rows):
    return [work(*row) for row in rows]


def links(found):
    return {(pair.source, pair.target) for pair in found.pairs if pair.verdict == "link"}
