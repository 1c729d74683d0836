"""The console's templates, on top of the site's."""

import time
from datetime import UTC, datetime, timedelta
from pathlib import Path

from babel.dates import format_timedelta
from jinja2 import ChoiceLoader, Environment, FileSystemLoader, PrefixLoader
from markupsafe import Markup
from starlette.responses import Response

from oai2lod.web.admin.visit import Visit
from oai2lod.web.labels import label_of
from oai2lod.web.site import Site

_FOLDER = Path(__file__).parent


def environment(site: Site) -> Environment:
    ours = PrefixLoader({"admin": FileSystemLoader(_FOLDER / "templates")})
    templates = site.templates.overlay(
        loader=ChoiceLoader([ours, *filter(None, [site.templates.loader])])
    )
    own = {"moment": _moment, "ago": _ago, "duration": duration, "label": label_of}
    templates.filters = templates.filters | own | {"percent": _percent}
    return templates


def stylesheet(_: Visit) -> Response:
    return Response((_FOLDER / "console.css").read_bytes(), media_type="text/css")


def duration(seconds: float) -> str:
    return format_timedelta(timedelta(seconds=seconds), threshold=1, locale="en")


def _percent(share: float) -> str:
    """Never rounded to all or none."""
    if 0 < share < 0.01:
        return "<1%"
    return ">99%" if 0.99 < share < 1 else f"{share:.0%}"


def _as_time(when: float | str) -> datetime:
    return (
        datetime.fromisoformat(when) if isinstance(when, str) else datetime.fromtimestamp(when, UTC)
    )


def _element(when: datetime, text: str = "") -> Markup:
    whole = f"{when:%Y-%m-%d %H:%M:%S} UTC"
    return Markup('<time datetime="{}" title="{}">{}</time>').format(
        f"{when:%Y-%m-%dT%H:%M:%SZ}", whole, text or f"{when:%Y-%m-%d %H:%M} UTC"
    )


def _moment(when: float | str) -> Markup:
    return _element(_as_time(when))


def _ago(when: float | str) -> Markup:
    moment = _as_time(when)
    past = time.time() - moment.timestamp()
    text = f"{duration(past)} ago" if past > 0 else f"in {duration(-past)}"
    return _element(moment, "just now" if 0 <= past < 45 else text)
