"""oai2lod from Python."""

import os
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from oai2lod.errors import Oai2lodError
from oai2lod.graph.failures import Unavailable
from oai2lod.graph.outside import OutsideGraph
from oai2lod.jobs.serving.watching import WatchedProject
from oai2lod.jobs.session import Session, indexed
from oai2lod.jobs.status import run_as_json
from oai2lod.project import Project

if TYPE_CHECKING:
    import rdflib
    from starlette.types import ASGIApp


class Instance:
    """A config file and its data. Each call sees the config as it is then."""

    def __init__(self, config_path: str | os.PathLike[str]) -> None:
        self._path = Project.load(Path(config_path)).path

    def harvest(
        self, *sources: str, full: bool = False, allow_deletions: bool = False
    ) -> list[dict[str, Any]]:
        """Harvest these sources, or all, and give the report of each run, as `--json` does.

        Raises Oai2lodError if one failed, once the others have been harvested.
        """
        project = Project.load(self._path)
        names = project.chosen(list(sources))
        with Session.open(project) as session:
            for name in names:
                session.harvest(name, full, allow_deletions)
        if session.errors:
            raise Oai2lodError("\n".join(session.errors))
        return [run_as_json(run) for run in session.runs]

    def graph(self) -> "rdflib.Graph":
        """All that is published now, read-only.

        Later harvests do not change it, unless it is in an outside triple store.
        """
        graph = indexed(Project.load(self._path))
        if isinstance(graph, OutsideGraph):
            from oai2lod.graph import rdflib_relay

            return rdflib_relay.rdflib_graph(graph)
        from oai2lod.graph import rdflib_view

        return rdflib_view.rdflib_graph(graph)

    def app(self) -> "ASGIApp":
        """The site, under the config's base URL. It runs no schedule."""
        from oai2lod.web.app import create

        project = Project.load(self._path)
        # All but `/sparql` can do without an outside triple store.
        with suppress(Unavailable):
            indexed(project, project.config.server.base)
        return create(WatchedProject(project), project.config.server.base)


def open(config_path: str | os.PathLike[str] = "oai2lod.toml") -> Instance:
    """Raises ConfigError if the config is wrong."""
    return Instance(config_path)
