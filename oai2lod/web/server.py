"""Running the site, with the scheduler beside it."""

import errno
import json
import logging
import os
import signal
import socket
import sys
from asyncio import CancelledError
from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

import uvicorn
from starlette.applications import Starlette

from oai2lod.archive.database import Archive
from oai2lod.config.server import ServerSettings
from oai2lod.errors import Oai2lodError
from oai2lod.jobs.indexing.sync import graph_of
from oai2lod.jobs.serving.schedule import Scheduler
from oai2lod.jobs.serving.watching import WatchedProject
from oai2lod.jobs.session import declare
from oai2lod.processes import end_with_parent
from oai2lod.project import Project
from oai2lod.web.app import create
from oai2lod.web.tuning import tune_for_serving

_WORKER_VARIABLE = "OAI2LOD_WEB_WORKER"
_OPTIONS: dict[str, Any] = {
    "log_level": "error",
    "access_log": False,
    "timeout_graceful_shutdown": 3,
}


def _is_news(entry: logging.LogRecord) -> bool:
    """A request that is cut off as the server stops is no fault."""
    return not (entry.exc_info and entry.exc_info[0] is CancelledError)


logging.getLogger("uvicorn.error").addFilter(_is_news)


def _listening(settings: ServerSettings) -> socket.socket:
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    try:
        listener = socket.create_server((settings.host, settings.port), family=family, backlog=1024)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        hint = "; choose another port with -p" if error.errno == errno.EADDRINUSE else ""
        raise Oai2lodError(
            f"cannot listen on {settings.host}:{settings.port}: {cause}{hint}"
        ) from None
    # Connections inherit this. asyncio sets it only on sockets that it made itself.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def serve(
    project: Project,
    settings: ServerSettings,
    workers: int,
    harvest: bool,
    announce: Callable[[ServerSettings], None],
) -> None:
    """`settings` are the config's, with what the command line has changed."""
    with ExitStack() as stack:
        listener = stack.enter_context(_listening(settings))
        tune_for_serving()
        settings = settings.model_copy(update={"port": listener.getsockname()[1]})
        with closing(Archive(project.storage)) as archive:
            declare(project, archive)
        watched, graph = WatchedProject(project), graph_of(project, settings.base)
        stack.callback(graph.serve().release)
        app = create(watched, settings.base) if workers == 1 else None
        scheduler = Scheduler(watched, graph, harvest)
        # uvicorn passes the signal on once it has stopped, and the jobs have yet to be ended.
        for stop in (signal.SIGTERM, signal.SIGINT):
            signal.signal(stop, lambda *_: sys.exit(0))
        if not app:
            # uvicorn binds anew for its workers, so no job that is starting may hold this.
            listener.close()
        announce(settings)
        scheduler.start()
        stack.callback(scheduler.stop)
        if app:
            uvicorn.Server(uvicorn.Config(app, **_OPTIONS)).run([listener])
            return
        os.environ[_WORKER_VARIABLE] = json.dumps([str(project.path), settings.base, os.getpid()])
        address: dict[str, Any] = {"host": settings.host, "port": settings.port}
        uvicorn.run(f"{__name__}:worker_app", factory=True, workers=workers, **address, **_OPTIONS)


def worker_app() -> Starlette:
    path, base, parent = json.loads(os.environ[_WORKER_VARIABLE])
    end_with_parent(parent)
    tune_for_serving()
    return create(WatchedProject(Project.load(Path(path))), base)
