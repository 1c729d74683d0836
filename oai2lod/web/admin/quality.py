"""Quality reports, the records behind their numbers, and suggestions for places."""

from collections.abc import Callable
from typing import Any

from starlette.responses import Response

from oai2lod.archive import linksets, sets
from oai2lod.errors import ConfigError
from oai2lod.jobs import quality
from oai2lod.web.admin.visit import Visit, not_found

_PAGE_SIZE = 50
_MOST_SUBSETS = _MOST_PLACES = 200


def _scope(visit: Visit) -> str:
    """A set's spec, or "" for everything. Only a manager has sets that span sources."""
    spec = visit.given("set")
    if not (visit.user.is_manager or spec.partition(":")[0] in visit.sources):
        raise not_found()
    with visit.site.archive.reading() as connection:
        if spec and not sets.get(connection, [spec]):
            raise not_found()
    return spec


def _answer(
    visit: Visit, template: str, work: Callable[[], Any], spec: str, **values: Any
) -> Response:
    source = spec.partition(":")[0]
    values |= {"spec": spec, "source": source if source in visit.sources else ""}
    try:
        return visit.page(template, work(), **values)
    except TimeoutError:
        return visit.come_back()
    except ConfigError as error:
        return visit.page("error", {"error": str(error)}, status=409, title="No report")


def report(visit: Visit) -> Response:
    spec = _scope(visit)
    with visit.site.archive.reading() as connection:
        subsets = sets.children(connection, spec, _MOST_SUBSETS)
        tables = linksets.stored(connection).values()
    # The values of these fields are the far ends of links.
    hidden = {
        name
        for table in tables
        if not (visit.user.sees(table.source) and visit.user.sees(table.target))
        for name in (table.field, table.back)
    }

    def work() -> Any:
        found = visit.reports.get(quality.report, visit.project, spec)
        fields = [f | {"values": []} if f["label"] in hidden else f for f in found["fields"]]
        return found | {"fields": fields}

    return _answer(visit, "quality", work, spec, subsets=subsets)


def records(visit: Visit) -> Response:
    spec, number, after = _scope(visit), visit.given("number"), visit.number("after")

    def work() -> Any:
        arguments = spec, number, after, _PAGE_SIZE
        return visit.reports.get(quality.records_behind, visit.project, *arguments)._asdict()

    return _answer(visit, "behind", work, spec, number=number, label=visit.given("label"))


def places(visit: Visit) -> Response:
    def work() -> Any:
        return visit.reports.get(quality.place_suggestions, visit.project, visit.source)

    return _answer(visit, "places", work, visit.source, shown=_MOST_PLACES)
