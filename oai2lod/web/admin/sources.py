"""How the sources are doing, and feeding them."""

import shutil
import time
from typing import Any

from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException
from starlette.responses import Response

from oai2lod.archive import runs
from oai2lod.jobs.console.actions import DECIDE, UPLOAD
from oai2lod.jobs.session import HARVEST
from oai2lod.jobs.status import as_json, status_of
from oai2lod.sources.base import Source
from oai2lod.sources.package import PackageSource
from oai2lod.web.admin import forms, links
from oai2lod.web.admin.runs import recent, started
from oai2lod.web.admin.visit import Visit

_RUNS_SHOWN = 8
_LONGEST_FILE_NAME = 200


def _reader(visit: Visit, name: str) -> Source | None:
    setup = visit.project.config.sources.get(name)
    return setup.reader if setup else None


def _state(visit: Visit, name: str) -> dict[str, Any]:
    """Of the settings it gives only those that cannot hold a secret."""
    archive, reader = visit.site.archive, _reader(visit, name)
    status = status_of(visit.project, archive, name)
    report = as_json(status, archive)
    with archive.reading() as connection:
        report["set_aside"], report["dropped"] = runs.kept_back(connection, name)
        under_way = visit.dispatcher.under_way(connection)
    asked = [action for action in under_way if action.source == name and action.kind != DECIDE]
    latest = recent(visit, [name], 1)
    return {
        "name": name,
        "title": (reader and reader.name) or name,
        "address": reader and reader.provenance_url,
        "status": status,
        "is_due": status.due is not None and status.due <= time.time(),
        "report": report,
        "asked": asked,
        "running": next((run for run in latest if run.outcome == runs.RUNNING), None),
    }


def _is_busy(state: dict[str, Any]) -> bool:
    return bool(state["asked"] or state["running"])


def overview(visit: Visit) -> Response:
    states = [_state(visit, name) for name in visit.sources]
    return visit.page(
        "overview",
        {"sources": {state["name"]: state["report"] for state in states}},
        is_live=any(map(_is_busy, states)),
        states=states,
        linksets=links.visible(visit),
    )


def show(visit: Visit) -> Response:
    """It does not reload by itself, which would empty its forms."""
    state, reader = _state(visit, visit.source), _reader(visit, visit.source)
    return visit.page(
        "source",
        state["report"],
        source=visit.source,
        state=state,
        runs=recent(visit, [visit.source], _RUNS_SHOWN),
        upload_limit=reader.max_size if isinstance(reader, PackageSource) else 0,
    )


def harvest(visit: Visit) -> Response:
    if not _reader(visit, visit.source):
        raise HTTPException(409, f"{visit.source} is no longer in the config.")
    options = {
        name: visit.choice(name, ("true", "false"), "false") == "true"
        for name in ("full", "allow_deletions")
    }
    return started(visit, visit.dispatcher.ask(visit.user.name, HARVEST, visit.source, **options))


def upload_limit(visit: Visit) -> int:
    if not isinstance(reader := _reader(visit, visit.source), PackageSource):
        raise HTTPException(409, f'{visit.source} takes no packages: its type is not "package".')
    return reader.max_size


def upload(visit: Visit) -> Response:
    file, limit = visit.form.get("package"), upload_limit(visit)
    if not isinstance(file, UploadFile) or not file.filename:
        raise HTTPException(400, "Choose a zip file, and send it in the field package.")
    if (file.size or 0) > limit:
        raise forms.too_large(limit)
    # The name that it came with is only ever shown.
    path = visit.dispatcher.place_for("package.zip")
    try:
        with path.open("wb") as copy:
            shutil.copyfileobj(file.file, copy)
        arguments = {"file": str(path), "name": file.filename[-_LONGEST_FILE_NAME:]}
        action = visit.dispatcher.ask(visit.user.name, UPLOAD, visit.source, **arguments)
    except BaseException:
        shutil.rmtree(path.parent, ignore_errors=True)
        raise
    return started(visit, action)
