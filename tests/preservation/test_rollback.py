import io
from unittest.mock import patch

import pytest
import rdflib
from lxml import etree

from oai2lod.archive import versions
from oai2lod.jobs import job
from oai2lod.jobs.preservation import rollback
from tests.preservation.sites import SERVER, Table, exports, history, item
from tests.support import needs
from tests.support.site import OAI, Site, is_deleted, oai_source, stamps
from tests.support.upstream import Upstream, dc, synthetic

ITEM = "oai:upstream.example.org:{}".format
SHOUT = 'steps = [{ do = "replace", field = "dc:title", pattern = "o", with = "0" }]'


def undo(site, run):
    return site.run("rollback", run, "--json").json()[0]


def full_after_one_batch(module):
    outcomes = iter([module.publish])

    def publish(*arguments):
        if once := next(outcomes, None):
            return once(*arguments)
        raise OSError(28, "No space left on device")

    return patch.object(module, "publish", publish)


def test_a_rollback_gives_the_first_harvest_again_in_every_view(tmp_path):
    def views():
        live = {name: r for name, r in web.records().items() if not is_deleted(r)}
        return (
            exports(site, "csv"),
            sorted(web.select("SELECT * { ?s ?p ?o }")),
            {name: etree.tostring(r.find("o:metadata", OAI)) for name, r in live.items()},
            etree.tostring(web.oai("ListSets").find("o:ListSets", OAI)),
            [web.get(f"data/item/{ITEM(n)}", output="nt").text for n in range(4)],
            "page/item/" in web.get("search", q="quagga").text,
        )

    with Upstream(synthetic(6)) as upstream:
        site = Site(tmp_path, oai_source(upstream))
        site.harvest()
        with site.serving() as web:
            first = views()
            upstream.put(ITEM(0), dc(title="Quagga"), sets=["junk:yard"])
            upstream.delete(ITEM(1))
            upstream.remove(ITEM(2))
            upstream.put("spam", dc(title="Quagga"))
            upstream.set_names["shelf:3"] = "Renamed"
            assert site.harvest("--full") == {"new": 1, "changed": 1, "unchanged": 3, "deleted": 2}
            assert all(now != then for now, then in zip(views(), first, strict=True))
            bad = stamps(web)
            report = undo(site, 2)
            assert [report[name] for name in ("new", "changed", "deleted")] == [2, 1, 1]
            assert views() == first
            moved = {name for name, stamp in stamps(web).items() if stamp > bad[name]}
            assert moved == {ITEM(0), ITEM(1), ITEM(2), "spam"}
            assert is_deleted(web.records()["spam"])
        assert site.run("verify").status == 0
        # The source has not been mended, and has nothing new to say.
        assert site.harvest() == {"new": 1, "changed": 1, "unchanged": 3, "deleted": 2}


def test_the_premis_of_a_rolled_back_harvest_is_valid(tmp_path):
    site = Table(tmp_path, SHOUT, x="Good", y="Gone")
    site.deliver(x="B\x01d <&>", z="Spam")
    undo(site, 2)
    for key in "xyz":
        premis = etree.parse(
            io.BytesIO(site.run("history", key, "--format", "premis").out.encode())
        )
        needs.schema("loc/premis-v3-0.xsd").assertValid(premis)
        assert premis.findall("{*}event/{*}eventType")[-1].text == "recovery"
        named = {e.text for e in premis.iter("{*}objectIdentifierValue", "{*}agentIdentifierValue")}
        linked = premis.iter("{*}linkingObjectIdentifierValue", "{*}linkingAgentIdentifierValue")
        assert {each.text for each in linked} <= named
        graph = rdflib.Graph().parse(data=site.run("history", key, "--format", "ttl").out)
        event = rdflib.URIRef("http://www.loc.gov/premis/rdf/v3/Event")
        assert len(set(graph.subjects(rdflib.RDF.type, event))) == len(premis.findall("{*}event"))


def test_the_schedule_rests_until_the_source_changes_or_is_harvested(tmp_path):
    def status():
        return site.run("status", "--json").json()["sources"]["a"]

    site = Table(tmp_path, 'every = "1s"', x="Good")
    site.deliver(x="Bad")
    assert "schedule is paused" in site.run("rollback", 2).err
    assert (status()["paused"], status()["next_run"]) == (True, None)
    site.write(x="Mended")
    assert status()["next_run"]
    site.harvest()
    assert (site.titles(), status()["paused"]) == ({"x": "Mended"}, False)


def test_a_rolled_back_remap_holds_until_the_config_changes(tmp_path):
    site = Table(tmp_path, "[formats.rdf]", x="Good", y="Lost")
    first = exports(site, "rdf")
    bad = SHOUT.replace("]", ', { do = "drop", where = { field = "dc:title", contains = "st" } }]')
    bad += '\n[formats.rdf]\nsteps = [{ do = "add", field = "dc:type", value = "Junk" }]'
    site.edit(bad)
    assert site.remap() == {"changed": 1, "dropped": 1}
    assert "still has the recipe" in site.run("rollback", 2).err
    # This is what a running server does by itself.
    assert site.run("remap", "--outdated", "--json").json() == []
    assert site.harvest() == {"unchanged": 2}
    assert exports(site, "rdf") == first
    site.edit(SHOUT.replace('"0"', '"u"'))
    site.harvest()
    assert site.titles() == {"x": "Guud", "y": "Lust"}


def test_a_change_to_one_format_alone_is_taken_back(tmp_path):
    site = Table(tmp_path, x="Good")
    first = exports(site)
    site.edit(f"[formats.oai_dc]\n{SHOUT}")
    site.harvest()
    assert exports(site)[1] != first[1]
    undo(site, 2)
    assert exports(site) == first


def test_what_a_later_run_replaced_is_left_until_that_run_is_rolled_back(tmp_path):
    site = Table(tmp_path, x="One", y="One")
    site.deliver(x="Two", y="Two")
    site.deliver(x="Three", y="Two")
    plan = site.run("rollback", 2, "--dry-run", "--json").json()
    assert (plan["restored"], plan["left"], plan["later_runs"]) == (1, 1, [3])
    assert "first roll back run 3" in site.run("rollback", 2).err
    assert site.titles() == {"x": "Three", "y": "One"}
    undo(site, 3)
    last = undo(site, 2)["run"]
    assert site.titles() == {"x": "One", "y": "One"}
    assert "rolled back already" in site.run("rollback", 2, status=1).err
    undo(site, last)
    assert site.titles() == {"x": "Two", "y": "One"}


def test_the_records_of_before_go_through_a_recipe_that_came_later(tmp_path):
    site = Table(tmp_path, x="Good")
    site.deliver(x="Bad")
    site.edit(SHOUT)
    assert site.remap() == {"unchanged": 1}
    undo(site, 2)
    assert site.titles() == {"x": "G00d"}
    assert "rolled back already" in site.run("rollback", 2, status=1).err


def test_a_key_goes_back_to_the_record_that_held_it(tmp_path):
    site = Table(tmp_path, 'steps = [{ do = "unique", field = "dc:title" }]', m="Same", n="Other")
    site.deliver(b="Same", m="Same", n="Other")
    assert site.titles() == {"b": "Same", "n": "Other"}
    undo(site, 2)
    assert site.titles() == {"m": "Same", "n": "Other"}


def test_duplicates_are_kept_back_again_although_the_config_has_lost_its_filter(tmp_path):
    site = Table(tmp_path, 'steps = [{ do = "unique", field = "dc:title" }]', b="Twin", z="Twin")
    first = exports(site)
    site.edit()
    assert site.remap() == {"new": 1, "unchanged": 1}
    undo(site, 2)
    assert exports(site) == first


def test_links_come_back_and_decisions_survive(tmp_path):
    rule = '{ source = "dc:title", target = "dc:title", metric = "exact" }'
    links = f'[[links]]\nsource = "a"\ntarget = "a"\nrules = [{rule}]'
    site = Table(tmp_path, links, w="Twin", x="Twin", y="One", z="Other")
    site.run("link", "--accept", "y", "z")
    first = exports(site)
    assert first[0].count(f"item/{item('z')}> .") == 1
    site.deliver(w="Twin", x="Stranger", y="One")
    undo(site, 2)
    assert exports(site) == first
    told = [e["detail"].split()[0] for e in history(site, "w")["events"] if e["type"] == "linking"]
    assert told == ["added", "removed", "added"]


def test_an_interrupted_rollback_is_finished_by_running_it_again(tmp_path, monkeypatch):
    monkeypatch.setattr(versions, "_AT_ONCE", 2)
    site = Table(tmp_path, **dict.fromkeys("xyz", "Good"))
    site.deliver(**dict.fromkeys("xyz", "Bad"))
    with full_after_one_batch(rollback):
        site.run("rollback", 2, status=1)
    assert undo(site, 2)["changed"] == 1
    assert set(site.titles().values()) == {"Good"}


def test_a_remap_that_broke_off_is_not_finished_after_its_rollback(tmp_path, monkeypatch):
    monkeypatch.setattr(job, "BATCH_SIZE", 1)
    site = Table(tmp_path, x="Good", y="Good")
    site.edit(SHOUT)
    with full_after_one_batch(job):
        site.run("remap", status=1)
    undo(site, 2)
    site.run("remap", "--outdated")
    assert set(site.titles().values()) == {"Good"}


def test_a_withdrawal_is_taken_back_once_the_source_is_in_the_config_again(tmp_path):
    site = Table(tmp_path, x="Good")
    first = exports(site)
    site.configure(SERVER)
    site.run("withdraw", "a")
    assert "put it back there first" in site.run("rollback", 2, status=2).err
    site.edit()
    undo(site, 2)
    assert exports(site) == first


@pytest.mark.parametrize("run", [9, 10**30])
def test_an_unknown_run_is_refused(tmp_path, run):
    site = Table(tmp_path)
    assert "there is no archive" in site.run("rollback", run, status=1).err
    site.run("status")
    assert "`oai2lod history` lists the runs" in site.run("rollback", run, status=2).err
