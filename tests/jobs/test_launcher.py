from concurrent.futures import ThreadPoolExecutor

from oai2lod.jobs.serving.launcher import Launcher
from tests.support.site import Site, eventually


def test_a_job_that_is_killed_is_told_of(tmp_path, caplog):
    launcher = Launcher(Site(tmp_path, "").path)
    with ThreadPoolExecutor() as threads:
        succeeded = threads.submit(launcher.run, ["harvest"])
        eventually(lambda: list(launcher._running))[0].kill()
        assert not succeeded.result()
    assert "`harvest` ended suddenly" in caplog.text
