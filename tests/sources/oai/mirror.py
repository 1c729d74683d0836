"""The least that a consumer of batches does, so that a source can be tested by itself."""

import json

from oai2lod.notes import Notes
from oai2lod.sources.base import Reading
from oai2lod.sources.oai import OaiSource


class Mirror:
    def __init__(self, url, **settings):
        self.settings = {"url": url, "retry_wait": "1ms", "retries": 2} | settings
        self.natives, self.sets, self.state = {}, {}, {}

    def harvest(self, full=False, crash_after=None):
        """`crash_after` so many batches, the rest is lost."""
        self.notes, self.rejected, self.was_complete = Notes(), [], False
        reading = Reading(state=self.state, full=full, notes=self.notes, missing=self._missing)
        batches, seen = OaiSource(**self.settings).read(reading), set()
        for number, batch in enumerate(batches):
            if number == crash_after:
                batches.close()
                break
            if batch.starts:
                seen = set()
            seen.update(batch.present, (each.key for each in (*batch.records, *batch.rejected)))
            self.natives |= {(batch.format, native.key): native for native in batch.records}
            self.rejected += batch.rejected
            self.sets |= {entry.spec: entry for entry in batch.sets}
            if batch.complete:
                self.was_complete = True
                for key in self.payloads(batch.format).keys() - seen:
                    del self.natives[batch.format, key]
            if batch.state is not None:
                self.state = json.loads(json.dumps(batch.state))
        return self

    def _missing(self, format, keys):
        held = self.payloads(format).keys() | {each.key for each in self.rejected}
        return [key for key in keys if key not in held]

    def payloads(self, format="oai_dc"):
        natives = self.natives.items()
        return {key: n.payload for (kind, key), n in natives if kind == format and n.payload}

    def matches(self, upstream, format="oai_dc"):
        live = [item for item in upstream.items.values() if not item.deleted]
        wanted = {i.identifier: i.payloads[format] for i in live if format in i.payloads}
        return self.payloads(format) == wanted

    def noted(self, words):
        return sum(note.count for kind, note in self.notes.kinds.items() if words in kind)
