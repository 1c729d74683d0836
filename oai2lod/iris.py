"""Making, checking and repairing IRIs, identifiers, set specs and language tags.

Our own IRIs are kept relative: `resource/item/…` to the base URL, and `#…` to the item.
"""

import re
from functools import lru_cache
from urllib.parse import quote

from pyoxigraph import Literal, NamedNode

# Stands for the base URL where stylesheets and formats need an absolute IRI.
PLACEHOLDER_BASE = "http://oai2lod.invalid/"
# Stands for it in finished XML and N-Triples, neither of which can hold this character.
ANY_BASE = "\0"

ITEM_PATH = "resource/item/"
SET_PATH = "resource/set/"
NODE_PATH = "resource/node/"
SET_SPEC = re.compile(r"[A-Za-z0-9\-_.!~*'()]+(:[A-Za-z0-9\-_.!~*'()]+)*")

_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
_URL = re.compile(r"(?i)((?:https?|ftp)://[^/?#\s]+)([^?#]*)(.*)", re.DOTALL)
_PLAIN_URL = re.compile(r"https?://[a-z0-9.-]++(?::\d++)?(?:/(?!\.)[\w.~:=&?+-]*+)*+", re.ASCII)
_DOT_SEGMENT = re.compile(r"(?:^|/)\.\.?(?:/|$)")
_PLAIN_PATH = re.compile(r"[A-Za-z0-9:/_.~-]*")
_UNSAFE = re.compile(r"%(?![0-9A-Fa-f]{2})|[^\w%/?#:@!$&'()*+,;=.~-]")
_WIDE_SPACE = re.compile(r"[^\S\x00-\x7f]")
_NOT_IN_SPEC = re.compile(r"[^A-Za-z0-9\-_.!~*'()]")


def path_segment(identifier: str) -> str:
    """An identifier as the end of a URL path, which no client will rewrite on the way."""
    encoded = identifier if _PLAIN_PATH.fullmatch(identifier) else quote(identifier, safe=":/")
    # Clients resolve `/../` even when its dots are encoded, so the slashes have to go.
    return (
        encoded.replace("/", "%2F") if "/" in encoded and _DOT_SEGMENT.search(encoded) else encoded
    )


@lru_cache(maxsize=4096)
def item_iri(identifier: str) -> str:
    return ITEM_PATH + path_segment(identifier)


def set_iri(spec: str) -> str:
    return SET_PATH + path_segment(spec)


def mint_identifier(repository_id: str, source: str, key: str) -> str:
    """An identifier in the oai-identifier scheme, which allows only URI characters."""
    return f"oai:{repository_id}:{source}/" + quote(key, safe=";/?:@&=+$,!*'()")


def is_absolute(iri: str) -> bool:
    return _SCHEME.match(iri) is not None


def absolute(iri: str, base: str, item: str = "") -> str:
    """Resolve a stored IRI, given the base URL and the absolute IRI of its item."""
    if iri.startswith("#"):
        return item + iri
    return iri if is_absolute(iri) else base + iri


def is_web_link(iri: str) -> bool:
    """Whether a browser may be sent there."""
    return _URL.match(iri) is not None


def is_valid(iri: str) -> bool:
    try:
        NamedNode(iri)
    except ValueError:
        return False
    return True


def is_plain_url(text: str) -> bool:
    """True for most URLs, and only for those that need no repair."""
    return _PLAIN_URL.fullmatch(text) is not None


def repair_iri(text: str) -> str | None:
    """The valid absolute IRI that `text` means, or None if it is not one."""
    if is_plain_url(text):
        return text
    # An IRI may hold a no-break space, but not every RDF parser knows that.
    text = _WIDE_SPACE.sub(_percent_encoded, text.strip())
    url = _URL.fullmatch(text)
    if url is None:
        return text if is_valid(text) and not text.endswith((":", "://")) else None
    site, path, rest = url.groups()
    if "/." in path:
        path = _without_dot_segments(path)
    if is_valid(iri := site + path + rest):
        return iri
    if "\n" in text or not (path + rest).startswith(("/", "?", "#")):
        return None
    before, mark, fragment = _UNSAFE.sub(_percent_encoded, path + rest).partition("#")
    iri = site + before + mark + fragment.replace("#", "%23")
    return iri if is_valid(iri) else None


def _percent_encoded(match: re.Match[str]) -> str:
    return quote(match[0], safe="", errors="replace")


def _without_dot_segments(path: str) -> str:
    """Some RDF parsers resolve these and some do not, so they would read different graphs."""
    kept: list[str] = []
    segments = path.split("/")[1:]
    for segment in segments:
        if segment == "..":
            del kept[-1:]
        elif segment != ".":
            kept.append(segment)
    if segments[-1] in (".", ".."):
        kept.append("")
    return "/" + "/".join(kept)


@lru_cache(maxsize=1024)
def repair_language(tag: str) -> str:
    """The well-formed language tag that `tag` means (`en_US.UTF-8` is `en-US`), or ""."""
    tag = re.sub(r"\.(?:utf|iso).*|@.*", "", tag.strip(), flags=re.I).replace("_", "-").strip("-")
    try:
        Literal("", language=tag)
    except ValueError:
        return ""
    return tag


@lru_cache(maxsize=4096)
def source_set(source: str, spec: str) -> str:
    """Our spec for a source's own set. What OAI-PMH forbids in one is written `~XX`."""

    def escaped(match: re.Match[str]) -> str:
        return "".join(f"~{byte:02X}" for byte in match[0].encode(errors="replace"))

    return ":".join([source, *(_NOT_IN_SPEC.sub(escaped, part) or "~" for part in spec.split(":"))])


@lru_cache(maxsize=4096)
def with_ancestors(specs: tuple[str, ...]) -> tuple[str, ...]:
    """These sets and every set above them, parents first."""
    found: dict[str, None] = {}
    for spec in specs:
        parts = spec.split(":")
        found.update((":".join(parts[:end]), None) for end in range(1, len(parts) + 1))
    return tuple(found)
