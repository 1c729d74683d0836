"""The records to harvest, and a repository that takes next to no time to serve them."""

import runpy
import tempfile
from dataclasses import replace
from itertools import islice

from benchmarks.support import ROOT
from tests.support.upstream import Item, Upstream, synthetic

SHARED = ROOT.parent / "shared"
PAGE_SIZE = 100
_AT_ONCE = 25_000


def seeded(count):
    """Every 25,000 have words and names of their own, as the sources of an aggregator do."""
    for start in range(0, count, _AT_ONCE):
        some = synthetic(min(_AT_ONCE, count - start), seed=1 + start // _AT_ONCE)
        for number, item in enumerate(some, start):
            link = b"/items/%d<" % (number - start), b"/items/%d<" % number
            payloads = {"oai_dc": item.payloads["oai_dc"].replace(*link)}
            yield replace(item, identifier=f"oai:upstream.example.org:{number}", payloads=payloads)


def real():
    """The live oai_dc records of all the recorded repositories; none without ../shared."""
    if not (SHARED / "data/oai").exists():
        return []
    recorded = runpy.run_path(str(SHARED / "tools/upstream.py"))["recorded"]
    found = {}
    for folder in sorted(path for path in (SHARED / "data/oai").iterdir() if path.is_dir()):
        for record in recorded(folder, "oai_dc"):
            if record.metadata and record.identifier.strip():
                item = Item(record.identifier, record.datestamp, {"oai_dc": record.metadata})
                found[record.identifier.strip()] = replace(item, sets=record.sets)
    return list(found.values())


class Repository(Upstream):
    """Its whole list is written beforehand, to a file. What is `put` later makes up the others."""

    def __init__(self, items):
        super().__init__(page_size=PAGE_SIZE)
        self._file, self._ends, self.size = tempfile.TemporaryFile(), [0], 0  # noqa: SIM115
        items = iter(items)
        while page := list(islice(items, PAGE_SIZE)):
            self._file.writelines(self._record(item, "oai_dc") for item in page)
            self._ends.append(self._file.tell())
            self.set_names |= {spec: spec for item in page for spec in item.sets}
            self.size += len(page)

    def __exit__(self, *_):
        super().__exit__()
        self._file.close()

    def _record(self, item, prefix):
        if item.payloads[prefix].startswith(b"<metadata"):
            return b"<record>%s%s</record>" % (self._header(item), item.payloads[prefix])
        return super()._record(item, prefix)

    def _list(self, request):
        token = request.query.get("resumptionToken", "0")
        if "from" in request.query or not token.isdigit():
            return super()._list(request)
        page = int(token)
        self._file.seek(self._ends[page])
        records = self._file.read(self._ends[page + 1] - self._ends[page])
        following = page + 1 if page + 2 < len(self._ends) else ""
        end = f'<resumptionToken completeListSize="{self.size}">{following}</resumptionToken>'
        return self.envelope(b"<ListRecords>%s%s</ListRecords>" % (records, end.encode()))
