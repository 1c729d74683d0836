"""Which elements of an XML file are its records, and what identifies one."""

import re
from collections import Counter
from typing import NamedTuple

from lxml import etree

from oai2lod import xpath
from oai2lod.namespaces import OAI, PREFIXES
from oai2lod.sources import rows
from oai2lod.sources.elements import local_name, namespace
from oai2lod.sources.files import File
from oai2lod.sources.xml.splitting import Tag, xml_decoded, xml_reader
from oai2lod.text import xml_safe

_SAMPLE = 2**19


class Format(NamedTuple):
    # Its usual metadata prefix.
    name: str
    # A part of its namespace, and the local name of a record.
    namespace: str
    element: str
    # Where its id may be, in order.
    ids: tuple[str, ...] = ()


_MARC_IDS = ("controlfield[@tag='001']",)
_FORMATS = (
    Format("mods", "loc.gov/mods", "mods", ("recordInfo/recordIdentifier", "identifier")),
    Format("lido", "lido-schema.org", "lido", ("lidoRecID",)),
    Format("oai_dc", OAI + "oai_dc", "dc", ("identifier",)),
    Format("dc", "", "dc", ("identifier",)),
    Format("qdc", "", "qualifieddc", ("identifier",)),
    Format("marc21", "loc.gov/MARC21", "record", _MARC_IDS),
    Format("marcxchange", "marcxchange", "record", _MARC_IDS),
    Format("ese", PREFIXES["ese"], "record", ("uri", "isShownAt", "identifier")),
    Format("edm", PREFIXES["rdf"], "RDF", ("ProvidedCHO/@about", "*/*/ProvidedCHO/@about")),
    Format("mets", "loc.gov/METS", "mets", ("@OBJID",)),
    Format("datacite", "datacite.org", "resource", ("identifier",)),
    Format("dim", "dspace", "dim", ("field[@element='identifier'][@qualifier='uri']",)),
    Format("etdms", "ndltd.org", "thesis", ("identifier",)),
    Format("didl", "mpeg21", "DIDL", ("@DIDLDocumentId", ".//Identifier")),
    Format("carare", "carare", "carare", ("@id", ".//recordInformation/id")),
    Format("ead", "", "ead", ("eadheader/eadid", "control/recordid")),
    Format("tei", "tei-c.org", "TEI", ("@id", "teiHeader/fileDesc/publicationStmt/idno")),
)
UNKNOWN = Format("xml", "", "", ("@id|@ID|@Id", "id|ID|Id", "@about", "uuid|guid", "identifier"))

_USUAL_RECORDS = {"record", "rec", "item", "row", "entry", "object", "doc", "article", "book"}
_OWN_VALUES = {"id", "identifier", "title", "name"}


def format_of(record: etree._Element) -> Format:
    name, uri = local_name(record), namespace(record)
    for format in _FORMATS:
        if format.element == name and format.namespace in uri:
            is_plain_rdf = name == "RDF" and record.find(".//{*}ProvidedCHO") is None
            return UNKNOWN if is_plain_rdf else format
    return UNKNOWN


def is_known(tag: Tag) -> bool:
    """Whether a start tag alone shows a record."""
    return any(
        format.element == tag.local_name != "RDF" and format.namespace in tag.namespace
        for format in _FORMATS
        if format.namespace
    )


def key_of(record: etree._Element, ids: rows.Id) -> str:
    """By the `id` setting or, without one, by where the record's format keeps its id."""
    if ids is None:
        return rows.first_found(record, format_of(record).ids)
    return rows.key_of_element(record, ids)


def opening(file: File, encoding: str | None) -> etree._Element | None:
    """The tree of the file's first part, if it has one."""
    with xml_decoded(File(file.name, file.stream), encoding) as text:
        start = re.sub(r"^[^<]*(?:<\?xml[^>]*>)?", "", xml_safe(text.read(_SAMPLE)))
    try:
        root = etree.fromstring(start.encode(), xml_reader(recover=True))
    except etree.XMLSyntaxError:
        return None
    if root is not None:
        etree.strip_elements(root, etree.Entity, with_tail=False)
    return root


def is_oai(root: etree._Element) -> bool:
    """A saved response, a static repository, or `record`s that were cut out of either."""
    return namespace(root).startswith(OAI + "static") or (
        local_name(root) == "OAI-PMH"
        or any(
            header.find("{*}identifier") is not None
            and (header.find("{*}datestamp") is not None or namespace(header) == OAI)
            for record in root.iter("{*}record")
            for header in record.iterchildren("{*}header")
        )
    )


def known_record(root: etree._Element) -> etree._Element | None:
    """The first record in a format that we know."""
    names = {f"{{*}}{format.element}" for format in _FORMATS}
    return next((found for found in root.iter(*names) if format_of(found) is not UNKNOWN), None)


def likely_record(node: etree._Element) -> etree._Element:
    """The repeated element that holds most of the document, or else the document itself."""
    sizes: Counter[str] = Counter()
    for child in node:
        if len(child) or len(child.attrib) > 1:
            sizes[str(child.tag)] += sum(1 + len(part.attrib) for part in child.iter())
    if not sizes:
        return node
    tag, size = sizes.most_common(1)[0]
    first, *others = (child for child in node if child.tag == tag)
    name = local_name(first).lower()
    values = {local_name(child).lower() for child in node if (child.text or "").strip()}
    is_member = name in _USUAL_RECORDS or local_name(node).lower() in (f"{name}s", f"{name}list")
    if is_member and (others or not values & _OWN_VALUES):
        return first
    if values & _OWN_VALUES or size * 2 < sum(1 + len(part.attrib) for part in node.iter()) - 1:
        return node
    return first if others else likely_record(first)


def path_to(element: etree._Element) -> str:
    return "/" + "/".join(map(local_name, [*reversed(list(element.iterancestors())), element]))


class RecordPath:
    """The part of XPath that can be decided while streaming: names, and a test on the last."""

    def __init__(self, expression: str) -> None:
        """Raises ValueError."""
        parts = re.fullmatch(r"\.?((?:/{0,2}[\w.:*-]++)++)(\[.*\])?", expression.strip(), re.DOTALL)
        if not parts or "::" in parts[1] or re.search(r"^\[\d|position\(|last\(", parts[2] or ""):
            raise ValueError(
                'write the path of a record like "object", "/export/objects/object" or '
                "\"//object[@public='yes']\": names, and at most a test on the record's content"
            )
        pattern = "" if parts[1].startswith("/") else "(?:/[^/]+)*"
        for slashes, name in re.findall(r"(/*)(?:[^/:]+:)?([^/]+)", parts[1]):
            pattern += "(?:/[^/]+)*/" if slashes == "//" else "/"
            pattern += "[^/]+" if name == "*" else re.escape(name)
        self._pattern = re.compile(pattern)
        self._test = xpath.compiled(f"boolean(self::node(){parts[2]})") if parts[2] else None

    def leads_to(self, tag: Tag) -> bool:
        return self._pattern.fullmatch("/" + "/".join(tag.path)) is not None

    def accepts(self, record: etree._Element) -> bool:
        return self._test is None or bool(self._test(record))
