"""Which country a name means, and whether a point lies in it."""

import math
from functools import cache, lru_cache

from oai2lod.steps import cldr
from oai2lod.steps.geo.extra import require
from oai2lod.steps.geo.systems import Point
from oai2lod.text import fold

# Names in use that the CLDR does not have.
_NAMES = {
    **dict.fromkeys(("england", "scotland", "wales", "northern ireland", "great britain"), "GB"),
    "united states of america": "US",
    "czech republic": "CZ",
    "turkey": "TR",
    "el": "GR",
    "russian federation": "RU",
    "hellas": "GR",
    "noreg": "NO",
    "holland": "NL",
    "palestine": "PS",
}
# Lands with a code of their own that a state's records call by the state's name.
_PARTS = {
    "AU": "CC CX NF",
    "CN": "HK MO",
    "DK": "FO GL",
    "FI": "AX",
    "FR": "BL GF GP MF MQ NC PF PM RE TF WF YT",
    "GB": "GG IM JE",
    "NL": "AW BQ CW SX",
    "NO": "SJ",
    "US": "AS GU MP PR UM VI",
}
# Zones that reach into a second country.
_ALSO = {"Asia/Bangkok": "VN", "Europe/Belgrade": "XK", "Asia/Jerusalem": "PS"}
# About 5 km, in degrees: borders are simplified, and old coordinates are rounded.
_TOLERANCE = 0.045


@lru_cache(maxsize=1024)
def code_of(name: str) -> str | None:
    """ISO 3166's two letters, for those, its three letters, or a name in one of 40 languages."""
    from babel.core import get_global

    name = name.strip()
    code = name.upper()
    if code in get_global("territory_zones") and code.isalpha() and code != "ZZ":
        return code
    successors = get_global("territory_aliases").get(code, ())
    if len(successors) == 1 and code.isalpha():
        return str(successors[0])
    name = fold(name).removeprefix("the ")
    return _NAMES.get(name) or cldr.country(name)


def contains(country: str, point: Point) -> bool:
    """With its coastal waters. Raises ConfigError."""
    wanted = {country, *_PARTS.get(country, "").split()}
    stretch = 1 / max(math.cos(math.radians(point.lat)), 0.1)
    return any(
        not wanted.isdisjoint(_at(point.lat + north, point.long + east * stretch))
        for north in (0, -_TOLERANCE, _TOLERANCE)
        for east in (0, -_TOLERANCE, _TOLERANCE)
    )


def _at(lat: float, long: float) -> list[str | None]:
    """Time zones end at borders, and their outlines come in a far smaller package."""
    owners = _owners()
    from tzfpy import get_tzs

    zones = get_tzs((long + 180) % 360 - 180, max(-90, min(90, lat)))
    return [table.get(zone) for zone in zones for table in (owners, _ALSO)]


@cache
def _owners() -> dict[str, str]:
    from babel.core import get_global

    require("tzfpy", "checking the country of a point")
    owners = dict(get_global("zone_territories"))
    aliases = get_global("zone_aliases")
    return {old: owners[new] for old, new in aliases.items() if new in owners} | owners
