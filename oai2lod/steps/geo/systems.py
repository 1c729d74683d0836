"""Coordinate reference systems, and the way from each to WGS 84."""

import math
import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from oai2lod.steps.geo.extra import require

_WGS84 = re.compile(r"(?i)(?:.*\b)?(?:WGS[ _-]?(?:19)?84|CRS:?84)")
_EPSG = re.compile(r"(?i)(?:.*epsg(?:\.io|\.xml)?\W*(?:[\d.]+[:/])?)?(\d{4,5})/?")
# In degrees. Countries use a grid well past its area: UTM zone 33 serves all of Norway.
_WIDER, _TALLER = 15, 5


class Point(NamedTuple):
    lat: float
    long: float


class System(NamedTuple):
    is_angular: bool
    # From x (east) and y (north) to longitude and latitude.
    transform: Callable[[float, float], tuple[float, float]]
    # West, south, east, north.
    area: tuple[float, float, float, float] = (-180, -90, 180, 90)

    def point(self, x: float, y: float) -> Point | None:
        long, lat = self.transform(x, y)
        return Point(lat, long) if abs(lat) <= 90 and abs(long) <= 180 else None

    def covers(self, point: Point) -> bool:
        west, south, east, north = self.area
        width = east - west if east >= west else east - west + 360
        is_between = (point.long - west + _WIDER) % 360 <= width + 2 * _WIDER
        return is_between and south - _TALLER <= point.lat <= north + _TALLER


WGS84 = System(True, lambda x, y: (x, y))


@lru_cache(maxsize=256)
def named(name: str) -> System | None:
    """By its EPSG code in any usual spelling, or its name there. Raises ConfigError."""
    name = name.strip()
    code = _EPSG.fullmatch(name)
    if _WGS84.fullmatch(name) or (code and code[1] == "4326"):
        return WGS84
    require("pyproj", "converting coordinates")
    # Only a code reaches PROJ: its own definitions can name files, and the name may be harvested.
    return _from_epsg(code[1] if code else _codes().get(_key(name), ""))


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


@lru_cache(maxsize=1)
def _codes() -> dict[str, str]:
    from pyproj.database import query_crs_info
    from pyproj.enums import PJType

    kinds = [PJType.GEOGRAPHIC_2D_CRS, PJType.PROJECTED_CRS]
    return {_key(info.name): info.code for info in query_crs_info("EPSG", kinds)}


def _from_epsg(code: str) -> System | None:
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    try:
        crs = CRS.from_authority("EPSG", code)
        if not (crs.is_geographic or crs.is_projected):
            return None
        transformer = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except ProjError:
        return None
    is_angular = crs.is_geographic
    area = crs.area_of_use.bounds if crs.area_of_use else WGS84.area

    def transform(x: float, y: float) -> tuple[float, float]:
        long, lat = transformer.transform(x, y)
        # A digit too many can lead round the globe, and back into the right country.
        back = transformer.transform(long, lat, direction="INVERSE")
        is_sound = math.dist(back, (x, y)) < (1 if is_angular else 1000)
        return (long, lat) if is_sound else (math.inf, math.inf)

    return System(is_angular, transform, area)
