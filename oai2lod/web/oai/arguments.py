"""What an OAI-PMH request may say, resumption tokens included."""

import base64
import re
import zlib
from datetime import UTC, datetime
from typing import Any, NamedTuple

import orjson

from oai2lod import iris
from oai2lod.web.site import form_pairs

TOKEN = "resumptionToken"
_LISTING = (("metadataPrefix",), ("from", "until", "set", TOKEN))
# The required and the optional arguments.
_ALLOWED: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "Identify": ((), ()),
    "ListMetadataFormats": ((), ("identifier",)),
    "ListSets": ((), (TOKEN,)),
    "GetRecord": (("identifier", "metadataPrefix"), ()),
    "ListIdentifiers": _LISTING,
    "ListRecords": _LISTING,
}
_DATE = re.compile(r"\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\dZ)?", re.ASCII)


class OaiError(Exception):
    def __init__(self, code: str, message: str) -> None:
        self.code, self.message = code, message


def _bad(message: str) -> OaiError:
    return OaiError("badArgument", message)


def checked(encoded: bytes) -> dict[str, str]:
    """The arguments of a query string or form. Raises badVerb and badArgument."""
    try:
        pairs = form_pairs(encoded)
    except UnicodeDecodeError:
        raise _bad("The request is not in UTF-8.") from None
    verbs = [value for name, value in pairs if name == "verb"]
    if len(verbs) != 1 or verbs[0] not in _ALLOWED:
        raise OaiError("badVerb", f"Give exactly one verb, one of {', '.join(_ALLOWED)}.")
    arguments = dict(pairs)
    required, optional = _ALLOWED[verbs[0]]
    if len(arguments) < len(pairs):
        raise _bad("An argument is repeated.")
    for name, value in arguments.items():
        if name not in ("verb", *required, *optional):
            raise _bad(f"{verbs[0]} has no argument {name[:80]}.")
        if not value:
            raise _bad(f"{name} is empty.")
    if TOKEN in arguments:
        if len(arguments) > 2:
            raise _bad(f"{TOKEN} goes with no other argument.")
    elif missing := [name for name in required if name not in arguments]:
        raise _bad(f"{verbs[0]} needs {' and '.join(missing)}.")
    for name in ("set", "metadataPrefix"):
        value = arguments.get(name, "x")
        if not iris.SET_SPEC.fullmatch(value) or (name != "set" and ":" in value):
            raise _bad(f"{name} has characters that the protocol does not allow.")
    period(arguments)
    return arguments


def echoed(arguments: dict[str, str]) -> dict[str, str]:
    """Without an identifier that is no URI, which would make the reply invalid."""
    identifier = arguments.get("identifier", "x")
    if iris.is_valid(identifier) or re.fullmatch(r"[\w./-]+", identifier):
        return arguments
    return {name: value for name, value in arguments.items() if name != "identifier"}


def period(arguments: dict[str, str]) -> tuple[int | None, int | None]:
    """The first and last second that `from` and `until` cover."""
    since, until = (_seconds(name, arguments.get(name)) for name in ("from", "until"))
    if since is not None and until is not None:
        if len(arguments["from"]) != len(arguments["until"]):
            raise _bad("from and until have different granularities.")
        if since > until:
            raise _bad("from is later than until.")
    return since, until


def _seconds(name: str, text: str | None) -> int | None:
    if text is None:
        return None
    try:
        if not _DATE.fullmatch(text):
            raise ValueError
        moment = int(datetime.fromisoformat(text).replace(tzinfo=UTC).timestamp())
    except ValueError:
        raise _bad(f"{name} should be a date like 2020-01-31 or 2020-01-31T12:00:00Z.") from None
    return moment + 86399 if name == "until" and "T" not in text else moment


class Token(NamedTuple):
    """All that is needed to go on with a list, so it never expires and can be used again."""

    verb: str
    format: str = ""
    # For ListSets, the last set that was sent.
    spec: str = ""
    since: int | None = None
    until: int | None = None
    change: int = 0
    item: int = 0
    cursor: int = 0
    total: int = 0

    def encoded(self) -> str:
        body = orjson.dumps(tuple(self))
        signed = zlib.crc32(body).to_bytes(4) + body
        return base64.urlsafe_b64encode(signed).decode().rstrip("=")

    @classmethod
    def decoded(cls, text: str, verb: str) -> "Token":
        try:
            token = cls(*orjson.loads(base64.urlsafe_b64decode(text + "===")[4:]))
            if token.verb == verb and token.encoded() == text and _is_sound(token):
                return token
        except (ValueError, TypeError):
            pass
        raise OaiError("badResumptionToken", f"This is not a token that we gave out for {verb}.")


def _is_sound(token: tuple[Any, ...]) -> bool:
    numbers = [*(n for n in token[3:5] if n is not None), *token[5:]]
    return (
        all(isinstance(text, str) for text in token[:3])
        and all(type(number) is int and abs(number) < 2**60 for number in numbers)
        and min(token[5:]) >= 0
    )
