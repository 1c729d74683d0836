"""One harvest of a folder of packages."""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from hashlib import sha256
from pathlib import Path

from oai2lod.errors import SourceError
from oai2lod.record import Native
from oai2lod.sources.base import BATCH_BYTES, BATCH_SIZE, Batch, Reading
from oai2lod.sources.package.custody import CustodialReading, Custody
from oai2lod.sources.package.delivery import FORMAT, Delivery
from oai2lod.sources.package.manifest import Manifest
from oai2lod.sources.package.submission import Report, Submission, check, verified

_REPORTED = 100


class Inbox:
    def __init__(self, reading: Reading, max_size: int) -> None:
        self._reading, self._max_size = reading, max_size
        self._custody = reading.custody if isinstance(reading, CustodialReading) else Custody()
        # The size and time of each file, by name; and the `created` of each package, by spec.
        empty: dict[str, dict[str, str]] = {"accepted": {}, "rejected": {}, "packages": {}}
        self._state = empty | deepcopy({k: v for k, v in reading.state.items() if k in empty})
        self._failures: list[str] = []

    def batches(self, files: dict[str, Path]) -> Iterator[Batch]:
        """Oldest first, so that each item's history is in order."""
        for verdict in ("accepted", "rejected"):
            self._state[verdict] = {n: m for n, m in self._state[verdict].items() if n in files}
        waiting = []
        for name, path in files.items():
            status = path.stat()
            mark = f"{status.st_size} {status.st_mtime_ns}"
            if self._reading.full or self._state["accepted"].get(name) != mark:
                report = check(path, name, self._max_size)
                if report.accepted and report.manifest:
                    waiting.append((report.manifest.created, status.st_mtime_ns, name, mark))
                else:
                    self._judge(report, mark)
        for *_, name, mark in sorted(waiting):
            # Again, as it may have been replaced while the others were read.
            with verified(files[name], name, self._max_size) as (report, submission):
                if submission and report.manifest:
                    yield from self._package(submission, report.manifest, name)
                # Only now that all of it is stored.
                self._commit()
                if self._reading.stopped.is_set():
                    return
                self._judge(report, mark)
            yield Batch(FORMAT, state=deepcopy(self._state))
        yield Batch(FORMAT, state=deepcopy(self._state))
        if self._failures:
            raise SourceError(
                f"{'. '.join(self._failures[:3])}. Mend or remove what is rejected;"
                " `oai2lod verify FILE.zip` lists every problem"
            )

    def _commit(self) -> None:
        """Wait until the archive holds the batches so far."""
        self._reading.missing(FORMAT, [])

    def _judge(self, report: Report, mark: str) -> None:
        verdict, notes = "accepted" if report.accepted else "rejected", self._reading.notes
        if self._state[verdict].get(report.name) != mark:
            told = report.summary
            if not report.accepted:
                told = "\n".join([f"{report.name} is rejected:", *report.problems[:_REPORTED]])
            self._custody.judged(told, report.accepted)
        self._state["rejected" if report.accepted else "accepted"].pop(report.name, None)
        self._state[verdict][report.name] = mark
        notes.add(f"a package was {verdict}", report.summary if report.accepted else report.name)
        if not report.accepted:
            self._failures.append(report.summary)
        for name in report.unlisted if report.accepted else ():
            notes.add("a file is not in its manifest, and was not kept", f"{report.name}: {name}")

    def _package(self, submission: Submission, manifest: Manifest, name: str) -> Iterator[Batch]:
        packages = self._state["packages"]
        if packages.get(manifest.spec, "") > manifest.created:
            self._reading.notes.add(
                "a package was passed over, as a later edition came first", name
            )
            return
        is_known = manifest.spec in packages
        packages[manifest.spec] = manifest.created
        yield Batch(FORMAT, sets=manifest.sets(), starts=True, state=deepcopy(self._state))
        self._commit()
        stylesheets = {}
        for file in {item.xslt for item in manifest.items if item.xslt}:
            self._custody.keep(content := submission.read(file))
            stylesheets[file] = sha256(content).hexdigest()
        for start in range(0, len(manifest.items), BATCH_SIZE):
            items = manifest.items[start : start + BATCH_SIZE]
            stored = self._custody.current([manifest.key(item) for item in items])
            natives, size = [], 0
            for item in items:
                key, payload = manifest.key(item), None
                if item.mapped:
                    records = map(submission.element, (item.mapped, item.native))
                    payload = Delivery(manifest.spec, stylesheets[item.xslt], *records).payload()
                new = Native(key, payload, FORMAT, manifest.created, (manifest.spec,), place=name)
                natives.append(_latest(new, stored.get(key)))
                size += len(payload or b"")
                if size > BATCH_BYTES or item is items[-1]:
                    yield Batch(FORMAT, natives, expected=len(manifest.items))
                    natives, size = [], 0
        if is_known:
            listed = set(map(manifest.key, manifest.items))
            left = [key for key in self._custody.members(manifest.spec) if key not in listed]
            yield from self._left_out(manifest, left)

    def _left_out(self, manifest: Manifest, keys: Sequence[str]) -> Iterator[Batch]:
        """What a new edition of a package lacks is deleted, unless another package has it too."""
        for start in range(0, len(keys), BATCH_SIZE):
            natives = []
            for native in self._custody.current(keys[start : start + BATCH_SIZE]).values():
                others = tuple(spec for spec in native.sets if spec != manifest.spec)
                gone = native._replace(payload=None, datestamp=manifest.created)
                natives.append(native._replace(sets=others) if others else gone)
            yield Batch(FORMAT, natives)


def _latest(new: Native, stored: Native | None) -> Native:
    """An item is in every package that has delivered it, always in its latest version."""
    if stored is None:
        return new
    sets = tuple(sorted({spec for each in (new, stored) if each.payload for spec in each.sets}))
    return (stored if stored.datestamp > new.datestamp else new)._replace(sets=sets or new.sets)
