"""Where an item and its neighbours lie, as positions on a small chart with rings of distance."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from oai2lod.archive.facets import Point
from oai2lod.archive.finder import Neighbour
from oai2lod.archive.search import NEAR_KM

# In the units of the chart, whose centre is 0, 0.
RADIUS = 130
_APART = 17
_REACHES_KM = (0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, NEAR_KM)


class Mark(NamedTuple):
    x: float
    y: float
    # Where its number stands, moved aside if another is in the way.
    label_x: float
    label_y: float


class Plot(NamedTuple):
    centre: Point
    # The distance of the outer ring.
    km: float
    marks: list[Mark]


def plot(centre: Point, neighbours: Sequence[Neighbour]) -> Plot:
    """Distances and bearings from the centre are true, at the poles and the date line too."""
    farthest = max((each.km for each in neighbours), default=NEAR_KM)
    km = next(reach for reach in _REACHES_KM if reach >= farthest)
    marks, taken = [], [0j]
    for each in neighbours:
        bearing = _bearing(centre, each.point)
        spot = complex(math.sin(bearing), -math.cos(bearing)) * each.km / km * RADIUS
        spiral = (spot + 3 * math.sqrt(n) * 1j ** (n * 1.528) for n in range(10_000))
        label = next(
            place
            for place in spiral
            if abs(place) <= RADIUS + 1 and all(abs(place - other) > _APART for other in taken)
        )
        taken.append(label)
        marks.append(Mark(*(round(n, 1) for n in (spot.real, spot.imag, label.real, label.imag))))
    return Plot(centre, km, marks)


def _bearing(start: Point, end: Point) -> float:
    here, there, east = map(math.radians, (start.lat, end.lat, end.long - start.long))
    north = math.cos(here) * math.sin(there) - math.sin(here) * math.cos(there) * math.cos(east)
    return math.atan2(math.sin(east) * math.cos(there), north)


def distance(km: float) -> str:
    return f"{km * 1000:.0f} m" if km < 0.9995 else f"{round(km, 1):g} km"


def degrees(point: Point) -> str:
    lat, long = (f"{abs(n):.5f}".rstrip("0").rstrip(".") for n in point[:2])
    return f"{lat}° {'NS'[point.lat < 0]}, {long}° {'EW'[point.long < 0]}"
