"""Files that libraries and museums published, against the counts of other readers."""

import csv
import re
import tomllib

import pytest

from oai2lod.record import Record
from oai2lod.sources import detect
from tests.support.files import read
from tests.support.needs import shared

# The start of each file's first title, and some text beyond ASCII that it holds.
FILES = {
    "legacy/mods/utk-scopes.xml.gz": ("Telegram from Sue to H. E. Hicks", ""),
    "legacy/mods/fsu-example.xml": ("Fire Line System", ""),
    "legacy/bibtex/beebe-java.bib": ("Adobe To Integrate Java Technology", "Sean González"),
    "legacy/bibtex/jabref-authors.bib": ("CORDIC II: A New Improved", "Håkan Johansson"),
    "legacy/ris/baseline.ris": ("The Value of Radiologic Interventions", "Grošelj, Aleš"),
    "legacy/ris/baseline_scopus.ris": ("Global latitudinal gradients", ""),
    "legacy/ris/baseline_embase.ris": ("Cellular structure of dinosaur scales", ""),
    "legacy/ris/baseline_endnote.ris": ("Description of a new specimen", ""),
    "legacy/ris/baseline_zotero.ris": ("Cellular structure of dinosaur scales", ""),
    "legacy/ris/baseline_webofscience.ris": ("New Horned Dinosaurs from Utah", ""),
    "legacy/ris/blue-light.ris.gz": ("Formulation of Herbal Gel", ""),
    "legacy/endnote/blue-light.xml.gz": ("Formulation of Herbal Gel", ""),
    "legacy/endnote/medline-tagged.end": ("Combining advanced networked technology", ""),
    "legacy/csv/wcma-collection.csv.gz": ("GRANDE MATINÉE DE BIENFAISANCE", "Adrien Barrère"),
    "legacy/csv/tate-artists.csv": ("Abakanowicz, Magdalena", "Cézanne, Paul"),
    "legacy/monuments/norway-sites.csv.gz": ("", "Gårdstun"),
    "legacy/xlsx/npg-objects.xlsx": ("NPG.87.178", ""),
    "legacy/xlsx/npg-titles.xlsx": ("Charles Curtis", ""),
    "legacy/xlsx/baseline-references.xlsx": ("The Value of Radiologic", "Björn A. Blomberg"),
    "legacy/json/tate-artworks-n.jsonl.gz": ("Three Ladies Adorning a Term of Hymen", "1723–1792"),
    "legacy/json/wcma-exhibitions.json.gz": ("Planetarium Project", ""),
    "legacy/json/doaj-articles.jsonl": ("Effect of hydrogen on tensile properties", "650 °C"),
    "legacy/lido/foto-marburg-oai.xml.gz": ("Via San Giovanni in Laterano", "für"),
    "legacy/lido/ycba.xml": ("The Good Samaritan", ""),
    "legacy/ese/esbirky-mmp-01.xml": ("Sekera", "Hlavní město Praha"),
    "legacy/ese/esbirky-mmp-04.xml": ("Divadelní cedule Zpovědník", ""),
    "legacy/edm/hope-batch.zip": ("Combat (1974)13", ""),
    "legacy/edm/europeana-getrecord.xml.gz": ("Art portugais", "naturalisme à nous jours"),
    "linking/dblp-acm/DBLP2.csv": ("Semantic Integration of Environmental Models", "Çetintemel"),
    "linking/dblp-acm/ACM.csv": ("The WASA2 object-oriented workflow", ""),
    "linking/dblp-acm/DBLP-ACM_perfectMapping.csv": ("", ""),
}
# It ends inside a quoted value, which Python's reader counts as a record.
CUT_SHORT = "legacy/csv/wcma-collection.csv.gz"


def listed_count(name):
    folder, _, file = name.partition("/")
    with shared(f"data/{folder}/SOURCES.tsv").open(encoding="utf-8") as table:
        rows = csv.DictReader(table, delimiter="\t")
        return next(int(row["record_count"]) for row in rows if row["file"] == file)


@pytest.mark.parametrize("name", FILES)
def test_a_file_loads_whole_and_the_suggested_fields_give_its_titles(name, monkeypatch):
    monkeypatch.setattr(detect, "MAX_RECORDS", 300)
    path = shared(f"data/{name}")
    description = detect.describe(path)
    fields = tomllib.loads("\n".join(description.lines)).get("fields")
    result = read(description.type, path, fields=fields)
    lost = int(name == CUT_SHORT)
    assert len(set(result.keys)) == len(result.keys) == listed_count(name) - lost
    assert (len(result.rejected), result.complete) == (lost, not lost)
    title, accented = FILES[name]
    assert accented in b"".join(result.payloads.values()).decode()
    del result.batches[1:]
    records = result.records
    assert all(isinstance(record, Record) for record in records)
    assert records[0].title.startswith(title)
    if "bibtex" in name:
        assert not re.search(r"[\\{}]", "".join(record.title for record in records))


def test_one_library_is_the_same_as_ris_and_as_endnote_xml():
    ris = read("ris", shared("data/legacy/ris/blue-light.ris.gz"))
    endnote = read("endnote", shared("data/legacy/endnote/blue-light.xml.gz"))
    assert ris.keys == endnote.keys
    for name in ("dc:title", "dc:creator", "dc:subject", "dcterms:isPartOf", "bibo:doi", "dc:date"):
        assert ris.texts(name) == endnote.texts(name)
