"""A harvest that stops after `max_records`."""

from collections.abc import Iterator
from dataclasses import replace

from oai2lod.sources.base import Batch, Reading
from oai2lod.sources.oai.harvest import Harvest
from oai2lod.sources.oai.repository import Repository
from oai2lod.sources.oai.settings import OaiSettings


def first_records(
    settings: OaiSettings, repository: Repository, reading: Reading, most: int
) -> Iterator[Batch]:
    """Nothing is remembered, so that the first harvest without the limit asks for everything."""
    for format in settings.formats:
        one_list = settings.model_copy(update={"formats": [format]})
        taken: set[str] = set()
        is_cut = False
        for batch in Harvest(one_list, repository, replace(reading, state={})).batches():
            # Not as soon as there are enough: the sets follow the first page.
            if is_cut and not batch.sets:
                break
            records = []
            for record in batch.records:
                if record.payload is not None and len(taken) < most:
                    taken.add(record.key)
                if record.payload is None or record.key in taken:
                    records.append(record)
                else:
                    is_cut = True
            expected = batch.expected and min(batch.expected, most)
            yield replace(batch, records=records, state={}, expected=expected)
        if is_cut:
            reading.notes.add("the harvest stopped at `max_records`", format)
