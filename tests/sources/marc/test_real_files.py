import csv
import re
from functools import cache

import pytest

from oai2lod.mapping.mapper import Mapper
from oai2lod.notes import Notes
from oai2lod.record import Native
from oai2lod.sources.marc import MarcSource
from tests.support import needs
from tests.support.catalogues import Harvest

# A title that each file must give, accents and all.
TITLES = {
    "marc21-marc8/cyrillic.mrc": "Vor, shpion i ubiĭt͡sa",
    "marc21-marc8/gpo-nistir.mrc.gz": "Linear-fit-based rating procedure",
    "marc21-marc8/pride-and-prejudice-errors.mrc": "Orgueil et préjugés",
    "marc21-marc8/uva-2000.mrc.gz": "Izobrazitelʹnoe iskusstvo Sovetskoĭ Tatarii",
    "marc21-utf8/gpo-covid19.mrc.gz": "¿Estás trabajando para ayudar",
    "marc21-utf8/gpo-nistir.mrc.gz": "Linear-fit-based rating procedure",
    "marc21-utf8/pride-and-prejudice.mrc": "傲慢與偏見",
    "marc21-utf8/traject-multilingual.mrc": "Āśleṣāśataka of Nārāyaṇa Paṇḍita",
    "marcxml/thomas-mann.xml.gz": "József és testvérei",
    "marcxml/traject-multilingual.xml": "Āśleṣāśataka of Nārāyaṇa Paṇḍita",
    "unimarc/bncf-5.mrc": "Lo Stato innovatore : sfatare",
    "unimarc/bncf-unimarcslim.xml": "Lo Stato innovatore : sfatare",
    "unimarc/bnf-6.mrc": "La gravure en France au XVIe siècle",
    "unimarc/bnf-6.xml": "La gravure en France au XVIe siècle",
    "unimarc/bnf-sru-peter.xml": "Wilhelm Dörpfeld, ein Leben",
    "unimarc/portuguese-100.iso": "As boas intenções",
    "unimarc/romanian-monographs.mrc": "10 x 10 teste de limba germană",
}


@cache
def harvest(name):
    return Harvest(MarcSource(path=needs.shared(f"data/legacy/{name}")))


def payloads(name):
    return [native.payload for native in harvest(name).natives]


def listed_counts():
    with needs.shared("data/legacy/SOURCES.tsv").open(encoding="utf-8", newline="") as file:
        rows = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        # Where the reader that counted gave up early, the last number is the true one.
        return {
            row["file"]: int(re.findall(r"\d+", row["record_count"])[-1])
            for row in rows
            if "marc" in row["file"].partition("/")[0]
        }


def test_every_marc_file_is_tried():
    assert set(listed_counts()) == set(TITLES)


@pytest.mark.parametrize("name", TITLES)
def test_a_real_file_gives_all_its_records_with_their_titles(name):
    natives = harvest(name).natives
    assert len(natives) == listed_counts()[name]
    texts = [native.payload.decode() for native in natives if native.payload]
    assert len(texts) == len(natives)
    # Mapping is the slow part, so only the first records and those with accents are mapped.
    accented = [text for text in texts if re.search('"(200|245)"[^/]*[^\0-\x7f]', text)]
    entries = [(str(n), Native("", text.encode())) for n, text in enumerate(texts[:60] + accented)]
    titles = [record.title for record in Mapper().map(entries, Notes())]
    assert all(titles)
    assert any(title.startswith(TITLES[name]) for title in titles)
    assert not [title for title in titles if re.search("[\ufffd\x80-\x9f]|Ã[^A-Z ]|<<", title)]
    assert harvest(name).complete


@pytest.mark.parametrize(
    "twins",
    [
        ("marc21-marc8/gpo-nistir.mrc.gz", "marc21-utf8/gpo-nistir.mrc.gz"),
        ("marc21-utf8/traject-multilingual.mrc", "marcxml/traject-multilingual.xml"),
        ("unimarc/bnf-6.mrc", "unimarc/bnf-6.xml"),
    ],
)
def test_twins_give_the_same_payloads(twins):
    assert payloads(twins[0]) == payloads(twins[1])


def test_unimarcslim_gives_the_records_of_its_iso_2709_twin():
    assert harvest("unimarc/bncf-unimarcslim.xml").records == harvest("unimarc/bncf-5.mrc").records


def test_a_file_with_many_errors_gives_the_titles_of_its_repaired_twin():
    broken = harvest("marc21-marc8/pride-and-prejudice-errors.mrc")
    repaired = harvest("marc21-utf8/pride-and-prejudice.mrc")
    assert broken.titles == repaired.titles
    # Twenty records are in the file twice. No two others share a key.
    assert len(set(repaired.keys)) == len({native.payload for native in repaired.natives}) == 363
