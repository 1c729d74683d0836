"""A data folder that a release has written opens whole."""

import json
import zipfile
from contextlib import closing

import pytest

from oai2lod.archive.database import Archive
from oai2lod.archive.schema import FORMAT
from oai2lod.jobs.console import accounts
from oai2lod.project import Project
from tests.promises.stored import BOOKS, HERE, PASSWORD, answers
from tests.support.site import Site

EVERY_FORMAT = pytest.mark.parametrize("number", range(1, int(FORMAT) + 1))


def unpacked(number, folder):
    with zipfile.ZipFile(HERE / f"format-{number}.zip") as packed:
        packed.extractall(folder)
    site = Site(folder, (folder / "oai2lod.toml").read_text("utf-8"))
    return site, json.loads((folder / "expected.json").read_text("utf-8"))


def known_part(found, expected):
    """A later release may add keys."""
    if isinstance(found, dict) and isinstance(expected, dict):
        return {key: known_part(found[key], expected[key]) for key in found if key in expected}
    if isinstance(found, list) and isinstance(expected, list) and len(found) == len(expected):
        return list(map(known_part, found, expected))
    return found


@EVERY_FORMAT
def test_it_answers_as_it_did(number, tmp_path):
    site, expected = unpacked(number, tmp_path)
    found = answers(site, expected["identifiers"])
    assert known_part(found, expected["answers"]) == expected["answers"]
    [(triples,)] = site.select("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }")
    assert int(triples) == len(set(found["triples"]))
    site.run("verify")


@EVERY_FORMAT
def test_work_goes_on_with_it(number, tmp_path):
    site, expected = unpacked(number, tmp_path)
    (tmp_path / "books.csv").write_text(BOOKS + "5,Micrographia,Hooke,1665,a\n", "utf-8")
    counts = site.harvest("books")
    assert (counts["new"], counts.get("deleted")) == (1, None)
    with site.serving() as web:
        assert "Micrographia" in web.get("search", q="hooke").text
        assert "Sidereus" in web.get("search", q="galilei").text
        bearer = {"Authorization": f"Bearer {expected['token']}"}
        assert web.get("admin/runs", headers=bearer).status_code == 200
    with closing(Archive(Project.load(site.path).storage)) as archive:
        assert accounts.log_in(archive, "manager", PASSWORD, "127.0.0.1")
