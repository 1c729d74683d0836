"""Checking what a plug-in's source yields, before any of it is stored."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace

from lxml import etree

from oai2lod.errors import Oai2lodError, SourceError, described
from oai2lod.record import Native, Provenance, SetInfo
from oai2lod.sources.base import Batch, Reading, Rejected, Source
from oai2lod.xslt import single_element

_DATESTAMP = re.compile(r"(\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\dZ)?)?")


def batches(source: Source, reading: Reading) -> Iterator[Batch]:
    """Raises SourceError for a fault of the plug-in's."""
    name = f"{type(source).__name__}.read()"
    try:
        for batch in source.read(reading):
            if fault := next(_faults(batch), None):
                raise SourceError(f"{name}: {fault}")
            yield _well_formed(batch)
    except Oai2lodError:
        raise
    except (Exception, SystemExit) as error:
        raise SourceError(f"{name} failed: {described(error)}") from error


def _faults(batch: object) -> Iterator[str]:
    """Only the first is to be taken: each test relies on those before it."""
    if not isinstance(batch, Batch):
        yield f"it must yield Batch, not {type(batch).__name__}"
        return
    yield from _kind("Batch.format", batch.format, str)
    lists = {"records": Native, "rejected": Rejected, "present": str, "sets": SetInfo}
    for name, kind in lists.items():
        yield from _kinds(f"Batch.{name}", getattr(batch, name), list, kind)
    for native in batch.records:
        for name in ("key", "datestamp", "origin", "place"):
            yield from _kind(f"Native.{name}", getattr(native, name), str)
        if native.payload is not None:
            yield from _kind("Native.payload", native.payload, bytes)
        yield from _kinds("Native.sets", native.sets, tuple, str)
        yield from _kinds("Native.earlier", native.earlier, tuple, Provenance)
        if not _DATESTAMP.fullmatch(native.datestamp):
            wanted = "YYYY-MM-DD or YYYY-MM-DDThh:mm:ssZ"
            yield f"Native.datestamp must be {wanted}, not {native.datestamp!r}"
    for rejected in batch.rejected:
        yield from _kind("Rejected.key", rejected.key, str)
        yield from _kind("Rejected.raw", rejected.raw, bytes)
        yield from _kind("Rejected.reason", rejected.reason, str)
    if batch.state is not None:
        yield from _kind("Batch.state", batch.state, dict)
        try:
            json.dumps(batch.state)
        except (TypeError, ValueError) as error:
            yield f"Batch.state must be fit for JSON: {error}"


def _kind(name: str, value: object, kind: type) -> Iterator[str]:
    if not isinstance(value, kind):
        yield f"{name} must be {kind.__name__}, not {type(value).__name__}"


def _kinds(name: str, values: object, holder: type, kind: type) -> Iterator[str]:
    yield from _kind(name, values, holder)
    for value in values if isinstance(values, list | tuple) else ():
        yield from _kind(f"each of {name}", value, kind)


def _well_formed(batch: Batch) -> Batch:
    """Each payload as a bare element in UTF-8, as it may be served inside a page of `/oai`."""
    records, rejected = [], list(batch.rejected)
    for native in batch.records:
        if native.payload is not None:
            try:
                root = single_element(native.payload)
            except ValueError as error:
                reason = f"it is not well-formed XML: {error}"
                rejected.append(Rejected(native.key, native.payload, reason, native.place))
                continue
            native = native._replace(payload=etree.tostring(root, encoding="utf-8"))
        records.append(native)
    return replace(batch, records=records, rejected=rejected)
