"""Simple Dublin Core, which every item is offered in."""

from operator import attrgetter

from oai2lod import iris
from oai2lod.formats.base import Format
from oai2lod.namespaces import OAI, PREFIXES, XSI
from oai2lod.record import Record, Value
from oai2lod.text import xml_text

_NAMESPACE = OAI + "oai_dc/"
_SCHEMA = OAI + "oai_dc.xsd"
_START = (
    f'<oai_dc:dc xmlns:oai_dc="{_NAMESPACE}" xmlns:dc="{PREFIXES["dc"]}" xmlns:xsi="{XSI}"'
    f' xsi:schemaLocation="{_NAMESPACE} {_SCHEMA}">'
)

# The fifteen elements, each with the fields that are a narrower kind of it.
REFINEMENTS = {
    "title": "dcterms:alternative",
    "creator": "",
    "subject": "",
    "description": "dcterms:abstract dcterms:tableOfContents",
    "publisher": "",
    "contributor": "",
    "date": "dcterms:issued dcterms:created dcterms:available dcterms:modified dcterms:valid"
    " dcterms:dateAccepted dcterms:dateCopyrighted dcterms:dateSubmitted",
    "type": "",
    "format": "dcterms:extent dcterms:medium",
    "identifier": "dcterms:bibliographicCitation edm:isShownAt edm:isShownBy",
    "source": "",
    "language": "",
    "relation": "dcterms:isPartOf dcterms:hasPart dcterms:isVersionOf dcterms:hasVersion"
    " dcterms:isFormatOf dcterms:hasFormat dcterms:references dcterms:isReferencedBy"
    " dcterms:replaces dcterms:isReplacedBy dcterms:requires dcterms:isRequiredBy"
    " dcterms:conformsTo edm:hasView",
    "coverage": "dcterms:spatial dcterms:temporal",
    "rights": "dcterms:accessRights dcterms:license edm:rights",
}
_ELEMENTS = [
    (element, f"dc:{element}", (f"dcterms:{element}", *narrower.split()))
    for element, narrower in REFINEMENTS.items()
]
_ANY_NARROWER = frozenset(name for *_, names in _ELEMENTS for name in names)
_IS_IRI = attrgetter("is_iri")
# A harvester wants the address of these, not their label.
_ADDRESSES = ("identifier", "rights", "relation", "source")


def simple_values(record: Record, base: str) -> dict[str, list[Value]]:
    """The record as text in the fifteen elements. Refinements add only what is not there yet."""
    fields, simple = record.fields, {}
    is_refined = not _ANY_NARROWER.isdisjoint(fields)
    for element, name, narrower in _ELEMENTS:
        if not is_refined and name not in fields:
            continue
        values = own = fields.get(name, [])
        others = [v for each in narrower for v in fields.get(each, ())] if is_refined else ()
        if not others and len(own) == 1:
            only = _as_text(record, own[0], element, base) if own[0].is_iri else own[0]
            values = [only] if only.text else []
        elif others or any(map(_IS_IRI, own)):
            present = {value.text for value in own if not value.is_iri}
            values = []
            for position, value in enumerate((*own, *others)):
                text = _as_text(record, value, element, base)
                is_own_text = position < len(own) and not value.is_iri
                if is_own_text or (text.text and text.text not in present):
                    values.append(text)
                    present.add(text.text)
        if values:
            simple[element] = values
    return simple


def _as_text(record: Record, value: Value, element: str, base: str) -> Value:
    if not value.is_iri:
        return value
    label = record.label(value)
    if value.text.startswith(("#", iris.NODE_PATH)):
        return Value("" if label == value.text else label)
    if label == value.text or element in _ADDRESSES:
        return Value(iris.absolute(value.text, base))
    return Value(label)


class OaiDc(Format):
    def describe(self) -> tuple[str, str]:
        return _NAMESPACE, _SCHEMA

    def render(self, record: Record, base: str) -> bytes:
        parts = [
            f'<dc:{element} xml:lang="{language}">{xml_text(text)}</dc:{element}>'
            if language
            else f"<dc:{element}>{xml_text(text)}</dc:{element}>"
            for element, values in simple_values(record, base).items()
            for text, language, _, _ in values
        ]
        return f"{_START}{''.join(parts)}</oai_dc:dc>".encode()
