"""Europeana Semantic Elements 3.4."""

from oai2lod.formats.base import Format
from oai2lod.formats.europeana import Delivery, element
from oai2lod.namespaces import PREFIXES, XSI
from oai2lod.record import Record, Value

_NAMESPACE = PREFIXES["ese"]
_SCHEMA = _NAMESPACE + "ESE-V3.4.xsd"
_START = (
    f'<europeana:record xmlns:europeana="{_NAMESPACE}" xmlns:dc="{PREFIXES["dc"]}"'
    f' xmlns:dcterms="{PREFIXES["dcterms"]}" xmlns:xsi="{XSI}"'
    f' xsi:schemaLocation="{_NAMESPACE} {_SCHEMA}">'
)
TOPICS = ("dc:subject", "dc:type", "dc:coverage", "dcterms:spatial")


class Ese(Format):
    def describe(self) -> tuple[str, str]:
        return _NAMESPACE, _SCHEMA

    def render(self, record: Record, base: str) -> bytes:
        delivery = Delivery(record, base, TOPICS)
        parts = [_START]
        for name, values in delivery.description.items():
            texts = {value.text for value in values if not value.is_iri}
            labels = (delivery.as_text(name, value) for value in values if value.is_iri)
            unsaid = dict.fromkeys(label for label in labels if label.text not in texts)
            parts += [element(name, value) for value in (*values, *unsaid) if not value.is_iri]
        own = [
            *(("unstored", value.text) for value in delivery.own("unstored")),
            ("object", delivery.thumbnail),
            ("provider", delivery.as_text("", delivery.provider).text),
            ("type", delivery.kind),
            ("rights", delivery.rights),
            ("dataProvider", delivery.as_text("", delivery.data_provider).text),
            ("isShownBy", delivery.shown_by),
            ("isShownAt", delivery.shown_at),
            ("UGC", "true" if Value("true") in delivery.own("ugc") else ""),
        ]
        parts += [element(f"europeana:{name}", Value(text)) for name, text in own if text]
        return "".join([*parts, "</europeana:record>"]).encode()
