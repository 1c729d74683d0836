"""Replies built by hand, and read without a server."""

from lxml import etree

from oai2lod.notes import Notes
from oai2lod.sources.oai.page import read_page
from oai2lod.sources.oai.repair import repair
from oai2lod.sources.oai.transcoding import to_utf8
from tests.support.upstream import OAI, PUBLISHER, dc

DC = "{http://purl.org/dc/elements/1.1/}"
HEALTHY = dc(title="Plain", publisher=PUBLISHER)


def record(key, payload=HEALTHY, after=b""):
    header = f"<header><identifier>{key}</identifier><datestamp>2021-03-04</datestamp></header>"
    return b"<record>%s<metadata>%s</metadata>%s</record>" % (header.encode(), payload, after)


def titled(raw):
    return HEALTHY.replace(b"Plain", raw)


def reply(*items, verb="ListRecords", token=b"a&amp;b"):
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<OAI-PMH xmlns="{OAI}"><responseDate>'
        f"2022-01-01T00:00:00Z</responseDate><request>here</request><{verb}>".encode()
        + b"".join(items)
        + (b'<resumptionToken completeListSize="9">%s</resumptionToken>' % token if token else b"")
        + f"</{verb}></OAI-PMH>".encode()
    )


def between_healthy(item):
    return reply(record("a"), item, record("c"))


def read(body, verb="ListRecords", charset="", encoding=""):
    """The page, and how many repairs it took."""
    notes = Notes()
    document = repair(to_utf8(body, charset, encoding, notes), verb, notes)
    page = document and read_page(document, verb, "oai_dc", "https://example.org/oai", notes)
    return page, sum(note.count for note in notes.kinds.values())


def payloads(page):
    return {native.key: native.payload for native in page.records}


def title(payload):
    root = etree.fromstring(payload, etree.XMLParser(huge_tree=True))
    return "".join(root.find(f"{DC}title").itertext())
