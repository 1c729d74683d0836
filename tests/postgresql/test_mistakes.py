"""A database that cannot be used is named with the cause, and never with its password."""

import subprocess
import sys

import pytest

from tests.support.databases import PASSWORD, sql
from tests.support.needs import free_port, module
from tests.support.site import Site


def refusal(folder, url, status):
    ran = Site(folder, f'database = "{url}"').run("status", status=status)
    assert PASSWORD not in ran.out + ran.err
    assert len(ran.err.splitlines()) == 1
    return ran.err


@pytest.mark.parametrize(
    "url",
    [
        f"mysql://me:{PASSWORD}@127.0.0.1/a",
        f"postgresql://me:x@{PASSWORD}@127.0.0.1/a",
        f"postgresql://me:1/{PASSWORD}@127.0.0.1/a",
        f"postgresql://me:{PASSWORD}/a",
        f"postgresql://me:{PASSWORD}@127.0.0.1",
        f"host=127.0.0.1 password={PASSWORD}",
    ],
)
def test_a_wrong_url(tmp_path, url):
    assert "line 1: database: this is not a PostgreSQL URL" in refusal(tmp_path, url, 2)


def test_a_missing_driver(tmp_path):
    site = Site(tmp_path, f'database = "postgresql://127.0.0.1:{free_port()}/a"')
    script = "import sys; sys.modules['psycopg'] = None; from oai2lod.cli import main; main()"
    command = [sys.executable, "-c", script, "status", "-c", site.path]
    ran = subprocess.run(command, capture_output=True, text=True)
    assert ran.returncode == 2 and 'pip install "oai2lod[postgres]"' in ran.stderr


def test_no_server_and_a_url_that_the_driver_refuses(tmp_path):
    module("psycopg")
    place = f"127.0.0.1:{free_port()}/a"
    message = refusal(tmp_path, f"postgresql://me:{PASSWORD}@{place}", 1)
    assert f"cannot use the archive postgresql://{place}" in message and "refused" in message
    assert "%25" in refusal(tmp_path, f"postgresql://me:{PASSWORD}%zz@{place}", 2)


def test_a_database_that_is_unfit(postgresql, tmp_path):
    url = postgresql.database()
    assert "password authentication" in refusal(tmp_path, url.replace("@", "x@"), 1)
    assert "does not exist" in refusal(tmp_path, url + "x", 1)
    assert "encoding is LATIN1" in refusal(tmp_path, postgresql.database("ENCODING LATIN1"), 1)
    sql(url, f"CREATE USER guest PASSWORD '{PASSWORD}'; REVOKE CREATE ON SCHEMA public FROM public")
    assert "should own the database" in refusal(tmp_path, url.replace("keeper", "guest"), 1)
    sql(url, "CREATE TABLE loans (id int)")
    assert 'not empty (it has the table "loans")' in refusal(tmp_path, url, 1)
