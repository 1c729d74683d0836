import shutil

import bagit
import pytest
from lxml import etree

from tests.preservation.sites import SERVER, Table, exports, history, sql
from tests.support import needs
from tests.support.packages import package_files, write_zip
from tests.support.site import Site

MORE = """steps = [{ do = "unique", field = "dc:title" }]
[sources.p]
type = "package"
path = "inbox"
[sets.old]
name = "Old things"
where = { field = "dc:title", contains = "Old" }
[formats.rdf]
[[links]]
source = "a"
target = "p"
rules = [{ source = "dc:title", target = "dc:title", metric = "exact" }]
"""
ITEMS = ("v", "w", "x", "y", "z", "museum/1", "museum/2")


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    folder = tmp_path_factory.mktemp("old")
    write_zip(folder / "inbox" / "1.zip", package_files({"1": "Old mill", "2": "Barn"}))
    site = Table(folder, MORE, v="First", w="Gone", x="Old mill", y="Twin", z="Twin")
    site.deliver(v="Second", x="Old mill", y="Twin", z="Twin")
    site.run("prune", "--keep", 1)
    site.deliver(v="Third", x="Old mill", y="Twin", z="Twin")
    site.run("link", "--accept", "y", "museum/2")
    site.run("export", "-o", folder / "bag.zip")
    shutil.unpack_archive(folder / "bag.zip", folder)
    return site


def test_a_new_instance_ingests_a_bag_without_loss(old, tmp_path):
    new = Site(tmp_path, SERVER)
    assert "7 items of a, p" in new.run("ingest", old.folder / "bag.zip").out
    assert exports(new, "rdf") == exports(old, "rdf")
    assert [history(new, key) for key in ITEMS] == [history(old, key) for key in ITEMS]
    for query in (
        *(
            f"SELECT * FROM {table}"
            for table in ("runs", "sources", "decisions", "claims", "links")
        ),
        "SELECT item, format, current, version, digest, header, payload FROM natives",
        "SELECT item, format, sets, digest, reason, body FROM outputs",
        "SELECT format, spec, item FROM listings",
        "SELECT * FROM documents",
    ):
        assert sorted(sql(new, query), key=repr) == sorted(sql(old, query), key=repr), query
    new.run("verify")
    assert "items of" in new.run("ingest", old.folder / "bag", status=1).err
    new = Table(tmp_path, MORE)
    assert new.remap() == {"unchanged": 3, "dropped": 1}
    assert exports(new) == exports(old)
    new.run("rollback", 5)
    assert new.titles()["v"] == "Second"


def test_a_bag_of_one_source_joins_an_archive_that_has_others(old, tmp_path):
    old.run("export", "--format", "bagit", "--set", "p", "-o", tmp_path / "bag")
    new = Table(tmp_path / "new", q="Here before")
    new.run("ingest", tmp_path / "bag")
    assert history(new, "museum/1")["versions"][0]["run"] == 3
    assert new.titles() == {"q": "Here before"}
    new.run("verify")


def test_a_bag_is_valid_and_so_is_its_premis(old):
    bagit.Bag(str(old.folder / "bag")).validate()
    files = list(old.folder.glob("bag/data/items/*/*/premis.xml"))
    assert len(files) == len(ITEMS)
    for file in files:
        needs.schema("loc/premis-v3-0.xsd").assertValid(etree.parse(file))


@pytest.mark.parametrize("is_rebagged", [False, True])
def test_nothing_of_a_changed_bag_is_taken(old, tmp_path, is_rebagged):
    bag = shutil.copytree(old.folder / "bag", tmp_path / "bag")
    (bag / "data/items/00000/007/native-1.xml").write_text("<forged/>")
    if is_rebagged:
        bagit.Bag(str(bag)).save(manifests=True)
    new = Site(tmp_path, SERVER)
    error = new.run("ingest", bag, status=1).err
    assert ("does not have its digest" if is_rebagged else "007/native-1.xml") in error
    assert sql(new, "SELECT id FROM items UNION SELECT id FROM runs") == []


def test_a_zip_with_an_unsafe_path_is_not_unpacked(tmp_path):
    bag = write_zip(tmp_path / "bag.zip", {"bagit.txt": "", "../outside": ""})
    assert "unsafe path" in Site(tmp_path, SERVER).run("ingest", bag, status=1).err
