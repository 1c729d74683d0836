"""Files, from the command line through to OAI-PMH."""

import gzip
import re

from tests.support.needs import ROOT, schema
from tests.support.site import OAI, Site, is_deleted, run
from tests.support.upstream import Reply, Server

MODS = "http://www.loc.gov/mods/v3"
ROWS = [f"{n},Object {n},Ann; Bo,{n}00\n" for n in range(1, 6)]
HEADER = "Nr,Name,Makers,Insured for\n"
CONFIG = """
[sources.objects]
type = "csv"
path = "objects.csv"
id = "nr"
fields = { "dc:title" = "name", "dc:creator" = { from = "makers", split = ";" } }
"""


def mods(key, title, genre="letters", declaration=""):
    return (
        f"<mods{declaration}><identifier>{key}</identifier><genre>{genre}</genre>"
        f"<titleInfo><title>{title}</title></titleInfo></mods>"
    )


def titles(site):
    return sorted(title for (title,) in site.select("SELECT ?t { ?item dc:title ?t }"))


def test_only_real_changes_move_and_a_cut_file_deletes_nothing(tmp_path):
    site, file = Site(tmp_path, CONFIG), tmp_path / "objects.csv"
    file.write_text(HEADER + "".join(ROWS))
    assert site.harvest() == {"new": 5}
    resaved = (HEADER.upper() + "".join(reversed(ROWS))).replace(",", "\t")
    file.write_text(resaved, "utf-16")
    assert site.harvest() == {"unchanged": 5}
    file.write_text(HEADER + "".join(ROWS)[:-12])
    assert site.harvest(status=1) == {"unchanged": 4, "set_aside": 1}
    file.write_text(HEADER + "".join(ROWS[1:]).replace("Object 2", "Vase") + "3,Other,,\n")
    assert site.harvest() == {"changed": 1, "unchanged": 3, "deleted": 1, "set_aside": 1}
    assert titles(site) == ["Object 3", "Object 4", "Object 5", "Vase"]
    assert "500" not in site.export()


def test_changed_fields_are_applied_without_the_file(tmp_path):
    site, file = Site(tmp_path, CONFIG), tmp_path / "objects.csv"
    file.write_text(HEADER + ROWS[0])
    site.harvest()
    file.unlink()
    site.configure(CONFIG.replace('"name"', '"insured for"'))
    assert site.remap() == {"changed": 1} and titles(site) == ["100"]
    site.configure(CONFIG.replace('"name"', '"nmae"'))
    assert 'did you mean "Name"' in site.run("remap", status=2).err


def test_steps_reach_columns_by_their_own_spelling(tmp_path):
    (tmp_path / "objects.csv").write_text("id,Object Name,Side\n1,Block,North\n")
    step = '{ do = "add", field = "dc:title", value = "{Side} {Object Name}" }'
    site = Site(tmp_path, f'[sources.a]\ntype = "csv"\npath = "."\nsteps = [{step}]')
    assert site.harvest() == {"new": 1} and titles(site) == ["North Block"]


def test_init_writes_a_config_that_works(tmp_path):
    (tmp_path / "objects.csv").write_text(HEADER + "".join(ROWS))
    config = tmp_path / "oai2lod.toml"
    run("init", tmp_path / "objects.csv", "-c", config)
    run("harvest", "-c", config)
    exported = run("export", "--format", "csv", "-c", config).out
    assert "objects/3," in exported and "Object 3" in exported and "300" not in exported


def test_a_folder_can_hold_several_formats_and_saved_responses(tmp_path):
    dc = (
        '<dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/">'
        '<title xmlns="http://purl.org/dc/elements/1.1/">Saved</title></dc>'
    )
    (tmp_path / "a.xml").write_text(mods("m1", "Plain", declaration=f' xmlns="{MODS}"'))
    (tmp_path / "b.xml").write_text(
        f'<OAI-PMH xmlns="{OAI["o"]}"><GetRecord><record><header><identifier>oai:old:1</identifier>'
        f"<datestamp>2020-01-01</datestamp><setSpec>maps</setSpec></header><metadata>{dc}"
        "</metadata></record></GetRecord></OAI-PMH>"
    )
    site = Site(tmp_path, '[sources.a]\ntype = "xml"\npath = "."')
    assert site.harvest() == {"new": 2}
    assert site.harvest() == {"unchanged": 2}
    assert titles(site) == ["Plain", "Saved"]
    with site.serving() as web:
        assert list(web.records(set="a:maps")) == ["oai:old:1"]


def test_the_example_of_a_mods_export_at_a_url(tmp_path):
    records = [mods("p1", "Café", "Photographs"), mods("l1", "Letter"), mods("l2", "Reply")]

    def publish(request):
        etag = f'"{len(records)}"'
        if request.headers.get("If-None-Match") == etag:
            return Reply(b"", 304)
        export = f'<modsCollection xmlns="{MODS}">{"".join(records)}</modsCollection>'
        return Reply(gzip.compress(export.encode()), 200, {"ETag": etag})

    config = (ROOT / "examples/mods-export/oai2lod.toml").read_text("utf-8")
    with Server(publish) as server:
        site = Site(tmp_path, re.sub(r'(?m)^url = ".*"', f'url = "{server.url}"', config))
        assert site.harvest() == {"new": 3}
        assert site.harvest() == {}
        records.pop()
        assert site.harvest() == {"unchanged": 2, "deleted": 1}
    with site.serving() as web:
        photographs, everything = web.records(set="photographs"), web.records()
        pages = [*web.oai_pages(), *web.oai_pages("ListSets")]
    (photograph,) = photographs.values()
    assert list(photographs) == ["oai:collections.example.org:digitised/p1"]
    assert photograph.findtext(".//dc:title", namespaces=OAI) == "Café"
    assert [key[-2:] for key, record in everything.items() if is_deleted(record)] == ["l2"]
    for page in pages:
        schema("oai-pmh-with-dc.xsd").assertValid(page)
