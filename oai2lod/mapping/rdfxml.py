"""Reading a stylesheet's RDF/XML straight from its result tree.

An RDF parser would lose what a Record needs: the order of values, which record described a shared
node, and the rest of the document after one invalid IRI or language tag.
"""

from functools import lru_cache
from urllib.parse import unquote, urljoin

from lxml import etree

from oai2lod import iris, triples
from oai2lod.errors import RecordError
from oai2lod.namespaces import PREFIXES, XML, field_name, is_published
from oai2lod.notes import Notes
from oai2lod.record import Fields, Record, Value
from oai2lod.row import column_key

RDF = f"{{{PREFIXES['rdf']}}}"
ABOUT, RESOURCE, NODE_ID, ID = (RDF + name for name in ("about", "resource", "nodeID", "ID"))
DATATYPE, PARSE_TYPE = RDF + "datatype", RDF + "parseType"
TYPE, DESCRIPTION = RDF + "type", RDF + "Description"
LANG = f"{{{XML}}}lang"
_SYNTAX = {ABOUT, RESOURCE, NODE_ID, DATATYPE, PARSE_TYPE, ID}
_PEOPLE = ("dc:creator", "dc:contributor")
_OWN = iris.PLACEHOLDER_BASE
_PLAIN = (
    PREFIXES["xsd"] + "string",
    PREFIXES["rdf"] + "langString",
    PREFIXES["rdf"] + "dirLangString",
)


def own_iri(reference: str) -> str | None:
    """The relative form of a reference to something of ours, in its one stored spelling."""
    if reference.startswith(_OWN):
        path = reference.removeprefix(_OWN)
    elif reference.startswith(("/" + iris.ITEM_PATH, "/" + iris.SET_PATH)):
        path = reference[1:]
    else:
        return None
    if path.startswith(iris.ITEM_PATH) and iris.path_segment(path) == path:
        return path
    path, mark, fragment = path.partition("#")
    if path.startswith(iris.ITEM_PATH):
        path = iris.item_iri(unquote(path.removeprefix(iris.ITEM_PATH)))
    repaired = iris.repair_iri(_OWN + path + mark + fragment)
    path = repaired.removeprefix(_OWN) if repaired else ""
    # Without the base, some paths would be read as a fragment of the item, or as absolute.
    return path if path and path[0] != "#" and not iris.is_absolute(path) else None


@lru_cache(maxsize=4096)
def _name(tag: str) -> str:
    """The field for an element or attribute. One in no namespace is a working field."""
    if not tag.startswith("{"):
        return column_key(tag)
    iri = tag[1:].replace("}", "", 1)
    if not (iris.is_valid(iri) and (triples.split(iri) or tag == RDF + "li")):
        raise RecordError(f"the stylesheet wrote {iri}, which cannot be a property in RDF")
    return field_name(iri.removeprefix(_OWN))


class Reader:
    """Collects the descriptions that belong to one item."""

    def __init__(self, identifier: str, notes: Notes) -> None:
        self.record = Record(identifier=identifier)
        self._item = iris.item_iri(identifier)
        self._about = _OWN + self._item
        self._notes = notes
        self._minted: dict[str, int] = {}
        self._node_ids: dict[str, Value] = {}

    def read(self, element: etree._Element, language: str = "", under: str = "node") -> Value:
        """Take in a node element, and give the value that refers to it."""
        about = element.get(ABOUT)
        if about is None and (fragment := element.get(ID)):
            about = f"#{fragment}"
        subject = self.reference(about, element) if about else None
        unusable = subject if subject and not subject.is_iri else None
        if subject is None or unusable:
            subject = self._blank(element.get(NODE_ID), under)
        fields = self._fields_of(subject)
        if unusable:
            fields.setdefault("dc:identifier", []).append(unusable)
        if element.tag != DESCRIPTION:
            kind = self.reference(str(element.tag)[1:].replace("}", "", 1), element)
            fields.setdefault("rdf:type", []).append(kind)
        language = element.get(LANG, language)
        if len(element.keys()) > (about is not None):
            self._attributes(element, fields, language)
        self._properties(element, fields, language)
        return subject

    def finished(self) -> Record:
        """The Record, saying nothing twice. Two people can share a name, though."""
        for fields in (self.record.fields, *self.record.nodes.values()):
            for name, values in fields.items():
                if len(values) > 1 and is_published(name) and name not in _PEOPLE:
                    values[:] = dict.fromkeys(values)
        return self.record

    def _fields_of(self, subject: Value) -> Fields:
        if subject.text == self._item:
            return self.record.fields
        if not subject.text.startswith("#") and not iris.is_absolute(subject.text):
            self._note("a description of another item or set was left out", subject.text)
            return {}
        return self.record.nodes.setdefault(subject.text, {})

    def _blank(self, node_id: str | None, under: str) -> Value:
        """Blank nodes get an IRI, since a triple store cannot delete them by value."""
        if node_id in self._node_ids:
            return self._node_ids[node_id]
        self._minted[under] = self._minted.get(under, 0) + 1
        value = Value.iri(f"#{under}-{self._minted[under]}")
        if node_id:
            self._node_ids[node_id] = value
        return value

    def reference(self, text: str, element: etree._Element) -> Value:
        text = text.strip()
        if text == self._about:
            return Value.iri(self._item)
        if iris.is_plain_url(text) and not text.startswith(_OWN):
            return Value.iri(text)
        if text.startswith("#"):
            text = self._about + text
        if own := own_iri(text):
            return Value.iri(own[len(self._item) :] if own.startswith(self._item + "#") else own)
        if not iris.is_absolute(text):
            bases = element.xpath("ancestor-or-self::*[@xml:base][1]/@xml:base")
            if bases and iris.is_valid(bases[0]) and iris.is_valid(f"x:{text}"):
                text = urljoin(bases[0], text)
        iri = iris.repair_iri(text)
        if iri is None:
            self._note("an invalid IRI was kept as text", text)
            return Value(text)
        if iri != text:
            self._note("an IRI was repaired", text)
        return Value.iri(iri)

    def literal(self, text: str, language: str, datatype: str | None = None) -> Value:
        if datatype and datatype not in _PLAIN and iris.is_valid(datatype):
            return Value(text, "", datatype)
        if not language:
            return Value(text)
        tag = iris.repair_language(language)
        if not tag:
            self._note("an invalid language tag was left out", language)
        return Value(text, tag)

    def _attributes(self, element: etree._Element, fields: Fields, language: str) -> None:
        for key, text in _property_attributes(element):
            value = self.reference(text, element) if key == TYPE else self.literal(text, language)
            fields.setdefault(_name(key), []).append(value)

    def _properties(self, parent: etree._Element, fields: Fields, language: str) -> None:
        members = 0
        for element in parent.iterchildren(etree.Element):
            name = _name(element.tag)  # type: ignore[arg-type]
            if name == "rdf:li":
                members += 1
                name = f"rdf:_{members}"
            if language or len(element) or element.keys():
                for value in self._objects(element, element.get(LANG, language)):
                    if value.text:
                        fields.setdefault(name, []).append(value)
            elif text := (element.text or "").strip():
                fields.setdefault(name, []).append(Value(text))

    def _objects(self, element: etree._Element, language: str) -> list[Value]:
        resource, parse_type = element.get(RESOURCE, "").strip(), element.get(PARSE_TYPE)
        if resource and len(element.keys()) == 1:
            return [self.reference(resource, element)]
        under = str(element.tag).rpartition("}")[2]
        if parse_type == "Resource":
            node = self._blank(None, under)
            self._properties(element, self._fields_of(node), language)
            return [node]
        if parse_type not in (None, "Collection"):
            inner = "".join(etree.tostring(child, encoding="unicode") for child in element)
            markup = (element.text or "").replace("&", "&amp;").replace("<", "&lt;") + inner
            return [Value(markup.strip(), "", PREFIXES["rdf"] + "XMLLiteral")]
        # A collection becomes repeated values, since those keep their order here.
        if nodes := [self.read(n, language, under) for n in element.iterchildren(etree.Element)]:
            return nodes
        text = "".join(element.itertext()).strip()
        node_id = element.get(NODE_ID)
        if not (resource or node_id or (not text and _property_attributes(element))):
            return [self.literal(text, language, element.get(DATATYPE))]
        value = self.reference(resource, element) if resource else self._blank(node_id, under)
        if value.is_iri and _property_attributes(element):
            self._attributes(element, self._fields_of(value), language)
        return [value]

    def _note(self, kind: str, text: str) -> None:
        self._notes.add(kind, f"{self.record.identifier}: {text}")


def _property_attributes(element: etree._Element) -> list[tuple[str, str]]:
    return [
        (key, text.strip())
        for key, text in element.items()
        if key not in _SYNTAX
        and key[0] == "{"
        and not key.startswith(f"{{{XML}}}")
        and text.strip()
    ]
