"""`/health` and `/metrics`."""

from contextlib import suppress

from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from oai2lod.archive import sets
from oai2lod.archive.database import position
from oai2lod.archive.runs import RUNNING
from oai2lod.errors import Oai2lodError
from oai2lod.jobs.indexing import mirror
from oai2lod.jobs.status import as_json, statuses
from oai2lod.web.site import site_of

_FRESH = {"Cache-Control": "no-store"}
_METRICS = {
    "records": "Items published.",
    "harvest_running": "1 while a harvest runs.",
    "harvest_failing": "1 if the last harvest failed; /health says why.",
    "last_harvest_timestamp_seconds": "When the last harvest started.",
    "last_complete_harvest_timestamp_seconds": "When the last complete harvest ended.",
    "next_harvest_timestamp_seconds": "When the next harvest is due.",
    "last_harvest_duration_seconds": "How long the last harvest took.",
    "last_harvest_records": "Records of the last harvest, by what became of them.",
    "last_harvest_warnings": "Repairs and other things noted in the last harvest.",
    "sparql_changes_behind": "Changes in the archive that SPARQL does not show yet.",
}


def health(request: Request) -> Response:
    """200 for as long as the site can be served: a failing source is no reason to take it down."""
    site = site_of(request)
    sources = statuses(site.watched.current(), site.archive)
    store = mirror.standing(site.watched.current(), site.archive)
    is_degraded = any(source.is_failing for source in sources) or (store and store["error"])
    report: dict[str, object] = {
        "status": "degraded" if is_degraded else "ok",
        "sources": {source.name: as_json(source, site.archive, notes=False) for source in sources},
    }
    if store:
        report["triple_store"] = store
    return JSONResponse(report, headers=_FRESH)


def metrics(request: Request) -> Response:
    site = site_of(request)
    sources = statuses(site.watched.current(), site.archive)
    samples: dict[str, dict[str, float | None]] = {name: {} for name in _METRICS}
    with site.archive.reading() as connection:
        # An outside store may be down.
        with suppress(Oai2lodError):
            behind = position(connection) - site.graph.state().position
            samples["sparql_changes_behind"][""] = behind
        for source in sources:
            # A source's name has no character that a label would have to escape.
            label, last = f'{{source="{source.name}"}}', source.last
            samples["records"][label] = sets.size(connection, source.name)
            samples["harvest_running"][label] = int(bool(last and last.outcome == RUNNING))
            samples["harvest_failing"][label] = int(source.is_failing)
            samples["next_harvest_timestamp_seconds"][label] = source.due
            if complete := source.last_complete:
                samples["last_complete_harvest_timestamp_seconds"][label] = complete.finished
            if last:
                took = last.finished and round(last.finished - last.started, 3)
                samples["last_harvest_timestamp_seconds"][label] = last.started
                samples["last_harvest_duration_seconds"][label] = took
                samples["last_harvest_warnings"][label] = sum(
                    n.count for n in last.notes.kinds.values()
                )
                for outcome, count in last.counts.items():
                    samples["last_harvest_records"][f'{label[:-1]},outcome="{outcome}"}}'] = count
    lines = []
    for name, meaning in _METRICS.items():
        lines += [f"# HELP oai2lod_{name} {meaning}", f"# TYPE oai2lod_{name} gauge"]
        lines += [f"oai2lod_{name}{key} {n}" for key, n in samples[name].items() if n is not None]
    return Response("\n".join(lines) + "\n", 200, _FRESH, "text/plain; version=0.0.4")
