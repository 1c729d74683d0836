"""A first look at a repository, for writing its config."""

from dataclasses import dataclass

from oai2lod.errors import SourceError
from oai2lod.fetch import Client, HttpSettings
from oai2lod.record import SetInfo
from oai2lod.sources.oai.repository import Repository
from oai2lod.sources.oai.settings import split_request


@dataclass(frozen=True)
class Probe:
    """All but `url` and `implied` is the server's own text: untrusted, and possibly empty."""

    # Without a pasted request, but with any secret that it was given with.
    url: str
    # The settings that a pasted request stands for: `formats`, `sets`, `from`, `until`.
    implied: dict[str, str]
    name: str
    admin_email: str
    deleted_record: str
    granularity: str
    formats: list[str]
    # The first page of them.
    sets: list[SetInfo]
    has_more_sets: bool


def probe(url: str, settings: HttpSettings | None = None) -> Probe:
    """Raises SourceError unless an OAI-PMH repository answers there."""
    url, implied = split_request(url)
    with Client(settings or HttpSettings(retries=2)) as client:
        repository = Repository(url, client)
        identity = repository.identify()
        formats = repository.formats()
        try:
            page = next(repository.ListSets())
            sets, has_more_sets = page.sets, bool(page.token)
        except SourceError:
            sets, has_more_sets = [], False
    return Probe(url, implied, *identity, formats, sets, has_more_sets)
