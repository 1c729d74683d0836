import shutil
from contextlib import closing

import pytest

from oai2lod.archive import indexes
from oai2lod.archive.database import Archive
from oai2lod.config.storage import Storage
from tests.support.site import Site

RECORDS = """<records xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"
    xmlns:dc="http://purl.org/dc/elements/1.1/">
  <oai_dc:dc><dc:title>Faust</dc:title><dc:relation>http://x.org/a</dc:relation></oai_dc:dc>
  <oai_dc:dc><dc:title>Αθήνα</dc:title><dc:subject>Cities</dc:subject></oai_dc:dc>
</records>"""


@pytest.fixture(scope="module")
def harvested(tmp_path_factory):
    step = '{ do = "add", field = "vocab:shelf", value = "A" }'
    config = f'[sources.a]\ntype = "xml"\npath = "a.xml"\nsteps = [{step}]'
    site = Site(tmp_path_factory.mktemp("indexes"), config)
    (site.folder / "a.xml").write_text(RECORDS, encoding="utf-8")
    assert site.harvest() == {"new": 2}
    return site.folder / "data"


@pytest.mark.parametrize(
    ("damage", "named"),
    [
        ("DELETE FROM memberships WHERE item = 1", "sets' items"),
        ("UPDATE mentions SET item = 9", "incoming links"),
        ("INSERT INTO shared_nodes VALUES ('urn:x', x'00', 1)", "shared nodes"),
        ("UPDATE facets SET keys = substr(keys, 1, 8)", "facets"),
        ("UPDATE search SET title = 'other' WHERE rowid = 1", "search index"),
        ("DELETE FROM search_idx; DELETE FROM search_data WHERE id > 10", "search index"),
        ("DELETE FROM terms", "/vocab"),
    ],
)
def test_damage_to_an_index_is_named_and_a_rebuild_mends_it(harvested, tmp_path, damage, named):
    shutil.copy(harvested / "archive.sqlite", tmp_path)
    with closing(Archive(Storage(tmp_path))) as archive:

        def problems():
            with archive.reading() as connection:
                return indexes.check(connection)

        assert problems() == []
        with archive.writing() as transaction:
            for statement in damage.split(";"):
                transaction.connection.exec_driver_sql(statement)
        (problem,) = problems()
        assert named in problem
        with archive.writing() as transaction:
            indexes.rebuild(transaction)
        assert problems() == []
