"""Faults as a user meets them: through `oai2lod harvest`, with the export as witness."""

import importlib.util
import re
import sys
from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import pytest

from tests.support import needs
from tests.support.site import Site, oai_source
from tests.support.upstream import PUBLISHER, Upstream, on_page, synthetic

FAULTS = 23


@cache
def reference_server():
    spec = importlib.util.spec_from_file_location("reference", needs.shared("tools/upstream.py"))
    module = sys.modules["reference"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    assert len(module.FAULTS) == FAULTS
    return module


@cache
def reference_records():
    return reference_server().synthetic(250)


def values(export, name):
    return re.findall(rf'<http://purl.org/dc/elements/1.1/{name}> "(.*)" \.', export)


@pytest.mark.parametrize("number", range(FAULTS))
def test_each_listed_fault_ends_as_listed_on_a_first_and_a_later_harvest(tmp_path, number):
    reference = reference_server()
    name, (count, succeeds, fault) = list(reference.FAULTS.items())[number]
    repository = reference.Repository(reference_records(), fault=fault)
    status = 0 if succeeds else 1
    with reference.serving(repository) as url:
        config = oai_source(SimpleNamespace(url=url))
        site = Site(tmp_path, config)
        site.harvest(status=status)
        publishers = values(site.export(), "publisher")
        assert set(publishers) == {reference.CANARY}, name
        assert len(publishers) == count if succeeds else len(publishers) >= 100, name

        repository.fault = None
        if name == "come-back-tomorrow":
            repository.requests.clear()
            site.run("harvest", status=1)
            assert not repository.requests
            site = Site(tmp_path / "another", config)
        if count != 250:
            site.harvest(*["--full"] * succeeds)
        repository.records = [
            replace(
                record,
                datestamp=reference.now(),
                metadata=record.metadata.replace(b"<dc:title>", b"<dc:title>Revised "),
            )
            for record in repository.records
        ]
        repository.fault, repository.attempts = fault, {}
        site.harvest(status=status)
        export = site.export()
    assert values(export, "publisher") == [reference.CANARY] * 250, name
    revised = sum(title.startswith("Revised ") for title in values(export, "title"))
    assert revised == count if succeeds else revised >= 100, name


def test_repairs_and_a_record_set_aside_are_reported(tmp_path):
    def spoil(reply):
        return reply.replace(b"</dc:title>", b"").replace(b"<dc:date>", b"<dc:date>\x0b", 3)

    with Upstream(synthetic(9), page_size=3, spoil=on_page(spoil)) as upstream:
        site = Site(tmp_path, oai_source(upstream))
        ran = site.run("harvest")
    assert "a character that XML forbids" in ran.err
    assert "set aside: it is not well-formed XML" in ran.err
    assert "oai:upstream.example.org:3" in ran.err
    assert values(site.export(), "publisher") == [PUBLISHER] * 8


def test_a_sweep_deletes_what_is_gone_and_fetches_what_was_backdated(tmp_path):
    with Upstream(synthetic(9), page_size=3, deleted_record="no") as upstream:
        site = Site(tmp_path, oai_source(upstream, more='sweep = "0s"'))
        site.harvest()
        item = upstream.items.pop("oai:upstream.example.org:3")
        upstream.put("oai:old:1", item.payloads["oai_dc"], datestamp=item.datestamp)
        assert site.harvest() == {"new": 1, "deleted": 1}
        assert site.harvest() == {}
    assert len(upstream.asked("GetRecord")) == 1
