"""The step itself: where in a record coordinates are found, and where their places go."""

from functools import cached_property
from itertools import count, zip_longest
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from oai2lod import iris
from oai2lod.config import Settings
from oai2lod.errors import ConfigError, RecordError
from oai2lod.namespaces import field_iri
from oai2lod.record import Fields, Record, Value
from oai2lod.steps.base import Context, Step, extend
from oai2lod.steps.geo import countries, systems
from oai2lod.steps.geo.extra import require
from oai2lod.steps.geo.placing import FLAG, Frame, Outcome, unusable
from oai2lod.steps.geo.systems import Point
from oai2lod.steps.settings import Target, Targets
from oai2lod.steps.templates import Template, TemplateText
from oai2lod.text import caseless

LAT, LONG = "wgs84_pos:lat", "wgs84_pos:long"
PLACE_FIELDS = ("dcterms:spatial", "dc:coverage")
_PLACE = Value.iri(field_iri("edm:Place"))


def _iri(text: str) -> str:
    if not iris.is_valid(text):
        raise ValueError("this is not an IRI; write it like https://sws.geonames.org/3143244/")
    return text


class Known(Settings):
    lat: float = Field(ge=-90, le=90)
    """Degrees north in WGS 84."""
    long: float = Field(ge=-180, le=180)
    """Degrees east in WGS 84."""
    iri: Annotated[str, AfterValidator(_iri)] | None = None
    """The place in a gazetteer."""


class Locate(Step):
    x: Target | None = None
    """The field with the longitude or easting."""
    y: Target | None = None
    """The field with the latitude or northing."""
    point: Target | None = None
    """The field with both in one text."""
    order: Literal["xy", "yx"] | None = None
    """Their order in one text. By default degrees are "yx", latitude first, and grids "xy"."""
    crs: TemplateText | None = None
    """Their system, such as "EPSG:25833" or "{system}". By default WGS 84."""
    country: TemplateText | None = None
    """The country that they should lie in, such as "NO" or "{country}"."""
    label: Targets | None = None
    """The fields that make up the place's name, the smallest part first."""
    places: dict[str, Known] = Field(default_factory=dict)
    """Names of places, each with the coordinates that it gets."""
    field: Targets = Field(default=list(PLACE_FIELDS))
    """The field, or several, with the names to look up in `places`."""
    to: Target = "dcterms:spatial"
    """The field that gets the places."""

    @field_validator("crs")
    @classmethod
    def _is_a_system(cls, crs: Template) -> Template:
        try:
            if crs.fields:
                require("pyproj", "converting coordinates")
            elif systems.named(crs.texts[0]) is None:
                raise ValueError('no such system is known; give its code, as in "EPSG:25833"')
        except ConfigError as error:
            raise ValueError(str(error)) from None
        return crs

    @field_validator("country")
    @classmethod
    def _is_a_country(cls, country: Template) -> Template:
        try:
            require("tzfpy", "checking the country of a point")
        except ConfigError as error:
            raise ValueError(str(error)) from None
        if not country.fields and countries.code_of(country.texts[0]) is None:
            raise ValueError('no such country is known; write "NO", or a field like "{country}"')
        return country

    @model_validator(mode="after")
    def _has_both_axes(self) -> Self:
        if bool(self.x) != bool(self.y) or (self.x and self.x == self.y):
            raise ValueError("x and y name a field each; for both in one field, use point")
        return self

    def apply(self, record: Record, context: Context) -> None:
        try:
            for node in record.nodes.values():
                self._mend(node, record, context)
            self._add_own(record, context)
        except ConfigError as error:
            raise RecordError(str(error)) from error
        if self.places:
            self._add_known(record)

    def _mend(self, node: Fields, record: Record, context: Context) -> None:
        """A place from the mapping: in WGS 84 already, or with the working fields x, y and crs."""
        x, y, lat, long, crs, country = (
            node[name][0].text if name in node else ""
            for name in ("x", "y", LAT, LONG, "crs", "country")
        )
        is_converted = not (x or y)
        if is_converted:
            if not (lat or long) or not (country or self.country):
                return
            x, y, crs = long, lat, "EPSG:4326"
        # The setting stands in for a system that the place names wrongly, or not at all.
        for system in [crs, ""] if crs and self.crs and not is_converted else [crs]:
            frame = self._frame(system, country, record, context)
            outcome = frame.of_two(x, y) if isinstance(frame, Frame) else frame
            if outcome.point:
                break
        point = _told(outcome, f"x {x}, y {y} {crs}".strip(), record, context)
        before = node.get("skos:prefLabel")
        for name in (LAT, LONG, "x", "y", "crs"):
            node.pop(name, None)
        if point:
            # A place without a name is called by its coordinates, which may just have changed.
            names = before if before and before != [Value(f"{lat}, {long}")] else None
            node.update(_place(point, names))

    def _add_own(self, record: Record, context: Context) -> None:
        parts = [value for name in self.label or () for value in record.values(name)]
        names = _label(parts, record)
        columns = (record.texts(name) if name else [] for name in (self.x, self.y))
        pairs = list(zip_longest(*columns, fillvalue=""))
        texts = [v.text for v in record.values(self.point) if _is_point(v)] if self.point else []
        if pairs or texts:
            frame = self._frame("", "", record, context)
            if not isinstance(frame, Frame):
                found = [(frame, _filled(self.crs, record) if self.crs else "")]
            elif len(pairs) > 1 and not all(map(all, pairs)):
                found = [(unusable("x and y differ in their number of values"), "")]
            else:
                found = [(frame.of_two(x, y), f"x {x}, y {y}") for x, y in pairs]
                found += [(frame.of_one(text), text) for text in texts]
            points = [_told(outcome, text, record, context) for outcome, text in found]
            for point in dict.fromkeys(filter(None, points)):
                self._attach(record, _place(point, names))
        extend(record.fields, self.to, names)

    @cached_property
    def _known(self) -> dict[str, Known]:
        return {caseless(name): known for name, known in self.places.items()}

    def _add_known(self, record: Record) -> None:
        values = [value for name in self.field for value in record.values(name)]
        # Nodes first: the mappings give a place as text and as a node, and it needs only one.
        done: set[str] = set()
        for value in sorted(values, key=lambda value: not value.is_iri):
            label = record.label(value)
            known = self._known.get(key := caseless(label))
            if known is None or key in done:
                continue
            done.add(key)
            node = record.nodes.get(value.text) if value.is_iri else None
            place = _place(Point(known.lat, known.long), [Value(label, value.language)])
            if known.iri:
                place["owl:sameAs"] = [Value.iri(known.iri)]
            if node is None:
                self._attach(record, place)
            elif LAT not in node:
                node.update(place | node)

    def _attach(self, record: Record, place: Fields) -> None:
        names = (f"#place-{number}" for number in count(1))
        iri = next(name for name in names if record.nodes.get(name, place) == place)
        record.nodes[iri] = place
        extend(record.fields, self.to, [Value.iri(iri)])

    def _frame(self, crs: str, country: str, record: Record, context: Context) -> Frame | Outcome:
        """What a place says about itself comes before the settings."""
        crs = crs or (_filled(self.crs, record) if self.crs else "EPSG:4326")
        system = systems.named(crs) if crs else None
        if system is None:
            return unusable(f"their system is {'not known by that name' if crs else 'not named'}")
        country = country or (_filled(self.country, record) if self.country else "")
        code = countries.code_of(country) if country else None
        if country and not code:
            context.note("a country is not known, so its points were not checked", record, country)
        return Frame(system, code, self.order)


def _is_point(value: Value) -> bool:
    """A field of places may hold names and links beside the points."""
    if value.is_iri:
        return value.text.lower().startswith("geo:")
    return any(map(str.isdigit, value.text))


def _filled(template: Template, record: Record) -> str:
    return next((value.text for value in template.fill(record, Context(), None)), "")


def _told(outcome: Outcome, text: str, record: Record, context: Context) -> Point | None:
    if outcome.note:
        context.note(outcome.note, record, text)
    if outcome.flag:
        extend(record.fields, FLAG, [Value(outcome.flag)])
    return outcome.point


def _label(parts: list[Value], record: Record) -> list[Value]:
    """Oslo is a town and a county, and is said once."""
    texts: dict[str, str] = {}
    for part in parts:
        texts.setdefault(caseless(record.label(part)), record.label(part).strip(" ,"))
    languages = {part.language for part in parts}
    text = ", ".join(filter(None, texts.values()))
    return [Value(text, languages.pop() if len(languages) == 1 else "")] if text else []


def _place(point: Point, names: list[Value] | None) -> Fields:
    # Six decimals are a hand's breadth. Adding 0.0 drops the sign of a negative zero.
    lat, long = (f"{round(each, 6) + 0.0:.6f}".rstrip("0").rstrip(".") for each in point)
    return {
        "rdf:type": [_PLACE],
        "skos:prefLabel": list(names or [Value(f"{lat}, {long}")]),
        LAT: [Value(lat)],
        LONG: [Value(long)],
    }
