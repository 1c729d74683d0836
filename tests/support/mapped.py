"""Payloads through the built-in stylesheets, with values written as in Turtle: <iri>, text@en."""

from oai2lod.errors import RecordError
from oai2lod.mapping.stylesheets import map_by_stylesheet
from oai2lod.namespaces import PREFIXES
from oai2lod.notes import Notes
from oai2lod.record import Native
from tests.support.needs import ROOT

SAMPLES = ROOT / "tests" / "mapping" / "samples"
DECLARED = " ".join(f'xmlns:{p}="{PREFIXES[p]}"' for p in ("dc", "dcterms", "edm", "rdf", "bibo"))


class Shown(dict):
    """Field to values; `nodes` has the same for each node."""

    def __init__(self, fields, nodes=None):
        super().__init__({name: list(map(shown, values)) for name, values in fields.items()})
        self.nodes = {iri: Shown(node) for iri, node in (nodes or {}).items()}

    def __missing__(self, name):
        return []

    def only(self, expected):
        return {name: self[name] for name in expected}

    def mentions(self, text):
        return text in repr(self) + repr(self.nodes)


def shown(value):
    if value.is_iri:
        return f"<{value.text}>"
    return f"{value.text}@{value.language}" if value.language else value.text


def records(*payloads, stylesheet=None):
    entries = [
        (f"oai:test:{n}", Native(str(n), payload.encode() if isinstance(payload, str) else payload))
        for n, payload in enumerate(payloads)
    ]
    results = map_by_stylesheet(entries, Notes(), stylesheet)
    for result in results:
        if isinstance(result, RecordError):
            raise result
    return results


def mapped(payload, stylesheet=None):
    [record] = records(payload, stylesheet=stylesheet)
    return Shown(record.fields, record.nodes)


def sample(name):
    return (SAMPLES / f"{name}.xml").read_text(encoding="utf-8")


def check(record, expected):
    assert record.only(expected) == expected
