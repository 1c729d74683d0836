"""Runs, rolling them back, and the actions that lead to them."""

from dataclasses import replace
from typing import Any

from starlette.responses import JSONResponse, RedirectResponse, Response

from oai2lod.archive import actions, browsing, runs
from oai2lod.archive.actions import UNFINISHED, Action
from oai2lod.archive.runs import INTERRUPTED, RUNNING, Run
from oai2lod.errors import Oai2lodError
from oai2lod.formats.envelope import datestamp
from oai2lod.jobs.console.actions import DECIDE
from oai2lod.jobs.preservation import rollback
from oai2lod.jobs.session import ROLLBACK
from oai2lod.jobs.status import run_as_json
from oai2lod.locks import of_source
from oai2lod.web.admin.visit import Visit, not_found

_PAGE_SIZE = 50


def _as_it_is(visit: Visit, run: Run) -> Run:
    """A run that was killed has had no time to say so."""
    if run.outcome != RUNNING or visit.site.archive.is_held(of_source(run.source)):
        return run
    # It may have ended well since it was read.
    with visit.site.archive.reading() as connection:
        run = runs.get(connection, run.id) or run
    return replace(run, outcome=INTERRUPTED) if run.outcome == RUNNING else run


def recent(visit: Visit, sources: list[str] | None, limit: int, before: int = 0) -> list[Run]:
    with visit.site.archive.reading() as connection:
        found = runs.recent(connection, sources, before or None, limit)
    return [_as_it_is(visit, run) for run in found]


def _run(visit: Visit, number: int) -> Run:
    with visit.site.archive.reading() as connection:
        if not (run := runs.get(connection, number)):
            raise not_found()
    visit.check(run.source)
    return _as_it_is(visit, run)


def _as_json(run: Run, notes: bool = True) -> dict[str, Any]:
    more = {"user": run.user or None, "done": run.done, "expected": run.expected}
    return run_as_json(run, notes) | more


def listing(visit: Visit) -> Response:
    if source := visit.given("source"):
        visit.check(source)
    sources = [source] if source else visit.scope
    found = recent(visit, sources, _PAGE_SIZE + 1, visit.number("before"))
    shown = found[:_PAGE_SIZE]
    before = shown[-1].id if found[_PAGE_SIZE:] else None
    report = {"runs": [_as_json(run, notes=False) for run in shown], "before": before}
    is_live = any(run.outcome == RUNNING for run in shown)
    return visit.page("runs", report, is_live=is_live, runs=shown, source=source)


def _about(visit: Visit, run: Run) -> dict[str, Any]:
    with visit.site.archive.reading() as connection:
        touched = bool(browsing.headings(connection, run.source, run.id, 0, 1))
        return {"run": run, "touched": touched, "undone_by": runs.undone(connection).get(run.id)}


def show(visit: Visit) -> Response:
    run = _run(visit, visit.number("run"))
    return visit.page("run", _as_json(run), is_live=run.outcome == RUNNING, **_about(visit, run))


def confirm_rollback(visit: Visit) -> Response:
    run = _run(visit, visit.number("run"))
    try:
        plan = visit.reports.get(rollback.plan, visit.project, run.id)
    except TimeoutError:
        return visit.come_back()
    except Oai2lodError as error:
        return visit.page("rollback", {"error": str(error)}, status=409, run=run, plan=None)
    return visit.page("rollback", plan.as_json(), run=run, plan=plan)


def roll_back(visit: Visit) -> Response:
    run = _run(visit, visit.number("run"))
    return started(visit, visit.dispatcher.ask(visit.user.name, ROLLBACK, run.source, run=run.id))


def started(visit: Visit, action: Action, onward: str = "") -> Response:
    """The answer to a request for an action. A browser watches it, unless it is sent `onward`."""
    own = visit.url(f"actions/{action.id}")
    if visit.wants_json:
        return JSONResponse(_action_as_json(action, None), 202, {"Location": own})
    return RedirectResponse(onward or own, 303)


def _action_as_json(action: Action, run: Run | None) -> dict[str, Any]:
    return {
        "action": action.id,
        "kind": action.kind,
        "source": action.source,
        "user": action.owner,
        "asked": datestamp(action.asked),
        "state": action.state,
        "error": action.error or None,
        "run": run and _as_json(run),
        "package": action.report,
    }


def action(visit: Visit) -> Response:
    with visit.site.archive.reading() as connection:
        if not (found := actions.get(connection, visit.number("action"))):
            raise not_found()
    visit.check(found.source, found.arguments.get("target", found.source))
    found = visit.dispatcher.as_it_is(found)
    run = _run(visit, found.run) if found.run else None
    if found.state == RUNNING and found.kind != DECIDE and not run:
        # Its own, or the one whose lock it waits for.
        run = next((r for r in recent(visit, [found.source], 1) if r.outcome == RUNNING), None)
    return visit.page(
        "action",
        _action_as_json(found, run if run and run.started >= found.asked else None),
        is_live=found.state in UNFINISHED,
        action=found,
        **(_about(visit, run) if run else {"run": None}),
    )
