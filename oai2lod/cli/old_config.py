"""Reading a config of the OAI2LOD Server of 2008, and noting what is never asked for."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from pyoxigraph import Literal, NamedNode, RdfFormat, parse

from oai2lod.errors import ConfigError
from oai2lod.namespaces import PREFIXES, field_name

NAMESPACE = "http://www.mediaspaces.info/vocab/oai2lod-server-config.rdf#"
_TYPE = PREFIXES["rdf"] + "type"
_LARGEST = 2**20
_LOGIN = re.compile(r"(?<=://)[^/\s]*@|\?[^\s>]*")


def is_old_config(path: Path) -> bool:
    if path.suffix.lower() == ".n3":
        return True
    if path.suffix.lower() not in (".ttl", ".rdf") or not path.is_file():
        return False
    return path.stat().st_size <= _LARGEST and NAMESPACE.encode() in _bytes(path)


@dataclass
class Described:
    """One subject of the file. Terms of the config's own vocabulary go by their local names."""

    name: str
    kinds: list[str] = field(default_factory=list)
    values: dict[str, list[str]] = field(default_factory=dict)
    # How many of each property's values were asked for.
    taken: dict[str, int] = field(default_factory=dict)

    def take_all(self, key: str) -> list[str]:
        self.taken[key] = len(self.values.get(key, []))
        return self.values.get(key, [])

    def take(self, key: str) -> str:
        """The first value, or ""."""
        self.taken[key] = 1
        return self.values.get(key, [""])[0]

    def unread(self) -> list[str]:
        return [
            f"a further {key}" if key in self.taken else key
            for key, values in self.values.items()
            if len(values) > self.taken.get(key, 0)
        ]


def read(path: Path) -> dict[str, Described]:
    """By IRI, in the order of the file. Raises ConfigError."""
    data, base = _bytes(path), path.resolve().as_uri()
    if len(data) > _LARGEST:
        raise ConfigError(f"{path} is over 1 MB, so it is no config of the OAI2LOD Server")
    syntax = RdfFormat.RDF_XML if path.suffix.lower() == ".rdf" else RdfFormat.N3
    try:
        quads = list(parse(data.decode("utf-8-sig"), syntax, base_iri=base, lenient=True))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ConfigError(f"{path}, line {line}: this is not UTF-8; save it as that") from None
    except SyntaxError as error:
        raise ConfigError(f"{path} is not {syntax.name}: {_LOGIN.sub('', error.msg)}") from None
    found: dict[str, Described] = {}
    for subject, predicate, value, _ in dict.fromkeys(quads):
        iri, text = _text(subject), _text(value)
        name = re.split("[/#]", _LOGIN.sub("", iri))[-1] if iri != base else ""
        described = found.setdefault(iri, Described(f"<{name}>"))
        if predicate.value == _TYPE:
            described.kinds.append(text.removeprefix(NAMESPACE))
        elif predicate.value.startswith(NAMESPACE):
            described.values.setdefault(predicate.value.removeprefix(NAMESPACE), []).append(text)
        else:
            described.values.setdefault(field_name(predicate.value), []).append(text)
    return found


def _text(term: object) -> str:
    return term.value.strip() if isinstance(term, NamedNode | Literal) else str(term)


def _bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(_LARGEST + 1)
    except OSError as error:
        raise ConfigError(f"cannot read {path}: {error.strerror}") from None
