"""A SKOS file, read once and indexed by its labels."""

import codecs
import gzip
import zlib
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import IO, Any, cast

import pyoxigraph
from pyoxigraph import Literal, NamedNode, RdfFormat

from oai2lod.namespaces import PREFIXES, field_name
from oai2lod.record import Fields, Record, Value, from_stored, to_stored
from oai2lod.steps.base import extend
from oai2lod.text import caseless, fold

_XL = "http://www.w3.org/2008/05/skos-xl#"
_SYNTAXES = {"owl": RdfFormat.RDF_XML, "skos": RdfFormat.RDF_XML}
_OTHER_LABELS = ("skos:altLabel", "skos:hiddenLabel")
_SAME = ("skos:exactMatch", "owl:sameAs")
# What is worth attaching to a record. Narrower concepts are not: there may be thousands.
_KEPT = {
    *("rdf:type", "skos:prefLabel", *_OTHER_LABELS, *_SAME, "skos:notation", "skos:note"),
    *("skos:broader", "skos:related", "skos:closeMatch", "skos:broadMatch", "skos:inScheme"),
    *("wgs84_pos:lat", "wgs84_pos:long", "wgs84_pos:alt", "edm:begin", "edm:end"),
    *("dcterms:isPartOf", "foaf:name", "rdfs:label"),
}
_RENAMED = {
    "skos:definition": "skos:note",
    "skos:scopeNote": "skos:note",
    "schema:birthDate": "rdaGr2:dateOfBirth",
    "schema:deathDate": "rdaGr2:dateOfDeath",
    "schema:latitude": "wgs84_pos:lat",
    "schema:longitude": "wgs84_pos:long",
    **{f"<{_XL}{name}>": f"skos:{name}" for name in ("prefLabel", "altLabel", "hiddenLabel")},
}


def pack(path: Path) -> bytes:
    """The file's entities in a form that is quick to send to a worker. Raises ValueError."""
    entities: dict[str, Fields] = defaultdict(dict)
    forms: dict[str, Value] = {}
    retired = set()
    for subject, predicate, term, _ in _quads(path):
        name = field_name(predicate.value)
        name = _RENAMED.get(name, name)
        if name == f"<{_XL}literalForm>":
            forms[subject.value] = _value(term)
        elif name == "owl:deprecated" and term.value in ("true", "1"):
            retired.add(subject.value)
        elif (
            isinstance(subject, NamedNode)
            and (name in _KEPT or name.startswith("rdaGr2:"))
            and (isinstance(term, Literal | NamedNode) or name.endswith("Label"))
        ):
            entities[subject.value].setdefault(name, []).append(_value(term))
    nodes = {
        iri: node
        for iri in sorted(entities.keys() - retired - forms.keys())
        if (node := _described(entities[iri], forms))
    }
    if not nodes:
        raise ValueError(f"{path} describes nothing that has an IRI and a skos:prefLabel")
    return zlib.compress(to_stored(Record(nodes=nodes)), 1)


def _quads(path: Path) -> Iterator[Any]:
    extension = Path(path.name.lower().removesuffix(".gz")).suffix[1:]
    syntax = _SYNTAXES.get(extension) or RdfFormat.from_extension(extension)
    if syntax is None:
        raise ValueError(f"{path} should end in .ttl, .rdf, .nt or .jsonld, to tell its syntax")
    try:
        with gzip.open(path) if path.suffix.lower() == ".gz" else path.open("rb") as file:
            # Editors on Windows write a byte order mark, which Oxigraph refuses.
            if file.read(len(codecs.BOM_UTF8)) != codecs.BOM_UTF8:
                file.seek(0)
            yield from pyoxigraph.parse(cast("IO[bytes]", file), syntax)
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError(f"cannot read {path}: {getattr(error, 'strerror', 0) or error}") from error
    except SyntaxError as error:
        raise ValueError(f"{path} is not valid {syntax.name}: {error.msg}") from error


def _value(term: Any) -> Value:
    if not isinstance(term, Literal):
        return Value.iri(term.value)
    plain = term.language or term.datatype.value == PREFIXES["xsd"] + "string"
    return Value(term.value.strip(), term.language or "", "" if plain else term.datatype.value)


def _described(stated: Fields, forms: dict[str, Value]) -> Fields | None:
    if Value.iri(PREFIXES["skos"] + "ConceptScheme") in stated.get("rdf:type", ()):
        return None
    if "skos:prefLabel" not in stated:
        stated["skos:prefLabel"] = stated.pop("rdfs:label", []) or stated.get("foaf:name", [])
    node: Fields = {}
    for name in sorted(stated):
        values = stated[name]
        if name.endswith("Label"):
            values = [forms.get(v.text, Value("")) if v.is_iri else v for v in values]
        extend(node, name, values)
    return node if "skos:prefLabel" in node else None


def _key(text: str) -> str:
    """MARC ends a heading with a full stop, and spaces its dashes as it pleases."""
    return caseless(text).rstrip(" .,;").replace(" -- ", "--")


class Vocabulary:
    def __init__(self, packed: bytes) -> None:
        self.nodes = from_stored(zlib.decompress(packed)).nodes
        # From the surest kind of match to the least sure: key to (IRI, language of the label).
        self._indexes: list[dict[str, list[tuple[str, str]]]] = [{}, {}, {}, {}]
        for iri, node in self.nodes.items():
            for rank, names in enumerate((("skos:prefLabel",), _OTHER_LABELS), 1):
                for label in (label for name in names for label in node.get(name, ())):
                    entry, key = (iri, primary(label.language)), _key(label.text)
                    self._indexes[rank].setdefault(key, []).append(entry)
                    self._indexes[3].setdefault(fold(key), []).append(entry)
            for same in (value for name in _SAME for value in node.get(name, ())):
                self._indexes[0].setdefault(_key(same.text), []).append((iri, ""))

    def matches(self, value: Value) -> set[str]:
        """The IRIs that a value can mean. Labels in its own language are tried first."""
        if value.text in self.nodes:
            return {value.text}
        key, language = _key(value.text), primary(value.language)
        keys = (key, key, key, fold(key))
        tiers = [index.get(key, []) for index, key in zip(self._indexes, keys, strict=True)]
        own = [[entry for entry in tier if entry[1] == language] for tier in tiers if language]
        return {iri for iri, _ in next(filter(None, (*own, *tiers)), ())}


def primary(tag: str) -> str:
    return tag.partition("-")[0].lower()


unpack = lru_cache(maxsize=8)(Vocabulary)
