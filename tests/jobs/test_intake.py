from rdflib.namespace import DC, SKOS

from tests.support.site import OAI, Site, is_deleted, oai_source, stamps
from tests.support.upstream import Reply, Upstream, dc, on_page

FIRST = "oai:upstream.example.org:0"
TITLES = "SELECT ?t { ?s dc:title ?t } ORDER BY ?t"
COUNT = "SELECT (COUNT(*) AS ?n) { ?s a oai2lod:Item }"


def test_the_summary_tells_what_became_of_each_record(upstream, tmp_path):
    site = Site(tmp_path, oai_source(upstream))
    assert "a: 10 new, 0 changed, 0 unchanged, 0 deleted, 0 set aside" in site.run("harvest").out
    upstream.put(FIRST, dc(title="Edited"))
    upstream.put("added", dc(title="Added"))
    upstream.put("broken", b" ")
    upstream.delete("oai:upstream.example.org:1")
    counts = {"new": 1, "changed": 1, "unchanged": 8, "deleted": 1, "set_aside": 1}
    assert site.harvest("--full") == counts


def test_an_unchanged_record_writes_nothing_even_with_a_new_datestamp(upstream, tmp_path):
    site = Site(tmp_path, oai_source(upstream))
    site.harvest()
    tables = [f"SELECT * FROM {name}" for name in ("changes", "natives", "items", "outputs")]
    before = [site.sql(query) for query in tables]
    upstream.put(FIRST)
    assert site.harvest("--full") == {"unchanged": 10}
    assert [site.sql(query) for query in tables] == before


def test_every_version_is_kept(upstream, tmp_path):
    site = Site(tmp_path, oai_source(upstream))
    for title in ("One", "Two", "Three"):
        upstream.put(FIRST, dc(title=title))
        site.harvest()
    assert site.sql("SELECT count(*) FROM natives WHERE item = 1") == [(3,)]
    assert site.sql("SELECT count(*) FROM versions WHERE item = 1") == [(3,)]


def test_a_deletion_reaches_every_view_and_a_returning_record_is_revived(upstream, tmp_path):
    def views():
        return (
            web.get("resource/item/x").status_code,
            web.select("SELECT (COUNT(*) AS ?n) { <resource/item/x> ?p ?o }") != [("0",)],
            "page/item/x" in web.get("search", q="quagga").text,
            not is_deleted(web.records()["x"]),
            "Quagga" in site.export(),
        )

    upstream.put("x", dc(title="Quagga"))
    site = Site(tmp_path, oai_source(upstream))
    site.harvest()
    with site.serving() as web:
        assert views() == (303, True, True, True, True)
        upstream.delete("x")
        site.harvest()
        assert views() == (410, False, False, False, False)
        upstream.put("x")
        assert site.harvest() == {"new": 1}
        assert views() == (303, True, True, True, True)


def test_a_datestamp_moves_only_when_what_is_served_changes(upstream, tmp_path):
    upstream.put("hidden", dc(title="Same"), ["s"])
    upstream.put("moved", dc(title="Same"), ["s"])
    site = Site(tmp_path, oai_source(upstream))
    site.harvest()
    with site.serving() as web:
        before = stamps(web)
        upstream.put("hidden", dc(title="Same").replace(b"<dc:title", b"\n  <dc:title"))
        upstream.put("moved", sets=["t"])
        site.harvest()
        assert {name for name, stamp in stamps(web).items() if stamp != before[name]} == {"moved"}
        assert set(web.records(set="a:s")) == {"hidden"}
        assert not is_deleted(web.records()["moved"])


def test_absence_deletes_but_not_over_half_without_leave(upstream, tmp_path):
    site = Site(tmp_path, oai_source(upstream))
    site.harvest()
    upstream.remove(FIRST)
    assert site.harvest("--full") == {"unchanged": 9, "deleted": 1}
    for number in range(1, 6):
        upstream.remove(f"oai:upstream.example.org:{number}")
        upstream.put(f"renamed:{number}", dc(title="Renamed"))
    assert "5 of its 9 records" in site.run("harvest", "--full", status=1).err
    assert site.select(COUNT) == [("14",)]
    assert site.harvest("--full", "--allow-deletions") == {"unchanged": 9, "deleted": 5}


def test_a_failed_page_deletes_nothing_and_the_next_run_resumes(upstream, tmp_path):
    site = Site(tmp_path, oai_source(upstream))
    upstream.spoil = on_page(lambda _: Reply(b"<html>Down</html>"), page=2)
    assert site.harvest(status=1) == {"new": 8}
    upstream.spoil = None
    upstream.forget_requests()
    assert site.harvest()["new"] == 2
    assert "offset=8" in upstream.asked("ListRecords")[0]["resumptionToken"]
    upstream.spoil = on_page(lambda reply: Reply(reply.body[:-200]), page=2)
    assert site.harvest("--full", status=1) == {"unchanged": 8}
    assert site.select(COUNT) == [("10",)]


def test_a_record_beyond_repair_is_kept_aside_while_its_last_version_stays(upstream, tmp_path):
    def aside():
        return site.run("status", "--json", "--set-aside").json()["sources"]["a"][
            "set_aside_records"
        ]

    upstream.put("x", dc(title="Good"))
    site = Site(tmp_path, oai_source(upstream))
    site.harvest()
    upstream.put("x", dc(title="Bad", creator="A").replace(b"</dc:title>", b""))
    for _ in range(2):
        assert site.harvest("--full")["set_aside"] == 1
    assert [(each["key"], "<dc:title>Bad" in each["raw"]) for each in aside()] == [("x", True)]
    assert ("Good",) in site.select(TITLES)
    upstream.put("x", dc(title="Mended"))
    site.harvest()
    assert aside() == []


def test_one_identifier_on_many_records_is_counted_and_settles(upstream, tmp_path):
    for number in range(1, 10):
        item = upstream.items[f"oai:upstream.example.org:{number}"]
        item.identifier, item.datestamp = FIRST, upstream.items[FIRST].datestamp
    site = Site(tmp_path, oai_source(upstream))
    assert "9 × set aside: its identifier is on another" in site.run("harvest").err
    assert site.harvest("--full") == {"unchanged": 1, "set_aside": 9}


def test_an_identifier_that_another_source_holds_is_minted_for_good(upstream, tmp_path):
    server = '[server]\nrepository_id = "x.org"'
    site = Site(tmp_path, oai_source(upstream, "a") + oai_source(upstream, "b") + server)
    site.harvest()
    site.configure(oai_source(upstream, "b") + server.replace("x.org", "y.org"))
    assert "oai2lod withdraw a" in site.run("status").out
    site.harvest("--full")
    assert site.select(COUNT) == [("20",)]
    assert "still in" in site.run("withdraw", "b", status=2).err
    assert "10 deleted" in site.run("withdraw", "a").out
    assert "resource/set/a" not in site.export()
    with site.serving() as web:
        records = web.records()
        assert is_deleted(records[FIRST])
        assert not is_deleted(records[f"oai:x.org:b/{FIRST}"])
        assert web.get("page/set/a").status_code == 410


def test_a_failing_source_holds_up_no_other_and_a_long_wait_is_remembered(upstream, tmp_path):
    with Upstream(spoil=lambda *_: Reply(b"", 429, {"Retry-After": "86400"})) as busy:
        site = Site(tmp_path, oai_source(busy, "busy") + oai_source(upstream))
        assert "a: 10 new" in site.run("harvest", status=1).out
        busy.forget_requests()
        assert "asked not to be called before" in site.run("harvest", "busy", status=1).err
        assert busy.requests == []


def mods(inner):
    return f'<mods xmlns="http://www.loc.gov/mods/v3">{inner}</mods>'.encode()


def test_several_formats_give_one_item_until_one_leaves_the_config(tmp_path):
    with Upstream() as upstream:
        upstream.put("x", dc(title="Faust", creator="Goethe"))
        upstream.put(
            "x",
            mods("<titleInfo><title>Faust</title></titleInfo><note>Signed</note>"),
            format="mods",
        )
        site = Site(tmp_path, oai_source(upstream, more='formats = ["oai_dc", "mods"]'))
        assert site.harvest() == {"new": 1}
        assert site.select(TITLES) == [("Faust",)]
        assert "Goethe" in site.export()
        assert "Signed" in site.export()
        site.configure(oai_source(upstream))
        assert site.harvest() == {"changed": 1}
        assert "Signed" not in site.export()


def test_what_two_records_say_of_a_concept_stays_until_neither_says_it(tmp_path):
    def about(label):
        return mods(f'<subject valueURI="http://x.org/c"><topic>{label}</topic></subject>')

    def labels():
        exported = sorted(map(str, site.graph().objects(None, SKOS.prefLabel)))
        assert [
            t for (t,) in site.select("SELECT ?t { ?c skos:prefLabel ?t } ORDER BY ?t")
        ] == exported
        return exported

    with Upstream() as upstream:
        for name, label in ("1", "Maps"), ("2", "Maps"), ("3", "Karten"):
            upstream.put(name, about(label), format="mods")
        site = Site(tmp_path, oai_source(upstream, more='formats = "mods"'))
        site.harvest()
        assert labels() == ["Karten", "Maps"]
        for name, left in ("1", ["Karten", "Maps"]), ("3", ["Maps"]), ("2", []):
            upstream.delete(name)
            site.harvest()
            assert labels() == left


def test_a_change_during_a_downstream_harvest_is_not_missed(upstream, tmp_path):
    site = Site(tmp_path, oai_source(upstream) + "[server]\noai_page_size = 3")
    site.harvest()
    with site.serving() as web:
        pages = web.oai_pages()
        seen = [next(pages)]
        upstream.put(FIRST, dc(title="Edited meanwhile"))
        site.harvest()
        seen += pages
    titles = [t for page in seen for t in page.xpath("//dc:title/text()", namespaces=OAI)]
    assert set(titles) > set(map(str, site.graph().objects(None, DC.title)))
