"""Reading a package's manifest, and saying all that is wrong with it."""

import re
import time
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import NamedTuple

from lxml import etree

from oai2lod.config import suggestion
from oai2lod.record import SetInfo

NAME = "manifest.xml"
PARTS = ("native", "mapped", "xslt")
_LEVELS = ("provider", "collection", "id")
_TITLES = ("provider-name", "collection-name", "name")
_PACKAGE_ATTRIBUTES = (*_LEVELS, *_TITLES, "created", "xslt")
_ITEM_ATTRIBUTES = ("id", *PARTS, "deleted")
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,99}")
_LONGEST_ID = 500
# A provider's clock and time zone may be this far ahead of ours.
_SKEW = 2 * 86400


class Listed(NamedTuple):
    """An item of the manifest. One without files is a deletion."""

    id: str
    native: str = ""
    mapped: str = ""
    xslt: str = ""


@dataclass(slots=True)
class Manifest:
    provider: str
    collection: str
    id: str
    # `YYYY-MM-DDThh:mm:ssZ`
    created: str
    titles: tuple[str, ...]
    items: list[Listed] = field(default_factory=list)

    @property
    def spec(self) -> str:
        return f"{self.provider}:{self.collection}:{self.id}"

    def key(self, item: Listed) -> str:
        return f"{self.provider}/{item.id}"

    def sets(self) -> list[SetInfo]:
        """Those that it gives a name."""
        levels = self.spec.split(":")
        return [
            SetInfo(":".join(levels[:n]), name) for n, name in enumerate(self.titles, 1) if name
        ]


def read(root: etree._Element, problems: list[str]) -> Manifest | None:
    if root.tag != "package":
        problems.append(f"{NAME}: its root must be <package>, in no namespace, not <{root.tag!s}>")
        return None
    found = _unknown(root, _PACKAGE_ATTRIBUTES)
    for level in _LEVELS:
        if not _NAME.fullmatch(root.get(level, "")):
            found.append(
                f'<package> needs {level}="…", of up to 100 letters without accents,'
                " digits, - _ and ."
            )
    provider, collection, own = (root.get(level, "") for level in _LEVELS)
    titles = tuple(root.get(title, "").strip() for title in _TITLES)
    manifest = Manifest(provider, collection, own, _created(root, found), titles)
    problems += [f"{NAME}: {problem}" for problem in found]
    lines: dict[str, int | None] = {}
    for element in root.iterchildren(etree.Element):
        found = []
        if item := _item(element, root.get("xslt", ""), found):
            if item.id in lines:
                found.append(f'the id "{item.id}" is on line {lines[item.id]} too')
            lines.setdefault(item.id, element.sourceline)
            manifest.items.append(item)
        problems += [f"{NAME}, line {element.sourceline}: {problem}" for problem in found]
    if root.find("item") is None:
        problems.append(f"{NAME}: it lists no <item>")
    return manifest


def _unknown(element: etree._Element, known: tuple[str, ...]) -> list[str]:
    return [
        f'<{element.tag!s}> has no attribute "{name}"; {suggestion(name, known)}'
        for name in element.attrib
        if name not in known and not name.startswith("{")
    ]


def _created(root: etree._Element, problems: list[str]) -> str:
    try:
        moment = datetime.fromisoformat(root.get("created", ""))
        moment = moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        problems.append('<package> needs created="…", such as 2025-03-01 or 2025-03-01T14:30:00Z')
        return ""
    if moment.timestamp() > time.time() + _SKEW:
        problems.append("`created` is in the future, so no later package could replace this one")
    return moment.isoformat(timespec="seconds").replace("+00:00", "Z")


def _item(element: etree._Element, xslt: str, problems: list[str]) -> Listed | None:
    if element.tag != "item":
        problems.append(f"<package> holds only <item>, not <{element.tag!s}>")
        return None
    problems += _unknown(element, _ITEM_ATTRIBUTES)
    own = element.get("id", "")
    if not (0 < len(own) <= _LONGEST_ID and own.isprintable() and " " not in own):
        problems.append(
            f'the id "{own[:80]}" is not valid; it needs 1 to {_LONGEST_ID} characters, no spaces'
        )
    deleted = element.get("deleted", "false")
    if deleted not in ("true", "false"):
        problems.append('`deleted` must be "true" or "false"')
    if deleted == "true":
        if any(map(element.get, PARTS)):
            problems.append(f'the item "{own}" is deleted, so it cannot have files')
        return Listed(own)
    item = Listed(
        own, element.get("native", ""), element.get("mapped", ""), element.get("xslt", xslt)
    )
    problems += [f'the item "{own}" needs {p}="FILE"' for p in PARTS if not getattr(item, p)]
    return item
