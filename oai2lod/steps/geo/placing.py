"""From coordinates as they were written to a point, with whatever is doubtful about it."""

from dataclasses import dataclass
from typing import NamedTuple

from oai2lod.steps.geo import countries, notation
from oai2lod.steps.geo.notation import Pair
from oai2lod.steps.geo.systems import Point, System

# The working field in which a record is told of these.
FLAG = "place_flag"
SWAPPED, OUTSIDE, UNUSABLE = "swapped", "outside", "unusable"


class Outcome(NamedTuple):
    point: Point | None
    flag: str = ""
    note: str = ""


def unusable(why: str) -> Outcome:
    return Outcome(None, UNUSABLE, f"coordinates were left out: {why}")


_UNREAD = unusable("they cannot be read in exactly one way")


@dataclass(frozen=True)
class Frame:
    """What is known about where a point should be."""

    system: System
    country: str | None
    # Of two coordinates in one text: "xy", "yx", or None for the usual one.
    order: str | None

    def of_two(self, x: str, y: str) -> Outcome:
        if not (x and y):
            # Both may be in one field, but 59 54 is rather one angle than two.
            pair = notation.pair(x or y, self.system.is_angular)
            is_both = pair and all(each.number % 1 or each.number > 9999 for each in pair)
            return self.of_one(x or y) if is_both else unusable("one of the two is missing")
        first, second = (notation.coordinate(text, self.system.is_angular) for text in (x, y))
        return self._placed((first, second)) if first and second else _UNREAD

    def of_one(self, text: str) -> Outcome:
        is_angular = self.system.is_angular
        step = -1 if (self.order or ("yx" if is_angular else "xy")) == "yx" else 1
        if pair := notation.pair(text, is_angular):
            first, second = pair[::step]
            return self._placed((first, second))
        cuts = (cut[::step] for cut in notation.unseparated(text, is_angular))
        points = list(filter(self._fits, (self.system.point(x.number, y.number) for x, y in cuts)))
        if len(points) == 1:
            return Outcome(points[0], note="digits were cut in two at the only place that fits")
        return _UNREAD

    def _placed(self, pair: Pair) -> Outcome:
        x, y = pair[::-1] if pair[0].axis == "y" or pair[1].axis == "x" else pair
        if x.axis == "y" or y.axis == "x":
            return unusable("both are on the same axis")
        if x.number == y.number == 0:
            return unusable("0, 0 stands for no position")
        point = self.system.point(x.number, y.number)
        if self._fits(point):
            return Outcome(point)
        other = None if x.axis or y.axis else self.system.point(y.number, x.number)
        if self._fits(other):
            return Outcome(other, SWAPPED, "x and y were swapped, as they fit only that way")
        if point and self.system.covers(point):
            return Outcome(point, OUTSIDE, "a point lies outside its country")
        if self.system.is_angular and min(abs(x.number), abs(y.number)) > 360:
            return unusable('they are no degrees; name their system, as in crs = "EPSG:25833"')
        return unusable("they lie far outside the area of their system")

    def _fits(self, point: Point | None) -> bool:
        if point is None:
            return False
        if self.country:
            return countries.contains(self.country, point)
        return self.system.covers(point)
