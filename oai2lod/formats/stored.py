"""A record in a format of `/oai` as it is stored, which serves any base URL."""

from functools import partial

from oai2lod.config.plugins import is_foreign
from oai2lod.formats import foreign
from oai2lod.formats.base import Format
from oai2lod.iris import ANY_BASE, PLACEHOLDER_BASE
from oai2lod.record import Record, from_stored, to_stored

_PLACEHOLDER, _ANY = PLACEHOLDER_BASE.encode(), ANY_BASE.encode()


def quotes_placeholder(identifier: str, body: bytes) -> bool:
    """Whether a stored record has text that would be taken for the base URL."""
    return _PLACEHOLDER in body or PLACEHOLDER_BASE in identifier


def rendered(format: Format, record: Record, is_quoting: bool) -> bytes:
    """With ANY_BASE for the base URL, and for nothing else. Raises NotOffered."""
    if not is_quoting:
        render = partial(foreign.rendered, format) if is_foreign(format) else format.render
        return render(record, PLACEHOLDER_BASE).replace(_PLACEHOLDER, _ANY)
    # While the format runs, the record's own text goes by a name that it has nowhere.
    body, disguise = to_stored(record), f"{PLACEHOLDER_BASE[:-1]}x/"
    while disguise.encode() in body or disguise in record.identifier:
        disguise = f"{disguise[:-1]}x/"
    identifier = record.identifier.replace(PLACEHOLDER_BASE, disguise)
    body = body.replace(_PLACEHOLDER, disguise.encode())
    payload = rendered(format, from_stored(body, identifier, record.source), False)
    return payload.replace(disguise.encode(), _PLACEHOLDER)
