"""An OAI-PMH repository as a source."""

from collections.abc import Iterator

from oai2lod.fetch import Client
from oai2lod.sources.base import Batch, Reading, Source
from oai2lod.sources.oai.capped import first_records
from oai2lod.sources.oai.harvest import Harvest
from oai2lod.sources.oai.repository import Repository, published_url
from oai2lod.sources.oai.settings import OaiSettings


class OaiSource(OaiSettings, Source):
    # A record comes once for each selected set that it is in.
    may_repeat = True

    def read(self, reading: Reading) -> Iterator[Batch]:
        with Client(self, reading.admin_email, reading.notes, reading.stopped) as client:
            repository = Repository(self.url, client, self.encoding or "")
            if self.max_records:
                yield from first_records(self, repository, reading, self.max_records)
            else:
                yield from Harvest(self, repository, reading).batches()

    @property
    def format_names(self) -> tuple[str, ...]:
        return tuple(self.formats)

    @property
    def keeps_identifiers(self) -> bool:
        return not self.mint_identifiers

    @property
    def provenance_url(self) -> str:
        return published_url(self.url)
