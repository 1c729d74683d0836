"""The tests that cover most of the archive, again with every Site on PostgreSQL.

`pytest --postgresql PATH` does that for any other, unless it handles the SQLite file itself.
"""

import os
import subprocess
import sys

import pytest

from tests.support import needs

PARTS = {
    "harvests": ["jobs/test_intake.py"],
    "site": ["web/test_oai.py", "web/test_search.py", "web/test_crawlers.py"],
    "past": [f"preservation/test_{name}.py" for name in ("history", "rollback", "bags")],
    "console": ["web/admin/test_actions.py", "web/admin/test_access.py"],
    "links and kills": [
        "linking/test_command.py::test_decisions_outlast_reruns_changes_deletions_and_new_rules",
        "jobs/test_crashes.py::test_source_archive_graph_and_a_downstream_harvester_agree[0]",
    ],
}


@pytest.mark.parametrize("part", PARTS)
def test_on_postgresql(postgresql, tmp_path, part):
    paths = [f"tests/{path}" for path in PARTS[part]]
    options = ["--postgresql", "-q", "-p", "no:cacheprovider", "--basetemp", tmp_path / "sites"]
    own = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}
    command = [sys.executable, "-m", "pytest", *options, *paths]
    ran = subprocess.run(command, cwd=needs.ROOT, env=own, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    assert list(tmp_path.rglob("oai2lod.toml")) and not list(tmp_path.rglob("archive.sqlite"))
