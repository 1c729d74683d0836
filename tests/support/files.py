"""Reading files through a source, the way a harvest does."""

from dataclasses import dataclass, field

from oai2lod.config import plugin
from oai2lod.errors import SourceError
from oai2lod.mapping.mapper import Mapper
from oai2lod.notes import Notes
from oai2lod.sources.base import Reading, Source


@dataclass
class Result:
    source: Source
    notes: Notes
    batches: list = field(default_factory=list)
    error: str = ""

    @property
    def natives(self):
        return [native for batch in self.batches for native in batch.records]

    @property
    def rejected(self):
        return [rejected for batch in self.batches for rejected in batch.rejected]

    @property
    def payloads(self):
        return {native.key: native.payload for native in self.natives}

    @property
    def keys(self):
        return [native.key for native in self.natives]

    @property
    def complete(self):
        return any(batch.complete for batch in self.batches)

    @property
    def state(self):
        return [batch.state for batch in self.batches if batch.state is not None][-1]

    @property
    def records(self):
        entries = [(f"item{n}", native) for n, native in enumerate(self.natives) if native.payload]
        return Mapper(self.source.stylesheet, self.source.fields).map(entries, self.notes)

    def texts(self, name):
        return [record.texts(name) for record in self.records]

    @property
    def titles(self):
        return [record.title for record in self.records]

    def noted(self, words):
        return any(words in kind for kind in self.notes.kinds)


def read(kind, path=None, state=None, full=False, **settings):
    source = plugin("sources", kind, "type").model_validate(
        settings | ({"path": path} if path else {})
    )
    reading = Reading(state=state or {}, full=full)
    result = Result(source, reading.notes)
    try:
        for batch in source.read(reading):
            result.batches.append(batch)
    except SourceError as error:
        result.error = str(error)
    return result


def reader(folder, kind, name):
    """A function that saves some content as a file and reads that."""

    def read_content(content, **settings):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read(kind, folder / name, **settings)

    return read_content
