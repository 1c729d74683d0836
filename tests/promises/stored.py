"""A small project with something of every kind in its archive, and all that can be asked of it.

`python -m tests.promises.stored` writes the zip of today's format, if there is none.
"""

import io
import json
import sys
import tempfile
import zipfile
from pathlib import Path
from unittest.mock import patch

from lxml import etree

from oai2lod.archive.schema import FORMAT
from tests.support.packages import package_files, write_zip
from tests.support.site import OAI, Site
from tests.support.upstream import Upstream, dc, synthetic

HERE = Path(__file__).parent
PASSWORD = "a long password"
CONFIG = """
[server]
base_url = "https://data.example.org/"

[sources.library]
type = "oai"
url = "%s"
publish_native = true
steps = [{ do = "clean" }, { do = "drop", where = { field = "dc:type", equals = "Dataset" } }]

[sources.books]
type = "csv"
path = "books.csv"
id = "id"
fields = { "dc:title" = "title", "dc:creator" = "by", "dc:date" = "year", "vocab:shelf" = "shelf" }
steps = [
  { do = "unique", field = "dc:title" },
  { do = "lookup", field = "vocab:shelf", table = "shelves.csv" },
  { do = "add", field = "dcterms:isPartOf", value = "Landmarks", language = "en" },
]

[sources.deliveries]
type = "package"
path = "inbox"

[sets.once]
one_per_cluster = true

[formats.edm]
steps = [
  { do = "fill", field = "edm:provider", value = "Example Aggregator" },
  { do = "fill", field = "edm:dataProvider", value = "Example Library" },
  { do = "normalize_rights", to = "edm:rights" },
]

[[links]]
source = "books"
target = "library"
"""
BOOKS = """id,title,by,year,shelf
1,On the Origin of Species by Means of Natural Selection,"Darwin, Charles",1859,a
2,Οδύσσεια,Όμηρος,1488,b
3,Οδύσσεια,Όμηρος,1504,b
,A row without an id,,,
4,Sidereus nuncius,"Galilei, Galileo",1610,a
"""
MODS = """<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo xml:lang="nb"><title>Kart</title>
</titleInfo><name valueURI="https://example.org/p/1"><namePart>Munthe, Gerhard</namePart></name>
<subject><geographic>Oslo</geographic></subject></mods>"""


def _typing(site, *arguments):
    with patch.object(sys, "stdin", io.TextIOWrapper(io.BytesIO(PASSWORD.encode()))):
        return site.run(*arguments).out.strip()


def fill(folder):
    """Gives the site, and a token of its account."""
    with Upstream(synthetic(6)) as upstream:
        site = Site(folder, CONFIG % upstream.url)
        (folder / "books.csv").write_text(BOOKS, "utf-8")
        (folder / "shelves.csv").write_text("code,name\na,Science\nb,Poetry\n")
        title = "On the origin of species by means of natural selection"
        upstream.put("oai:x:a b/ü", dc(title=title, creator="C. Darwin", date="1859"))
        upstream.put("oai:x:map", MODS.encode())
        write_zip(folder / "inbox/first.zip", package_files({"1": "Akershus", "2": "Borg"}))
        site.harvest()
        upstream.put("oai:upstream.example.org:0", dc(title="Revised", description="long " * 600))
        upstream.delete("oai:upstream.example.org:1")
        site.harvest("library")
    (folder / "books.csv").write_text(BOOKS.replace("Sidereus", "A slip"), "utf-8")
    [bad] = site.run("harvest", "books", "--json").json()
    site.run("rollback", bad["run"])
    (folder / "books.csv").write_text(BOOKS, "utf-8")
    site.run("link", "--accept", "oai:data.example.org:books/4", "oai:upstream.example.org:2")
    site.run("link", "--reject", "oai:data.example.org:books/2", "oai:upstream.example.org:4")
    _typing(site, "user", "add", "manager")
    return site, _typing(site, "user", "token", "manager")


def _text(element):
    return etree.tostring(element, method="c14n", exclusive=True).decode()


def answers(site, identifiers):
    """Nothing in them depends on when they are asked for."""
    found = {"triples": sorted(site.export().splitlines())}
    for command in ("history", "link --list", "user list"):
        found[command] = site.run(*command.split(), "--json").json()
    sources = site.run("status", "--set-aside", "--json").json()["sources"]
    found["set aside"] = {name: each["set_aside_records"] for name, each in sources.items()}
    for each in identifiers:
        found[f"history {each}"] = site.run("history", each, "--json").json()
        found[f"native {each}"] = site.run("history", each, "--native", 1).out
    with site.serving() as web:
        for prefix in ("oai_dc", "edm"):
            records = web.records(metadataPrefix=prefix).values()
            found[f"oai {prefix}"] = [_text(record) for record in records]
        found["sets"] = [_text(each) for each in web.oai("ListSets").iterfind("*/o:set", OAI)]
    return found


def main():
    with tempfile.TemporaryDirectory() as scratch:
        site, token = fill(folder := Path(scratch))
        identifiers = [row[0] for row in site.sql("SELECT identifier FROM items ORDER BY id")]
        expected = {"identifiers": identifiers, "token": token}
        expected["answers"] = answers(site, identifiers)
        (folder / "expected.json").write_text(json.dumps(expected, indent=1))
        site.path.write_text(site.path.read_text().replace(f"port = {site.port}\n", ""))
        with zipfile.ZipFile(HERE / f"format-{FORMAT}.zip", "x", zipfile.ZIP_DEFLATED) as packed:
            for path in sorted(folder.rglob("*")):
                name = path.relative_to(folder)
                if path.is_file() and not {"graph", "locks"} & set(name.parts):
                    assert folder.name.encode() not in path.read_bytes(), f"{name} has its own path"
                    packed.write(path, name)


if __name__ == "__main__":
    main()
