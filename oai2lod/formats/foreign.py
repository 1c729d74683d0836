"""Checking a plug-in's format: what it writes goes into pages of `/oai` that must stay XML."""

import re

from lxml import etree

from oai2lod import iris
from oai2lod.config import mistake
from oai2lod.errors import described
from oai2lod.formats.base import Format, NotOffered
from oai2lod.formats.rdfxml import payload
from oai2lod.record import Record
from oai2lod.xslt import single_element


def check(format: Format) -> None:
    """Raises a mistake unless it describes itself."""
    name = f"{type(format).__name__}.describe()"
    try:
        answer: object = format.describe()
    except Exception as error:
        raise mistake(f"{name} failed: {described(error)}", "type") from error
    if not (
        isinstance(answer, tuple | list)
        and len(answer) == 2
        and all(isinstance(each, str) and iris.is_valid(each) for each in answer)
    ):
        raise mistake(f"{name} must return two URIs: the namespace and the schema", "type")


def rendered(format: Format, record: Record, base: str) -> bytes:
    """Raises NotOffered, also for a fault of the plug-in's."""
    name = f"{type(format).__name__}.render()"
    try:
        # The other formats and the graph are made from the same record.
        written: object = format.render(record.copy(), base)
    except (NotOffered, ImportError, OSError, MemoryError):
        # What this machine lacks is no reason to withdraw a record.
        raise
    except (Exception, SystemExit) as error:
        raise NotOffered(f"{name} failed: {described(error)}") from error
    if not isinstance(written, bytes):
        raise NotOffered(f"{name} returned {type(written).__name__}, not bytes")
    try:
        root = single_element(written)
    except ValueError as error:
        # Records are counted by the reason, so it must not tell where in each the fault is.
        fault = re.sub(r", line \d+, column \d+.*", "", str(error))
        raise NotOffered(f"{name} wrote XML that is not well-formed: {fault}") from error
    namespace, schema = format.describe()
    if (own := etree.QName(root).namespace) != namespace:
        where = own or "no namespace"
        raise NotOffered(f"{name} wrote its root element in {where}, not in {namespace}")
    return payload(root, namespace, schema)
