"""Real repositories become ESE and EDM by config alone. `pytest -s` shows the shares offered."""

import gzip

import pytest
from lxml import etree

from tests.formats.europeana_rules import check
from tests.support import needs
from tests.support.site import OAI, Site, oai_source
from tests.support.upstream import Upstream

# What only a provider can know. Nothing here depends on the source.
BASIC = """
  { do = "add", field = "edm:provider", value = "Example Aggregator" },
  { do = "fill", field = "edm:dataProvider", value = "Example Library" },
  { do = "normalize_rights", to = "edm:rights" },
  { do = "fill", field = "edm:rights", value = "http://rightsstatements.org/vocab/CNE/1.0/" },
"""
# What the reasons for refusal then ask for.
TEXTS = """
  { do = "fill", field = "edm:type", value = "TEXT" },
  { do = "fill", field = "dc:type", value = "Text" },
  { do = "fill", field = "dc:language", value = "en" },
"""
RIGHTS = """
  { do = "replace", field = "edm:rights", text = "NoC-US", with = "NoC-OKLR" },
"""
PAGES = """
  { do = "copy", field = "@key", to = "number" },
  { do = "replace", field = "number", pattern = '.*:', with = "" },
  { do = "fill", field = "edm:isShownAt", value = "https://catalogue.example.org/{number}" },
"""


def recorded(pattern, prefix):
    upstream = Upstream()
    for path in sorted(needs.shared("data/oai").glob(pattern)):
        content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        for record in etree.fromstring(content).iterfind("*/o:record[o:metadata]", OAI):
            identifier = record.findtext("o:header/o:identifier", namespaces=OAI)
            payload = etree.tostring(record.find("o:metadata/*", OAI), with_tail=False)
            upstream.put(identifier, payload, format=prefix)
    return upstream


def offered(site, format):
    """How many records there are in a format. Each must be valid."""
    response = etree.fromstring(site.export("--format", format).encode())
    payloads = response.findall("*/o:record/o:metadata/*", OAI)
    for payload in payloads:
        check(format, payload)
    return len(payloads)


@pytest.mark.parametrize(
    ("pattern", "prefix", "further", "least"),
    [
        ("dspace-mit-edu/ListRecords-*", "oai_dc", TEXTS, (0.45, 1)),
        ("memory-loc-gov/ListRecords-mods-001*", "mods", TEXTS, (0.65, 0.99)),
        ("fsu-digital-flvc-org/ListRecords-*", "mods", RIGHTS, (0.45, 1)),
        ("alma-01tuli-inst/ListRecords-*", "marcxml", PAGES, (0.2, 0.99)),
    ],
    ids=["mit", "loc", "fsu", "alma"],
)
def test_every_record_offered_is_valid(pattern, prefix, further, least, tmp_path):
    def config(steps):
        source = oai_source(upstream, more=f'formats = ["{prefix}"]')
        return source + "".join(f"[formats.{name}]\nsteps = [{steps}]\n" for name in ("ese", "edm"))

    with recorded(pattern, prefix) as upstream:
        site, total = Site(tmp_path, config(BASIC)), len(upstream.items)
        assert site.harvest() == {"new": total}
    basic = [offered(site, "ese"), offered(site, "edm")]
    site.configure(config(BASIC + further))
    site.remap()
    mended = [offered(site, "ese"), offered(site, "edm")]
    print(f"\n{pattern}: of {total}, {basic} as ESE and EDM; with further steps {mended}")
    assert min(basic) >= least[0] * total
    assert min(mended) >= least[1] * total
