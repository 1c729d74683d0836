"""A first look at a repository, for writing its config."""

import re
from contextlib import suppress
from dataclasses import dataclass
from urllib.parse import urlsplit

from oai2lod.errors import SourceError
from oai2lod.fetch import Client, HttpSettings, public_url
from oai2lod.record import SetInfo
from oai2lod.sources.oai.repository import WRONG_ADDRESS, Repository
from oai2lod.sources.oai.settings import split_request

# Where repository software answers, below its home page: OJS and most others, DSpace 6 and 7,
# EPrints, Digital Commons, Invenio, Islandora, CONTENTdm and Omeka.
_USUAL_PATHS = (
    *("oai", "oai/request", "server/oai/request", "cgi/oai2", "do/oai/", "oai2d", "oai2"),
    *("oai/oai.php", "oai-pmh-repository/request"),
)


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


def find(url: str) -> Probe:
    """As `probe`, but a web page's address leads to the repository behind it."""
    try:
        return probe(url)
    except SourceError as error:
        if WRONG_ADDRESS not in str(error):
            raise
    parts = urlsplit(url)
    folder = re.sub(r"/(index(\.html?)?)?$", "", parts.path)
    for above in dict.fromkeys((folder, "")):
        for path in _USUAL_PATHS:
            guess = parts._replace(path=f"{above}/{path}", query="", fragment="").geturl()
            with suppress(SourceError):
                return probe(guess, HttpSettings(retries=0, timeout=10))
    raise SourceError(
        f"{public_url(url)}: this is a web page or other file, and no OAI-PMH repository answers at"
        " the usual addresses below it; ask whoever runs it for its OAI-PMH base URL"
    )
