from datetime import date, datetime, timedelta, timezone

import pytest
from pydantic import ValidationError

from oai2lod.errors import SourceError
from oai2lod.sources.oai import OaiSource, probe
from tests.support.upstream import Reply, Server, Upstream, synthetic

URL = "https://example.org/oai"


def test_a_pasted_request_stands_for_its_settings():
    source = OaiSource(url=f"{URL}?site=a&verb=ListRecords&metadataPrefix=mods&set=a%3Ab#x")
    assert (source.url, source.formats, source.sets) == (f"{URL}?site=a", ["mods"], ["a:b"])
    assert OaiSource(url=f"{URL}?verb=ListRecords&set=a", sets=[]).sets == []


def test_dates_may_be_tomls_own():
    noon = datetime(2021, 1, 1, 12, tzinfo=timezone(timedelta(hours=2)))
    source = OaiSource(url=URL, until=noon, **{"from": date(2020, 1, 1)})
    assert (source.from_, source.until) == ("2020-01-01", "2021-01-01T10:00:00Z")


def test_the_provenance_url_has_no_secret():
    assert OaiSource(url="https://u:p@example.org/oai?token=t").provenance_url == URL


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"from": "01/02/2020"}, "not a date like"),
        ({"from": "2021-01-02", "until": "2021-01-01"}, "earlier than `from`"),
        ({"formats": []}, "at least one"),
        ({"sets": [" "]}, "is empty"),
        ({"encoding": "klingon"}, "is unknown"),
        ({"sweep": True}, "not understood"),
        ({"set": "a"}, 'did you mean "sets"'),
    ],
)
def test_a_mistake_is_named(settings, message):
    with pytest.raises(ValidationError, match=message):
        OaiSource(url=URL, **settings)


def test_a_probe_describes_the_repository():
    with Upstream(synthetic(9), page_size=2, deleted_record="no", days=True) as upstream:
        upstream.put("m", b"<mods/>", format="mods")
        upstream.spoil = lambda _, reply: Reply(reply.body.replace(b"Upstream L", b"R&D L"))
        found = probe(f"{upstream.url}?verb=ListRecords&metadataPrefix=mods")
    assert (found.url, found.implied) == (upstream.url, {"formats": "mods"})
    assert (found.name, found.admin_email) == ("R&D Library", "keeper@upstream.example.org")
    assert (found.deleted_record, found.granularity) == ("no", "YYYY-MM-DD")
    assert found.formats == ["mods", "oai_dc"]
    assert ([entry.spec for entry in found.sets], found.has_more_sets) == (
        ["shelf:0", "shelf:1"],
        True,
    )


def test_a_probe_of_something_else_fails():
    with Server(lambda _: Reply(b"", 404)) as server, pytest.raises(SourceError, match="404"):
        probe(server.url)
