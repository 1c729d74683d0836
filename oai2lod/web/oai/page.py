"""A reply of `/oai` as a page to read and click through.

It is made here, from the very XML that a harvester gets, as browsers are giving up XSLT.
"""

from copy import deepcopy
from typing import NamedTuple

from lxml import etree
from starlette.requests import Request
from starlette.responses import Response

from oai2lod.namespaces import OAI, PREFIXES
from oai2lod.web.oai.arguments import TOKEN, Token
from oai2lod.web.site import is_browser, site_of

VARY = {"Vary": "Accept, Sec-Fetch-Dest, Upgrade-Insecure-Requests"}
_NAMES = {"o": OAI, "dc": PREFIXES["dc"]}


class Listed(NamedTuple):
    identifier: str
    datestamp: str
    sets: list[str]
    is_deleted: bool
    title: str
    xml: str


def is_navigation(request: Request) -> bool:
    """Whether a person has opened this. Harvesters ask for HTML too, but send neither header."""
    headers = request.headers
    is_opened = (
        headers.get("sec-fetch-dest") == "document" or "upgrade-insecure-requests" in headers
    )
    return request.method != "POST" and is_opened and is_browser(request)


def page(request: Request, reply: bytes) -> Response:
    root = etree.fromstring(reply, etree.XMLParser(huge_tree=True, resolve_entities=False))
    asked, body = root[1], root[2]
    rows = body.xpath("self::o:Identify | o:set | o:metadataFormat", namespaces=_NAMES)
    token = body.find("o:resumptionToken", _NAMES)
    resumed = ""
    if (given := asked.get(TOKEN)) and not body.get("code"):
        resumed = Token.decoded(given, asked.get("verb", "")).format
    return site_of(request).page(
        request,
        "oai.html",
        VARY,
        arguments=dict(asked.attrib),
        prefix=asked.get("metadataPrefix") or resumed or "oai_dc",
        query=request.scope["query_string"].decode("latin-1"),
        verb=etree.QName(body).localname,
        error=body.get("code"),
        message=body.text,
        rows=[
            {etree.QName(part).localname: " ".join(part.itertext()) for part in row} for row in rows
        ],
        records=list(map(_listed, body.xpath("o:header | o:record", namespaces=_NAMES))),
        token=token,
    )


def _listed(element: etree._Element) -> Listed:
    head = next(element.iter(f"{{{OAI}}}header"))
    parts = list(map(deepcopy, element.xpath("o:metadata/* | o:about/*", namespaces=_NAMES)))
    return Listed(
        head.findtext("o:identifier", "", _NAMES),
        head.findtext("o:datestamp", "", _NAMES),
        [spec.text or "" for spec in head.iterfind("o:setSpec", _NAMES)],
        head.get("status") == "deleted",
        element.findtext(".//dc:title", "", _NAMES),
        "".join(etree.tostring(part, encoding=str, pretty_print=True) for part in parts),
    )
