"""The parts of OAI-PMH that surround a record's metadata."""

import re
import time
from collections.abc import Sequence
from functools import lru_cache
from xml.sax.saxutils import unescape

from oai2lod import iris
from oai2lod.namespaces import OAI, XSI
from oai2lod.record import Provenance
from oai2lod.text import xml_attribute, xml_text

END = b"</OAI-PMH>"
_ROOT = re.compile(
    rb"""<(?:([^\s<>/:!?]+):)?[^\s<>/:!?]+((?:\s+[^\s=]+\s*=\s*("[^"]*"|'[^']*'))*)"""
)
_ATTRIBUTE = re.compile(rb"""([^\s=]+)\s*=\s*("[^"]*"|'[^']*')""")


@lru_cache(maxsize=256)
def datestamp(seconds: float) -> str:
    return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(seconds))


def start(base: str, arguments: dict[str, str], now: float) -> bytes:
    attributes = "".join(f' {name}="{xml_attribute(text)}"' for name, text in arguments.items())
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<OAI-PMH xmlns="{OAI}" xmlns:xsi="{XSI}"'
        f' xsi:schemaLocation="{OAI} {OAI}OAI-PMH.xsd">'
        f"<responseDate>{datestamp(now)}</responseDate>"
        f"<request{attributes}>{xml_text(base)}oai</request>"
    ).encode()


def header(identifier: str, changed: float, sets: Sequence[str], deleted: bool) -> bytes:
    status = ' status="deleted"' if deleted else ""
    specs = "".join(f"<setSpec>{spec}</setSpec>" for spec in sets)
    return (
        f"<header{status}><identifier>{xml_text(identifier)}</identifier>"
        f"<datestamp>{datestamp(changed)}</datestamp>{specs}</header>"
    ).encode()


def record(head: bytes, body: bytes | None, base: str) -> bytes:
    """`body` is the stored `<metadata>` and `<about>`, which has `ANY_BASE` for the base URL."""
    body = (body or b"").replace(iris.ANY_BASE.encode(), xml_attribute(base).encode())
    return b"<record>%b%b</record>\n" % (head, body)


def provenance(hops: Sequence[Provenance]) -> bytes:
    """An `<about>` with these hops, nearest first."""
    opened = "".join(
        [
            f'<originDescription harvestDate="{xml_attribute(harvested)}"'
            f' altered="{"true" if altered else "false"}"><baseURL>{xml_text(url)}</baseURL>'
            f"<identifier>{xml_text(identifier)}</identifier>"
            f"<datestamp>{xml_text(stamp)}</datestamp>"
            f"<metadataNamespace>{xml_text(namespace)}</metadataNamespace>"
            for harvested, altered, url, identifier, stamp, namespace in hops
        ]
    )
    return (
        f'<about><provenance xmlns="{OAI}provenance" xmlns:xsi="{XSI}"'
        f' xsi:schemaLocation="{OAI}provenance {OAI}provenance.xsd">'
        f"{opened}{'</originDescription>' * len(hops)}</provenance></about>"
    ).encode()


def namespace_and_schema(payload: bytes) -> tuple[str, str]:
    """What a payload's first tag says about its format, read without parsing the rest."""
    # A source's payloads all begin alike, but an attribute's value may hold the first `>`.
    start = payload[: payload.find(b">") + 1]
    is_whole = start.count(b'"') % 2 == 0 and b"'" not in start and start[1:2].isalpha()
    return _remembered(start) if is_whole else _declared(payload)


def _declared(payload: bytes) -> tuple[str, str]:
    root = _ROOT.search(payload)
    if root is None:
        return "", ""
    attributes = {name: quoted[1:-1] for name, quoted in _ATTRIBUTE.findall(root[2])}
    namespace = attributes.get(b"xmlns:" + root[1] if root[1] else b"xmlns", b"")
    pairs = next((v for k, v in attributes.items() if k.endswith(b":schemaLocation")), b"").split()
    schema = dict(zip(pairs[::2], pairs[1::2], strict=False)).get(namespace, b"")
    return unescape(namespace.decode()), unescape(schema.decode())


_remembered = lru_cache(maxsize=64)(_declared)
