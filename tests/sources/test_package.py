import re
import stat
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from oai2lod.sources.package import PackageSource
from oai2lod.sources.package.delivery import Delivery
from oai2lod.sources.package.submission import check
from tests.support.needs import ROOT
from tests.support.packages import XSLT, package_files, write_zip
from tests.support.site import OAI, Site, is_deleted, run

CONFIG = '[sources.p]\ntype = "package"\npath = "inbox"\n'
GOOD = package_files({"1": "Mill", "2": "Barn"})


def deliver(site, titles, name=None, **about):
    files = package_files(titles, **about)
    return write_zip(site.folder / "inbox" / f"{name or about.get('id', 'first')}.zip", files)


def titles(site, spec="p"):
    return dict(re.findall(r':p/(\S+)> <\S+/title> "(.*)"', site.export("--set", spec)))


def manifest(old, new):
    return {"manifest.xml": GOOD["manifest.xml"].replace(old, new, 1)}


def test_sets_give_each_provider_collection_and_package_in_the_latest_version(tmp_path):
    def listed(spec):
        found = web.records(set=spec).items()
        return {
            name.partition("p/")[2]: None if is_deleted(r) else r.findtext(".//dc:title", None, OAI)
            for name, r in found
        }

    site = Site(tmp_path, CONFIG)
    deliver(site, {"1": "New mill", "3": None, "4": "Fort"}, id="a-later", created="2024-02-01")
    deliver(site, {"1": "Mill", "2": "Barn", "3": "Well"})
    deliver(site, {"1": "Ship"}, id="x", provider="navy", collection="wrecks")
    site.harvest()
    with site.serving() as web:
        first = {"museum/1": "New mill", "museum/2": "Barn", "museum/3": None}
        assert listed("p:museum:sites:first") == first
        assert listed("p:museum:sites:a-later") == {"museum/1": "New mill", "museum/4": "Fort"}
        assert listed("p:museum:sites") == listed("p:museum") == first | {"museum/4": "Fort"}
        assert listed("p:navy") == {"navy/1": "Ship"}
    assert "Private" not in site.export()
    told = site.run("history", "--json", "museum/1").json()
    natives = [version["natives"][0] for version in told["versions"]]
    assert [each["package"] for each in natives] == ["museum:sites:first", "museum:sites:a-later"]
    assert site.run("history", "--stored", natives[0]["xslt"]).out == XSLT.decode()
    assert "<owner>Private</owner>" in site.run("history", "museum/1", "--native", 1).out
    assert site.harvest() == {}
    assert set(site.harvest("--full")) == {"unchanged"}


def test_a_package_is_delivered_once_and_an_old_one_never_replaces_a_newer(tmp_path):
    site = Site(tmp_path, CONFIG)
    file = deliver(site, {"1": "New", "2": None}, id="new", created="2024-02-01T10:00:00+02:00")
    site.harvest()
    file.unlink()
    deliver(site, {"1": "Old", "2": "Old", "3": "Old"})
    site.harvest("--full")
    assert titles(site, "p:museum:sites:first") == {"museum/1": "New", "museum/3": "Old"}


def test_a_new_edition_of_a_package_replaces_it_and_can_be_rolled_back(tmp_path):
    site = Site(tmp_path, CONFIG)
    deliver(site, {"1": "Mill", "2": "Barn", "3": "Well"})
    deliver(site, {"3": "Well"}, id="other", created="2024-01-02")
    site.harvest()
    before = site.export()
    bad = deliver(site, {"1": "Mended"}, name="again", created="2024-03-01")
    site.harvest()
    assert titles(site) == {"museum/1": "Mended", "museum/3": "Well"}
    assert titles(site, "p:museum:sites:first") == {"museum/1": "Mended"}
    site.run("rollback", 2)
    bad.unlink()
    site.harvest()
    assert site.export() == before


def test_nothing_of_a_rejected_package_is_taken_and_the_others_are(tmp_path):
    site = Site(tmp_path, CONFIG)
    write_zip(tmp_path / "inbox" / "bad.zip", GOOD | {"2/mapped.xml": "<a>"})
    deliver(site, {"9": "Fort"}, id="good")
    told = site.run("harvest", status=1).err
    assert "bad.zip is rejected: 2/mapped.xml is not well" in told
    command = re.search(r"`oai2lod\s+(\S+)", told)[1]
    assert "2/mapped.xml" in site.run(command, str(tmp_path / "inbox" / "bad.zip"), status=1).out
    assert titles(site) == {"museum/9": "Fort"}
    write_zip(tmp_path / "inbox" / "bad.zip", GOOD)
    assert site.harvest() == {"new": 2}


def test_a_preview_shows_the_mapped_record_and_stores_nothing(tmp_path):
    site = Site(tmp_path, CONFIG)
    deliver(site, {"1": "Mill"})
    assert "Mill" in site.run("preview", "p").out
    assert not (tmp_path / "data").exists()


LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))


@pytest.mark.parametrize(
    ("change", "problem"),
    [
        ({"manifest.xml": None}, "no manifest.xml"),
        ({"manifest.xml": None, "bagit.txt": ""}, "`oai2lod ingest`"),
        ({"manifest.xml": "<items/>"}, "root must be <package>"),
        ({"1/native.xml": None}, "1/native.xml is in the manifest, but not in the zip"),
        ({"map.xsl": None}, "map.xsl is in the manifest, but not"),
        ({"map.xsl": "<a/>"}, "map.xsl is not an XSLT stylesheet"),
        ({"1/native.xml": "<a><x:b/><c xml:space='y'/></a>"}, "not well-formed"),
        ({"1/native.xml": b"<a>\xff</a>"}, "not well-formed"),
        ({"1/native.xml": '<!DOCTYPE a [<!ENTITY e SYSTEM "map.xsl">]><a>&e;</a>'}, "well-formed"),
        ({"1/native.xml": '<!DOCTYPE a SYSTEM "a.dtd"><a>&e;</a>'}, "not well-formed"),
        ({"1/native.xml": f'<!DOCTYPE a [<!ENTITY e0 "x">{LAUGHS}]><a>&e9;</a>'}, "well-formed"),
        ({"../up.xml": ""}, "unsafe path"),
        ({"a\\..\\..\\up.xml": ""}, "unsafe path"),
        ({"/top.xml": ""}, "unsafe path"),
        ({"C:/top.xml": ""}, "unsafe path"),
        ({"./map.xsl": XSLT}, "map.xsl is in the zip 2 times"),
        ({"large": bytes(200_000)}, "it unpacks to 20"),
        (manifest('id="2"', 'id="1"'), 'line 3: the id "1" is on line 2 too'),
        (manifest('id="2"', 'id="a b"'), 'the id "a b" is not valid'),
        (manifest('id="2"', ""), 'the id "" is not valid'),
        (manifest('"museum"', '"a:b"'), "needs provider="),
        (manifest("2024-01-01", "soon"), "needs created="),
        (manifest("2024", "2924"), "in the future"),
        (manifest('xslt="map.xsl"', ""), 'the item "1" needs xslt='),
        (manifest("mapped=", "maped="), 'did you mean "mapped"?'),
        (manifest("1/mapped", "2/mapped"), "2/mapped.xml is named by 2 items"),
        (manifest('id="2"', 'id="2" deleted="true"'), "cannot have files"),
    ],
)
def test_a_faulty_package_is_rejected_with_the_reason(tmp_path, change, problem):
    files = {name: content for name, content in (GOOD | change).items() if content is not None}
    report = check(write_zip(tmp_path / "p.zip", files), "p.zip", 100_000)
    assert not report.accepted
    assert problem in "\n".join(report.problems)


def test_a_symbolic_link_is_rejected(tmp_path):
    link = zipfile.ZipInfo("link")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    report = check(write_zip(tmp_path / "p.zip", GOOD | {link: "map.xsl"}), "p.zip", 10**6)
    assert report.problems == ["link is a symbolic link"]


def test_a_damaged_zip_is_reported_or_still_whole(tmp_path):
    whole = write_zip(tmp_path / "p.zip", GOOD).read_bytes()

    @settings(max_examples=150)
    @given(st.integers(0, len(whole) - 1), st.integers(1, 255), st.booleans())
    def survives(place, mask, is_cut):
        rest = b"" if is_cut else bytes([whole[place] ^ mask]) + whole[place + 1 :]
        (tmp_path / "p.zip").write_bytes(whole[:place] + rest)
        report = check(tmp_path / "p.zip", "p.zip", 10**6)
        assert not report.accepted or (len(report.manifest.items), is_cut) == (2, False)

    survives()


@settings(max_examples=30)
@given(st.binary(), st.binary())
def test_both_records_come_out_of_a_delivery_as_they_went_in(mapped, native):
    delivery = Delivery("a:b:c", "0" * 64, mapped + b"\n</mapped>\n<native>\n", native)
    assert Delivery.of(delivery.payload()) == delivery


def test_only_an_accepted_upload_reaches_the_folder(tmp_path):
    source = PackageSource(path=tmp_path / "inbox")
    assert not source.submit(write_zip(tmp_path / "bad", {"x": ""}), "../bad.zip").accepted
    assert source.changed_at() == 0
    zipped_folder = {f"folder/{name}": content for name, content in GOOD.items()}
    report = source.submit(write_zip(tmp_path / "good", zipped_folder | {"folder/a": ""}), "../g")
    assert (report.accepted, report.unlisted) == (True, ["a"])
    [file] = (tmp_path / "inbox").iterdir()
    assert file.read_bytes() == (tmp_path / "good").read_bytes()
    assert source.changed_at() > 0


def test_the_manifest_in_the_manual_is_accepted_with_no_config(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = re.search(r"```xml\n(.*?)```", (ROOT / "docs/packages.md").read_text(), re.S)[1]
    named = re.findall(r'(?:native|mapped|xslt)="([^"]*)"', text)
    write_zip(tmp_path / "p.zip", dict.fromkeys(named, XSLT) | {"manifest.xml": text})
    assert "p.zip is accepted" in run("verify", "p.zip").out
