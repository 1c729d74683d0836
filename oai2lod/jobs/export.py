"""Streaming what is published to a file."""

import codecs
import csv
import time
from collections.abc import Iterator
from typing import IO

from oai2lod import iris
from oai2lod.archive import outputs, records, sets
from oai2lod.archive.database import Archive, Connection
from oai2lod.config import suggestion
from oai2lod.errors import ConfigError
from oai2lod.formats import envelope, rdf
from oai2lod.namespaces import is_published
from oai2lod.project import Project
from oai2lod.text import spreadsheet_safe

SEPARATOR = " | "


def check(project: Project, archive: Archive, format: str, spec: str) -> None:
    """Raises ConfigError, before a file has been opened."""
    with archive.reading() as connection:
        known = [*rdf.SYNTAXES, "csv", "bagit", *outputs.described(connection)]
        has_set = not spec or sets.get(connection, [spec])
        if (format not in known and format in project.config.formats) or (
            not has_set and spec in project.config.sets
        ):
            raise ConfigError("this is new in the config; run `oai2lod remap` first")
        if format not in known and format in ("ese", "edm"):
            raise ConfigError(f"{format} is not offered yet; add [formats.{format}] to the config")
        if format not in known:
            raise ConfigError(f'there is no format "{format}"; {suggestion(format, known)}')
        if not has_set:
            specs = [info.spec for info in sets.page(connection, "", 1000)]
            raise ConfigError(f'there is no set "{spec}"; {suggestion(spec, specs)[:500]}')


def export(archive: Archive, base: str, format: str, spec: str, output: IO[bytes]) -> None:
    """As the archive was at one moment, in an order that does not depend on how it was filled."""
    with archive.reading() as connection:
        if format in rdf.SYNTAXES:
            rdf.write(_triples(connection, base, spec), output, format, base)
        elif format == "csv":
            _write_csv(connection, base, spec, output)
        else:
            _write_records(connection, base, format, spec, output)


def _triples(connection: Connection, base: str, spec: str) -> Iterator[str]:
    used: set[tuple[str, ...]] = {(spec,)}
    # Many items say the same about a concept. This keeps most repeats out, in bounded memory.
    said: set[str] = set()
    for record in records.every(connection, spec):
        used.add(record.sets)
        shared = {iri: record.nodes.pop(iri) for iri in list(record.nodes) if iri[:1] != "#"}
        yield rdf.ntriples(record, base)
        for iri, node in shared.items():
            lines = rdf.describe(iri, node, base, base + iris.item_iri(record.identifier))
            yield "".join(line + "\n" for line in lines.split("\n") if line and line not in said)
            said = said if len(said) < 500_000 else set()
            said.update(lines.split("\n"))
    wanted = {each for specs in used for each in iris.with_ancestors(specs)}
    for info in sets.page(connection, "", None):
        if not spec or info.spec in wanted:
            yield rdf.set_ntriples(info, base)


def _write_csv(connection: Connection, base: str, spec: str, output: IO[bytes]) -> None:
    names = {name for record in records.every(connection, spec) for name in record.fields}
    columns = sorted(filter(is_published, names), key=lambda name: (name != "dc:title", name))
    writer = csv.writer(codecs.getwriter("utf-8")(output))
    writer.writerow(["identifier", "iri", "sets", *columns])
    for record in records.every(connection, spec):
        item = base + iris.item_iri(record.identifier)
        cells = [record.identifier, item, SEPARATOR.join(record.sets)]
        for name in columns:
            texts = (
                iris.absolute(label, base, item) if value.is_iri and label == value.text else label
                for value in record.values(name)
                for label in [record.label(value)]
            )
            cells.append(SEPARATOR.join(texts))
        writer.writerow(map(spreadsheet_safe, cells))


def _write_records(
    connection: Connection, base: str, format: str, spec: str, output: IO[bytes]
) -> None:
    """One `ListRecords` reply, without tombstones."""
    arguments = {"verb": "ListRecords", "metadataPrefix": format} | ({"set": spec} if spec else {})
    output.write(envelope.start(base, arguments, records.last_changed(connection) or time.time()))
    opened = False
    for each in outputs.every(connection, format, spec):
        output.write(b"" if opened else b"<ListRecords>\n")
        opened = True
        head = envelope.header(each.identifier, each.time, each.sets.split(), False)
        output.write(envelope.record(head, each.body, base))
    empty = b'<error code="noRecordsMatch">There are no such records.</error>'
    output.write((b"</ListRecords>" if opened else empty) + envelope.END + b"\n")
