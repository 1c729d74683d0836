"""The set-ups in examples/ work as they are, but for the addresses of their sources."""

import re
import shutil

from tests.formats.europeana_rules import check, found
from tests.support.needs import ROOT
from tests.support.site import OAI, Site, is_deleted
from tests.support.upstream import Upstream, dc


def example(name, folder, *upstreams):
    shutil.copytree(ROOT / "examples" / name, folder, dirs_exist_ok=True)
    urls = (f'url = "{upstream.url}"' for upstream in upstreams)
    config = (folder / "oai2lod.toml").read_text(encoding="utf-8")
    config = re.sub(r'(?m)^url = ".*"', lambda _: next(urls), config)
    return Site(folder, re.sub(r"(?m)^base_url = .*\n", "", config))


def test_dspace_to_europeana(tmp_path):
    def item(number, **fields):
        usual = {
            "title": "Olive mills",
            "type": "Thesis",
            "language": "en_US",
            "date": ["2019-03-01T10:00:00Z", "May 1998"],
            "description": "Submitted by A. Student (student@example.org)",
            "identifier": f"http://hdl.handle.net/1/{number}",
        }
        upstream.put(f"oai:dspace:{number}", dc(**usual | fields))

    with Upstream() as upstream:
        item(1, rights="https://creativecommons.org/licenses/by/4.0")
        item(2, type="Recording, oral", language="other")
        item(3, rights="info:eu-repo/semantics/closedAccess")
        item(4, type="Dataset")
        site = example("dspace-to-europeana", tmp_path, upstream)
        assert site.harvest() == {"new": 4}
    assert "student@" not in site.export()
    with site.serving() as web:
        offered = {prefix: web.records(metadataPrefix=prefix) for prefix in ("edm", "ese")}
    for prefix, records in offered.items():
        assert sorted(records) == ["oai:dspace:1", "oai:dspace:2"]
        for record in records.values():
            check(prefix, record.find("o:metadata/*", OAI))
    path = "*/*/*[self::dc:date or self::dc:language or self::ese:type or self::ese:rights]/text()"
    assert [found(offered["ese"][f"oai:dspace:{n}"], path) for n in (1, 2)] == [
        ["1998-05", "en", "TEXT", "http://creativecommons.org/licenses/by/4.0/"],
        ["1998-05", "SOUND", "http://rightsstatements.org/vocab/InC/1.0/"],
    ]


def test_discipline_sets(tmp_path):
    with Upstream() as university, Upstream() as institute:
        university.put("oai:u:1", dc(subject="ΓΕΩΡΓΊΑ; Trade", type="Thesis", rights="CC BY 4.0"))
        university.put("oai:u:2", dc(subject="ddc:610", type="Thesis", rights="closedAccess"))
        university.put("oai:u:3", dc(subject="Algebra", type="Article", rights="openAccess"))
        institute.put("oai:i:1", dc(subject="History of the plough"), sets=["agronomy:tools"])
        site = example("discipline-sets", tmp_path, university, institute)
        site.harvest()
    expected = {
        "discipline": ["oai:i:1", "oai:u:1", "oai:u:2"],
        "discipline:agriculture": ["oai:i:1", "oai:u:1"],
        "discipline:medicine": ["oai:u:2"],
        "discipline:history": ["oai:i:1"],
        "open-theses": ["oai:u:1"],
    }
    with site.serving() as web:
        assert {spec: sorted(web.records(set=spec)) for spec in expected} == expected
        listed = web.oai("ListSets").xpath("//o:setSpec/text()", namespaces=OAI)
    assert set(expected) < set(listed)


def test_cleaning_proxy(tmp_path):
    dirty = dc(
        title="CafÃ©s  &amp; bistros",
        creator="Doe, J.; Roe, R.",
        publisher="n/a",
        date="1/7/1965",
        identifier="http://localhost:8080/item/1",
        language="French",
    )
    with Upstream(deleted_record="no") as upstream:
        upstream.put("oai:old:1", dirty)
        upstream.put("oai:old:2", dirty)
        upstream.put("oai:old:3", dc(title="Test record 2"))
        upstream.put("oai:old:4", dc(creator="Nobody"))
        upstream.put("oai:old:5", dc(title="Kept"))
        site = example("cleaning-proxy", tmp_path, upstream)
        site.harvest()
        with site.serving() as web:
            records = web.records()
            assert sorted(records) == ["oai:old:1", "oai:old:5"]
            assert found(records["oai:old:1"], "*/*/dc:*/text()") == [
                *("Cafés & bistros", "Doe, J.", "Roe, R.", "1965-07-01"),
                *("https://library.example.org/item/1", "fr"),
            ]
            upstream.remove("oai:old:1")
            site.harvest("--full")
            deleted = {key: is_deleted(record) for key, record in web.records().items()}
    assert deleted == {"oai:old:1": True, "oai:old:2": False, "oai:old:5": False}
