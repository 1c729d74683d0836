"""What ESE and EDM both need of a record, and why one falls short."""

import re
import tomllib
from collections.abc import Iterable
from functools import lru_cache

from oai2lod import iris, rights
from oai2lod.formats.base import NotOffered
from oai2lod.record import LABELS, Fields, Record, Value
from oai2lod.resources import VOCAB
from oai2lod.text import fold, xml_safe, xml_text

_ELEMENTS = (
    "title creator contributor subject description publisher date type format identifier source "
    "language relation coverage rights"
)
_TERMS = (
    "alternative created issued extent medium spatial temporal provenance tableOfContents "
    "conformsTo hasFormat isFormatOf hasPart isPartOf hasVersion isVersionOf references "
    "isReferencedBy replaces isReplacedBy requires isRequiredBy"
)
_NARROWER = {
    "description": ("dcterms:abstract",),
    "identifier": ("dcterms:bibliographicCitation",),
    "rights": ("dcterms:license", "dcterms:accessRights", "dcterms:rightsHolder"),
}
# The Dublin Core that Europeana takes, each property with the fields that fill it.
DUBLIN_CORE = {
    f"dc:{name}": (f"dc:{name}", f"dcterms:{name}", *_NARROWER.get(name, ()))
    for name in _ELEMENTS.split()
} | {f"dcterms:{name}": (f"dcterms:{name}",) for name in _TERMS.split()}
# A reader wants the address of these, not their label.
_ADDRESSES = ("dc:identifier", "dc:rights", "dc:relation", "dc:source")

_FILE = re.compile(
    r"(?i)\w+://[^/?#]+/[^?#]*\.(pdf|epub|djvu|docx?|rtf|txt|jpe?g|png|gif|tiff?|jp2|webp|svg"
    r"|mp3|wav|ogg|flac|mp4|m4v|mov|avi|mpe?g|webm|glb|gltf)([?#]|$)"
)
_THUMBNAIL = re.compile(r"(?i)(get|[/_.-])thumb(nail)?s?[/_.-]|/datastream/TN\b")
# RFC 3986 allows an empty or a huge port; libxml2's xs:anyURI does not.
_ODD_PORT = re.compile(r"[^:/]+://[^/?#]*:(\d{6,})?([/?#]|$)")


@lru_cache(maxsize=1024)
def _type_key(text: str) -> str:
    if re.match(r"https?://|info:|doc-type:", text):
        text = re.split(r"[/#:]", text.rstrip("/"))[-1]
    return re.sub(r"[\W_]", "", fold(text)).removesuffix("s")


_TYPE_WORDS = tomllib.loads((VOCAB / "europeana-types.toml").read_text(encoding="utf-8"))
KINDS = tuple(_TYPE_WORDS)
_TYPES = {_type_key(word): kind for kind, words in _TYPE_WORDS.items() for word in words}


def kind_of(text: str) -> str | None:
    """The edm:type that a value of dc:type settles, if any."""
    return _TYPES.get(_type_key(text))


def _fill(field: str, value: str) -> str:
    return f'{{ do = "fill", field = "{field}", value = "{value}" }}'


class Delivery:
    """A record in Europeana's terms, with absolute links. Raises NotOffered with all it lacks.

    `topics` are the fields of which the format needs one.
    """

    def __init__(self, record: Record, base: str, topics: tuple[str, ...]) -> None:
        self.item = base + iris.item_iri(record.identifier)
        self._base = base
        self._local = f"{self.item}#", base + iris.NODE_PATH
        self._faults: list[str] = []
        self.nodes = {
            iris.absolute(iri, base, self.item): self._usable(node)
            for iri, node in record.nodes.items()
        }
        self.fields = {
            name: [value for value in values if not self.is_local(value) or self.label(value)]
            for name, values in self._usable(record.fields).items()
        }
        self.description = {
            name: values for name, names in DUBLIN_CORE.items() if (values := self.values(*names))
        }
        self.kind = self._kind()
        self._check_description(topics)
        self.rights = self._rights()
        self.provider, self.data_provider = self._providers()
        self.shown_at, self.shown_by, self.thumbnail, self.views = self._links()
        if self._faults:
            raise NotOffered(". ".join(self._faults))

    def values(self, *names: str) -> list[Value]:
        found: list[Value] = []
        for name in names:
            if name in self.fields:
                found += self.fields[name]
        return list(dict.fromkeys(found)) if len(found) > 1 else found

    def own(self, name: str) -> list[Value]:
        """One of Europeana's own properties, under its name in EDM or else in ESE."""
        return self.values(f"edm:{name}") or self.values(f"ese:{name}")

    def label(self, link: Value) -> Value | None:
        node = self.nodes.get(link.text, {})
        return next((v for name in LABELS for v in node.get(name, ()) if not v.is_iri), None)

    def is_local(self, value: Value) -> bool:
        """Whether it is a link that means nothing without its node."""
        return value.is_iri and value.text.startswith(self._local)

    def as_text(self, name: str, value: Value) -> Value:
        """For where links are not allowed."""
        if not value.is_iri:
            return value
        wants_address = name in _ADDRESSES and not self.is_local(value)
        return (None if wants_address else self.label(value)) or Value(value.text)

    def _usable(self, fields: Fields) -> Fields:
        usable: Fields = {}
        for name, values in fields.items():
            for text, language, _, is_iri in values:
                if is_iri:
                    iri = iris.absolute(text, self._base, self.item)
                    value = Value(iri, is_iri=not _ODD_PORT.match(iri))
                else:
                    value = Value(xml_safe(text).strip(), language)
                if value.text:
                    usable.setdefault(name, []).append(value)
        return usable

    def _kind(self) -> str:
        if stated := {value.text.upper() for value in self.own("type")}:
            kinds = stated
            fault = f"edm:type must be exactly one of {', '.join(KINDS)}: mend it with lookup"
        else:
            texts = [
                part.strip()
                for value in self.description.get("dc:type", ())
                for part in (*value.text.split(";"), self.as_text("dc:type", value).text)
            ]
            kinds = set(filter(None, map(kind_of, texts)))
            fault = (
                f"edm:type is missing, and dc:type {'suits several' if kinds else 'does not tell'}"
                f": add {_fill('edm:type', ' or '.join(KINDS))}, or a lookup from dc:type"
            )
        if len(kinds) == 1 and kinds.issubset(KINDS):
            return kinds.pop()
        self._faults.append(fault)
        return ""

    def _check_description(self, topics: tuple[str, ...]) -> None:
        present = self.description.keys()
        if present.isdisjoint(("dc:title", "dc:description")):
            self._faults.append("dc:title or dc:description is needed: copy another field to one")
        if present.isdisjoint(topics):
            self._faults.append(
                f"one of {', '.join(topics)} is needed: add {_fill('dc:type', '…')}"
            )
        if self.kind == "TEXT" and "dc:language" not in present:
            self._faults.append(f"a TEXT needs dc:language: add {_fill('dc:language', '…')}")

    def _rights(self) -> str:
        stated = self.own("rights")
        found = [rights.recognise(value.text) for value in stated or self.values(*rights.FIELDS)]
        statements = {statement.iri for statement in found if statement}
        if len(statements) > 1:
            fault = (
                'the record has several rights statements: use { do = "remove" } on edm:rights, '
                'then "fill" it with one'
            )
        elif statements and rights.europeana_accepts(iri := statements.pop()):
            return iri
        elif stated or any(found):
            fault = (
                "the rights statement is not one that Europeana accepts: add a lookup that puts "
                "one that is true of the item in edm:rights, such as the Public Domain Mark or InC"
            )
        else:
            example = _fill("edm:rights", "http://rightsstatements.org/vocab/…/1.0/")
            fault = f"edm:rights is missing, and dc:rights names no known statement: add {example}"
        self._faults.append(fault)
        return ""

    def _providers(self) -> tuple[Value, Value]:
        providers, holders = self.own("provider"), self.own("dataProvider")
        if not providers:
            example = _fill("edm:provider", "the aggregator's name")
            self._faults.append(f"edm:provider is missing: add {example}")
        if not holders:
            example = _fill("edm:dataProvider", "the institution's name")
            self._faults.append(f"edm:dataProvider is missing: add {example}")
        if len({value.text for value in holders}) > 1:
            self._faults.append(
                'there are several edm:dataProvider: use "fill" in place of "add", '
                'or "remove" the field first'
            )
        # A record from another aggregator names that one. Steps add ours after it.
        return (providers or [Value("")])[-1], (holders or [Value("")])[0]

    def _links(self) -> tuple[str, str, str, list[str]]:
        pages, files = self._web(self.own("isShownAt")), self._web(self.own("isShownBy"))
        thumbnails = self._web(self.own("object"))
        views = [*files[1:], *self._web(self.own("hasView"))]
        taken = {*pages, *files, *thumbnails, *views}
        others = self._web(self.values("dc:identifier", "dcterms:identifier"))
        # A handle is the holder's own; a DOI often leads to a publisher.
        others.sort(key=lambda url: ("doi.org/" in url) - ("handle" in url))
        for url in others:
            if url not in taken:
                is_file = _FILE.match(url)
                (thumbnails if _THUMBNAIL.search(url) else files if is_file else pages).append(url)
        if not pages and not files and views:
            files.append(views.pop(0))
        if not pages and not files and (self.own("isShownAt") or self.own("isShownBy")):
            self._faults.append(
                "edm:isShownAt or edm:isShownBy is not a web address: begin it with https://, or "
                'add { do = "as_link", field = "edm:isShownBy", prefix = "https://…/" }'
            )
        elif not pages and not files:
            self._faults.append(
                "edm:isShownAt or edm:isShownBy is needed, and dc:identifier has no web address: "
                f"add {_fill('edm:isShownAt', 'https://…/{@key}')}"
            )
        page, file, thumbnail = (next(iter(urls), "") for urls in (pages, files, thumbnails))
        return page, file, thumbnail, [url for url in dict.fromkeys(views) if url != file]

    def _web(self, values: Iterable[Value]) -> list[str]:
        texts = (v.text for v in values if not self.is_local(v) and (v.is_iri or " " not in v.text))
        urls = (iris.repair_iri(text) for text in texts if text[:4].lower() == "http")
        return [url for url in urls if url and iris.is_web_link(url) and not _ODD_PORT.match(url)]


def element(name: str, value: Value) -> str:
    if value.is_iri:
        return f'<{name} rdf:resource="{xml_text(value.text)}"/>'
    language = f' xml:lang="{value.language}"' if value.language else ""
    return f"<{name}{language}>{xml_text(value.text)}</{name}>"
