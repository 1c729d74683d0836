"""How well a record is placed on the map."""

from collections.abc import Iterator

from oai2lod.record import Fields, Record
from oai2lod.steps.geo.placing import FLAG
from oai2lod.steps.geo.step import LAT, LONG, PLACE_FIELDS

# Columns that hold coordinates, as x and y.
_COLUMNS = [
    *((x, y) for x in ("longitude", "long", "lon", "lng") for y in ("latitude", "lat")),
    *(("x", "y"), ("easting", "northing"), ("east", "north")),
]
_LONGEST_NAME = 120
# Two decimals of a degree are about a kilometre.
_COARSE = 2


def points(record: Record) -> list[tuple[str, str]]:
    described = (record.fields, *record.nodes.values())
    return [(each[LAT][0].text, each[LONG][0].text) for each in described if _is_located(each)]


def _is_located(node: Fields) -> bool:
    return LAT in node and LONG in node


def unlocated(record: Record) -> set[str]:
    """The names of places in a record that has no coordinates. Dates are coverage too."""
    if points(record):
        return set()
    values = (value for name in PLACE_FIELDS for value in record.values(name))
    labels = (record.label(v) for v in values if not v.is_iri or record.label(v) != v.text)
    return {text for text in labels if text[:1].isalpha() and len(text) <= _LONGEST_NAME}


def columns(record: Record) -> tuple[str, str] | None:
    return next(((x, y) for x, y in _COLUMNS if x in record.fields and y in record.fields), None)


def marks(record: Record) -> Iterator[str]:
    flags = record.texts(FLAG)
    yield from (f"place:{flag}" for flag in flags)
    if located := points(record):
        yield "place:located"
        if any(all(len(c.partition(".")[2]) <= _COARSE for c in point) for point in located):
            yield "place:coarse"
        if any(not "".join(point).strip("+-0.") for point in located):
            yield "place:unusable"
    elif unlocated(record):
        yield "place:named"
    if not (located or flags) and (
        columns(record) or any("x" in node or "y" in node for node in record.nodes.values())
    ):
        yield "place:unconverted"
