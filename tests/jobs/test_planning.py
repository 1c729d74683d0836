"""What the scheduler plans, without running it."""

import time

from oai2lod.errors import Oai2lodError
from oai2lod.graph.snapshots import GraphFolder
from oai2lod.jobs.serving.schedule import Scheduler
from oai2lod.jobs.serving.watching import WatchedProject
from oai2lod.project import Project
from tests.support.site import Site, oai_source


def test_a_logged_error_holds_back_no_source_whatever_its_name(upstream, tmp_path):
    site = Site(tmp_path, oai_source(upstream, "log"))
    project = Project.load(site.path)
    scheduler = Scheduler(WatchedProject(project), GraphFolder(project.data_dir, site.base), True)
    scheduler._scheduler.start(paused=True)
    try:
        scheduler._complain(Oai2lodError("the triple store is down"))
        scheduler._plan()
        assert scheduler._scheduler.get_job("log").next_run_time.timestamp() < time.time() + 1
    finally:
        scheduler.stop()
