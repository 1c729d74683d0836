"""BibTeX and BibLaTeX files. They are read an entry at a time, which bibtexparser cannot do."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, TYPE_CHECKING

from oai2lod.errors import SourceError
from oai2lod.sources.bibliographies import Reference, ReferenceSource
from oai2lod.sources.decoding import MAX_RECORD_SIZE, lines
from oai2lod.sources.files import File, Item
from oai2lod.text import xml_safe

if TYPE_CHECKING:
    from oai2lod.sources.bibtex.tex import Tex

_START = re.compile(r"@\s*([A-Za-z]+)\s*([{(])")
# As against a line of an abstract that happens to start with an @.
_ENTRY_START = re.compile(
    r"(?i)\s*@\s*(?:string|preamble|comment|[a-z]+\s*(?:$|[{(][^{}]*?(?:[,=]|$)))"
)
_COMMENT = re.compile(r"(?i)\s*@\s*comment\s*\{")
_KEY = re.compile(r"[^\s,{}]*\s*,\s*\w+\s*=")
_FIELD = re.compile(r"(?:[\s,]++|%[^\n]*+)*+(?:([^\s=,{}()\"#%]++)\s*=\s*|([})]))")
_BARE = re.compile(r"[^\s,#{}()\"%]+")
_MORE = re.compile(r"\s*#\s*")
_DELIMITER = re.compile(r'\\"|[{}"]')
_MONTHS = "january february march april may june july august september october november december"
_PEOPLE = {"author", "editor", "translator", "bookauthor"}
_VERBATIM = {"url", "doi", "file", "eprint", "pdf", "biburl", "crossref", "isbn", "issn", "ee"}
# What belongs to a volume itself, and is not true of the papers in it.
_NOT_INHERITED = {"title", "subtitle", "doi", "url", "ee", "abstract", "keywords", "pages", "note"}


class _Malformed(Exception):
    """Its message says how."""


class BibtexSource(ReferenceSource):
    """A bibliography, with its TeX and its @String macros resolved."""

    kind = "bibtex"
    suffixes = (".bib", ".bibtex")
    shares_definitions = True
    own_ids = ("citation-key",)
    work = ("title", "author", "year", "journal", "booktitle", "volume", "pages")

    def parse(self, file: File) -> Iterator[Item]:
        from oai2lod.sources.bibtex.tex import Tex

        tex = Tex(file.notes)
        # Macros are often kept in a file of their own.
        macros = file.carried.setdefault("macros", {m[:3]: m.title() for m in _MONTHS.split()})
        with self.text(file) as text:
            volumes = _volumes(text, file, dict(macros))
            text.seek(0)
            reader = _Reader(file, macros)
            for reference in reader.references(text):
                while reader.preambles:
                    tex.define(reader.preambles.pop(0))
                own = {name: value for name, value in reference.values if value}
                volume = volumes.get(own.get("crossref", "").strip().lower(), {})
                reference.values += (pair for pair in volume.items() if pair[0] not in own)
                reference.values = [
                    (name, text)
                    for name, value in reference.values
                    for text in _texts(name, value, tex)
                ]
                yield self.native(reference, file)
            file.may_be_empty = reader.has_definitions


def _volumes(text: IO[str], file: File, macros: dict[str, str]) -> dict[str, dict[str, str]]:
    """What each entry that a `crossref` names hands down. It may stand anywhere in the file."""
    crossref = re.compile(r'(?i)crossref\s*=\s*[{"]\s*([^\s{}"]+)')
    wanted = {key.lower() for _, line in lines(text, file.name) for key in crossref.findall(line)}
    volumes: dict[str, dict[str, str]] = {}
    text.seek(0)
    with suppress(SourceError):
        quiet = _Reader(File(file.name, file.stream), macros)
        for reference in quiet.references(text) if wanted else ():
            values = dict(reference.values)
            if (key := values.get("citation-key", "").lower()) in wanted:
                values.setdefault("booktitle", values.get("title", ""))
                volumes[key] = {k: v for k, v in values.items() if k not in _NOT_INHERITED}
    return volumes


def _texts(name: str, value: str, tex: "Tex") -> list[str]:
    if name in ("citation-key", "entry-type"):
        return [value]
    if name in _VERBATIM:
        return [re.sub(r"\\url|\\(?=[_%&#~$])|[{}]", "", " ".join(value.split()))]
    if name in _PEOPLE:
        from bibtexparser.middlewares.names import split_multiple_persons_names

        # It would drop the command at the start of a later name, as in "A and \O stby".
        people = split_multiple_persons_names(" ".join(value.split()).replace("\\", "\0"))
        return [tex.text(person.replace("\0", "\\")) for person in people if person != "others"]
    text = tex.text(value)
    return text.split(";" if ";" in text else ",") if name == "keywords" else [text]


class _Reader:
    def __init__(self, file: File, macros: dict[str, str]) -> None:
        self.file, self.macros = file, macros
        self.preambles: list[str] = []
        self.has_definitions = False

    def references(self, text: IO[str]) -> Iterator[Reference]:
        """An entry ends, at the latest, before the next line that starts one."""
        block = Reference(f"{self.file.name}, line 1")
        open_braces = 0
        for number, line in lines(text, self.file.name):
            # Entries are put out of use by wrapping them in a comment.
            if open_braces or _COMMENT.match(line):
                open_braces = max(0, open_braces + line.count("{") - line.count("}"))
                continue
            if _ENTRY_START.match(line):
                yield from self._in_block(block)
                block = Reference(f"{self.file.name}, line {number}")
            block.extend(line)
        for reference in self._in_block(block):
            yield reference
            if reference.fault and _is_open("".join(reference.lines)):
                raise SourceError(f"{reference.place}: the file is cut short in this entry")
        if open_braces:
            raise SourceError(f"{self.file.name} is cut short, or a @Comment in it never closes")
        if re.search(r"(?:^|\n)\s*@[A-Za-z]*\s*\Z", "".join(block.lines[-2:])):
            raise SourceError(f"{self.file.name} is cut short in its last line")

    def _in_block(self, block: Reference) -> Iterator[Reference]:
        text, position = xml_safe("".join(block.lines)), 0
        while start := _START.search(text, position):
            kind, position = start[1].lower(), start.end()
            # Other text is a comment, in which an @ may be anything.
            before = text[max(0, start.start() - 200) : start.start()].rpartition("\n")[2].strip()
            is_prose = before and not before.endswith(("}", ")"))
            if kind == "comment" or "%" in before or (is_prose and not _KEY.match(text, position)):
                continue
            reference = Reference(block.place)
            try:
                position = self._entry(kind, text, position, reference.values)
            except _Malformed as error:
                reference.fault, reference.lines = str(error), [text[start.start() :]]
                yield reference
                return
            if kind == "string":
                self.macros.update(reference.values)
            if kind in ("string", "preamble"):
                self.has_definitions = True
            else:
                yield reference

    def _entry(self, kind: str, text: str, position: int, values: list[tuple[str, str]]) -> int:
        """Collects the entry's values, and gives the position of its end."""
        if kind == "preamble":
            preamble, position = self._value(text, len(text) - len(text[position:].lstrip()))
            self.preambles.append(preamble)
            return position
        if kind != "string":
            key = re.compile(r"([^,={}\n]*+|\s*[^,={}\n]*+)\s*(?=[,}])").match(text, position)
            values += [("entry-type", kind), ("citation-key", key[1].strip() if key else "")]
            position = key.end() if key else position
        while field := _FIELD.match(text, position):
            if field[2]:
                return field.end()
            value, position = self._value(text, field.end())
            values.append((field[1].lower(), value))
        rest = " ".join(text[position : position + 200].split())[:40]
        raise _Malformed(
            f'a field like name = {{value}} should stand at "{rest}"'
            if rest.strip(", ")
            else "its closing brace is missing"
        )

    def _value(self, text: str, position: int) -> tuple[str, int]:
        parts: list[str] = []
        while True:
            if text[position : position + 1] in ("{", '"'):
                end = _closing(text, position)
                parts.append(text[position + 1 : end - 1])
            elif bare := _BARE.match(text, position):
                end = bare.end()
                if not bare[0][0].isdigit() and bare[0].lower() not in self.macros:
                    self.file.notes.add("a macro that no @String defines was kept", bare[0])
                parts.append(self.macros.get(bare[0].lower(), bare[0]))
            else:
                end = position
            if sum(map(len, parts)) > MAX_RECORD_SIZE // 16:
                raise _Malformed("a value is larger than 1 MB, which is the limit")
            if not (more := _MORE.match(text, end)):
                return "".join(parts), end
            position = more.end()


def _closing(text: str, start: int) -> int:
    is_quoted = text[start] == '"'
    depth = 0 if is_quoted else 1
    for mark in _DELIMITER.finditer(text, start + 1):
        depth += (mark[0] == "{") - (mark[0] == "}")
        if depth < 0:
            break
        if depth == 0 and mark[0] == ('"' if is_quoted else "}"):
            return mark.end()
    raise _Malformed("its braces or quotation marks do not pair up")


def _is_open(entry: str) -> bool:
    closing = ")" if entry.partition("(")[0].strip("@ ").isalpha() else "}"
    return entry.count("{") > entry.count("}") or closing not in entry[entry.rfind("=") :]
