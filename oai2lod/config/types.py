"""Kinds of value that settings take."""

import math
import re
from pathlib import Path
from typing import Annotated, Any, TypeVar
from urllib.parse import urlsplit

from pydantic import AfterValidator, BeforeValidator, ValidationInfo

from oai2lod.config.files import resolve_path, watch
from oai2lod.config.settings import suggestion
from oai2lod.iris import is_valid
from oai2lod.namespaces import LOCAL_NAME, PREFIXES, PROPERTIES, field_name
from oai2lod.row import column_key

T = TypeVar("T")

_SECONDS = {"ms": 0.001, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400, "w": 604800}
_BYTES = {"b": 1, "kb": 2**10, "mb": 2**20, "gb": 2**30}


def _quantity(value: Any, units: dict[str, Any], examples: str) -> float:
    if isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value < math.inf:
        return float(value)
    match = re.fullmatch(r"\s*(\d+(?:\.\d+)?)\s*([a-z]+)\s*", str(value).lower())
    if not match or match[2] not in units:
        raise ValueError(f'"{value}" is not understood; write it like {examples}')
    return float(match[1]) * float(units[match[2]])


def seconds(value: Any) -> float:
    return _quantity(value, _SECONDS, '"30s", "15m", "6h", "1d" or "2w"')


def _size(value: Any) -> int:
    return int(_quantity(value, _BYTES, '"500kB", "64MB" or "1GB"'))


def _existing_file(path: Path, info: ValidationInfo) -> Path:
    if not path.is_file():
        raise ValueError(f"there is no file {path}")
    watch(path, info)
    return path


def _http_url(url: str) -> str:
    url = url.strip()
    try:
        parts = urlsplit(url)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable:
        # The value is not repeated: it may hold a password.
        raise ValueError("this is not a web address; write it like https://example.org/path")
    return url


def checked_field(name: str) -> str:
    """A field's name in the spelling that Records use, if RDF/XML can write it."""
    if name.startswith(("<", "http://", "https://")):
        iri = name.removeprefix("<").removesuffix(">")
        if not is_valid(iri) or not LOCAL_NAME.fullmatch(re.split("[/#:]", iri)[-1]):
            raise ValueError(f"{name} is not an IRI whose last part starts with a letter")
        return field_name(iri)
    prefix, colon, local = name.partition(":")
    if not name.strip():
        raise ValueError("a field needs a name")
    if colon and prefix not in PREFIXES:
        raise ValueError(f'the prefix of "{name}" is unknown; {suggestion(prefix, PREFIXES)}')
    if colon and not LOCAL_NAME.fullmatch(local):
        raise ValueError(f'"{name}" needs a letter after its colon, and no spaces or signs')
    known = PROPERTIES.get(prefix, {}) if colon else {}
    if known and name not in known.values() and (prefix != "edm" or local.lower() in known):
        meant = known.get(local.lower()) or PROPERTIES["dcterms"].get(local.lower())
        hint = suggestion(name, [meant] if meant else known.values())
        raise ValueError(f'there is no field "{name}"; {hint}')
    return name if colon else column_key(name)


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


# In seconds.
Duration = Annotated[float, BeforeValidator(seconds)]
# In bytes.
Size = Annotated[int, BeforeValidator(_size)]
ConfigPath = Annotated[Path, AfterValidator(resolve_path)]
ExistingFile = Annotated[ConfigPath, AfterValidator(_existing_file)]
HttpUrl = Annotated[str, AfterValidator(_http_url)]
FieldName = Annotated[str, AfterValidator(checked_field)]
# A list, of which a single member may stand alone.
Many = Annotated[list[T], BeforeValidator(_listed)]
