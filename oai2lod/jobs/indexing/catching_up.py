"""Bringing a node's graph up to the changes that other nodes make."""

import time
from contextlib import closing

from oai2lod import locks
from oai2lod.archive.database import Archive
from oai2lod.jobs import session
from oai2lod.jobs.indexing import sync
from oai2lod.project import Project

# The hidden command that does it.
COMMAND = "index-job"
_PAUSE = 1


def is_anyone_at_work(project: Project, archive: Archive) -> bool:
    return any(archive.is_held(locks.of_source(name)) for name in project.config.sources)


def catch_up(project: Project) -> None:
    """It writes nothing to the archive, which is why a session will not do."""
    with closing(Archive(project.storage)) as archive:
        graphs = [sync.graph_of(project, base) for base in project.bases()]
        while behind := [graph for graph in graphs if sync.is_behind(archive, graph)]:
            for graph in behind:
                sync.sync(archive, graph)
            if is_anyone_at_work(project, archive):
                time.sleep(_PAUSE)
        if not is_anyone_at_work(project, archive):
            session.compact(project)
