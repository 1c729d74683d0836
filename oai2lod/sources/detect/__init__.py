"""Looking at a file to tell which source reads it, and with which settings to start."""

import re
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import IO, NamedTuple

from lxml import etree

from oai2lod import row
from oai2lod.config import plugin
from oai2lod.errors import SourceError
from oai2lod.notes import Notes
from oai2lod.record import Native
from oai2lod.sources import unpacking
from oai2lod.sources.detect.columns import Column
from oai2lod.sources.detect.settings import field_lines, id_lines, quoted
from oai2lod.sources.elements import local_name
from oai2lod.sources.files import File, FileSource
from oai2lod.sources.xml import shapes
from oai2lod.sources.xml.splitting import xml_decoded

# An id has to be unique among this many records to be suggested.
MAX_RECORDS = 50_000
MAX_COLUMNS = 300

_ISO_2709 = re.compile(rb"(?:\xef\xbb\xbf)?\s*[\d ]{5}[a-z ].{6}[\d ]{5}.{7}\d{24}", re.DOTALL)
_TEXTS = {
    "xml": r"\s*<",
    "json": r'(?:\s*(?://|```)[^\n]*\n)*\s*(?:\{\s*["}]|\[\s*[{\]])',
    "ris": r"(?s)(?:.{0,2000}\n)?\s*TY\s+- ",
    "endnote": r"\s*%[0A-Z] [^\n]*\n(?:[^\n]*\n)??%[A-Z] ",
    "bibtex": r"(?s)(?:.*\n)?[ \t]*@[A-Za-z]+\s*[{(]",
}
_BY_NAME = {"bib": "bibtex", "enw": "endnote", "json": "json", "mrc": "marc", "ris": "ris"}
_DATA_FILES = tuple(
    f".{ending}"
    for ending in re.findall(
        r"\w+", "csv tsv xlsx xls ods json jsonl ndjson xml rdf bib ris enw end mrc marc iso"
    )
)


class Description(NamedTuple):
    type: str
    # The rest of a source's table, after `type` and `path`, as commented TOML.
    lines: list[str]


def describe(path: Path, publish_all: bool = False) -> Description:
    """Raises SourceError if nothing can be read.

    Columns that fit no usual field get a line too, which is a comment unless `publish_all`.
    """
    kind, record_path = _kind(path)
    if kind not in ("csv", "spreadsheet", "json") and not record_path:
        return Description(kind, ["# These records are mapped without further settings."])
    lines = []
    settings: dict[str, object] = {"path": path.absolute(), "id": []}
    if record_path:
        settings["records"] = record_path
        lines += ["# The elements that are records.", f"records = {quoted(record_path)}"]
    source = plugin("sources", kind, "type").model_validate(settings)
    columns, count = _survey(source, kind == "xml")
    return Description(
        kind, lines + id_lines(columns, count) + field_lines(columns, count, publish_all)
    )


def _kind(path: Path) -> tuple[str, str]:
    """The type and, for XML that no stylesheet is made for, the path of its records."""
    files = unpacking.find(path, _DATA_FILES, Notes())
    usual = Counter(file.suffix for _, file in files).most_common(1)[0][0]
    first = next(pair for pair in files if pair[1].suffix == usual)
    with closing(unpacking.unpacked(*first, _DATA_FILES, Notes())) as contents:
        name, stream = next(contents)
        with unpacking.explained(name):
            kind = _by_content(name, stream)
            root = shapes.opening(File(name, stream), "cp1252") if kind == "xml" else None
    if root is None or shapes.is_oai(root):
        return kind, ""
    if local_name(root).lower() == "html":
        return "html", ""
    known = shapes.known_record(root)
    if known is not None and not shapes.format_of(known).name.startswith("marc"):
        return kind, ""
    if root.xpath("//*[local-name() = 'datafield' or local-name() = 'df'][@tag or @t]"):
        return "marc", ""
    if root.xpath("/*/records/record[ref-type or source-app]"):
        return "endnote", ""
    record = shapes.likely_record(root)
    is_dublin_core = record.xpath("*[starts-with(namespace-uri(), 'http://purl.org/dc/')]")
    return kind, "" if len(is_dublin_core) * 2 > len(record) else shapes.path_to(record)


def _by_content(name: str, stream: IO[bytes]) -> str:
    head = stream.read(2**16)
    if not head.strip():
        raise SourceError(f"{name} is empty")
    if head.startswith((b"PK", b"\xd0\xcf\x11\xe0")) and b"\0" in head[:100]:
        return "spreadsheet"
    if _ISO_2709.match(head):
        return "marc"
    suffix = name.lower().removesuffix(".gz").rpartition(".")[2]
    if suffix == "mrc" and b"\x1e" in head:
        return "marc"
    # Any code page will do for telling the type.
    with xml_decoded(File(name, stream), "cp1252") as text:
        start = text.read(2**16)
    kinds = [kind for kind, pattern in _TEXTS.items() if re.match(pattern, start)]
    if suffix in ("csv", "tsv"):
        # A cell may well hold a citation.
        kinds = [kind for kind in kinds if kind in ("xml", "json")]
    return kinds[0] if kinds else _BY_NAME.get(suffix, "csv")


def _survey(source: FileSource, is_xml: bool) -> tuple[list[Column], int]:
    columns: dict[str, Column] = {}
    names: dict[str, None] = {}
    count = 0
    with closing(_natives(source, names)) as natives:
        for native in islice(natives, MAX_RECORDS):
            count += 1
            element = etree.fromstring(native.payload or b"")
            values: dict[str, list[str]] = {}
            for name, text in _leaves(element) if is_xml else row.flattened(row.from_xml(element)):
                values.setdefault(name, []).append(text)
            for name, texts in values.items():
                if name in columns or len(columns) < MAX_COLUMNS:
                    (columns.get(name) or columns.setdefault(name, Column(name))).see(texts)
    # Rows hold their names in one spelling and order; people know them as their file has them.
    spelled = {row.column_key(name): name for name in names}
    ordered = [columns.pop(key) for key in spelled if key in columns]
    for column in ordered:
        column.name = spelled[column.name]
    # The config would read `${…}` as a variable of the environment.
    return [column for column in (*ordered, *columns.values()) if "${" not in column.name], count


def _natives(source: FileSource, names: dict[str, None]) -> Generator[Native, None, None]:
    """What can be read. A file that goes wrong further on is still worth a config."""
    failure, found = None, False
    for outer, path in unpacking.find(source.path or Path(), source.suffixes, Notes()):
        try:
            for name, stream in unpacking.unpacked(outer, path, source.suffixes, Notes()):
                with unpacking.explained(name):
                    for item in source.parse(File(name, stream, Notes(), names)):
                        if isinstance(item, Native):
                            found = True
                            yield item
        except SourceError as error:
            failure = failure or error
    if not found:
        raise failure or SourceError(f"{source.path} holds no records")


def _leaves(element: etree._Element, above: str = "") -> Iterator[tuple[str, str]]:
    for name, value in element.items():
        if value.strip() and not str(name).startswith("{http://www.w3.org/XML"):
            yield f"{above}@{str(name).rpartition('}')[2]}", value.strip()
    for child in element:
        path = above + local_name(child)
        if (child.text or "").strip():
            yield path, " ".join("".join(child.itertext()).split())
        if not (len(child) and (child.text or "").strip()):
            yield from _leaves(child, path + "/")
