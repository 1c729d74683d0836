"""EndNote's exports, tagged and XML. Both get the names of the XML elements."""

import re
from collections.abc import Iterator

from oai2lod.errors import SourceError
from oai2lod.row import Row, select
from oai2lod.sources.bibliographies import Reference, ReferenceSource
from oai2lod.sources.decoding import lines
from oai2lod.sources.elements import local_name
from oai2lod.sources.files import File, Item
from oai2lod.sources.xml.splitting import Piece, pieces, xml_decoded

_TAG = re.compile(r"%(\S)(?:\s|$)")
_NAMES = dict(
    pair.split(":")
    for pair in re.findall(
        r"\S+",
        "0:ref-type A:author E:secondary-author Y:tertiary-author ?:subsidiary-author "
        "H:translated-author T:title B:secondary-title J:secondary-title S:tertiary-title "
        "!:short-title O:alt-title Q:translated-title D:year 8:date I:publisher C:pub-location "
        "V:volume N:number P:pages 6:num-vols 7:edition &:section 9:work-type @:isbn R:doi U:url "
        ">:pdf-url K:keyword X:abstract Z:notes <:research-notes G:language F:label L:call-num "
        "M:accession-num +:auth-address W:remote-database-provider ~:remote-database-name "
        "1:custom1 2:custom2 3:custom3 4:custom4 #:custom5 $:custom6 ]:custom7 (:orig-pub "
        "):reprint-edition *:reviewed-item ^:caption [:access-date =:modified-date",
    )
)
_LISTS = {"keyword", "isbn", "url", "pdf-url", "auth-address", "language", "author"}
# Elements whose name depends on their parent's.
_RENAMED = {
    "secondary-authors": "secondary-author",
    "tertiary-authors": "tertiary-author",
    "subsidiary-authors": "subsidiary-author",
    "translated-authors": "translated-author",
    "pdf-urls": "pdf-url",
    "image-urls": "image-url",
}
# These say where the library was kept, and nothing about the reference.
_OF_THE_LIBRARY = {"database", "source-app", "foreign-keys", "key"}


class EndnoteSource(ReferenceSource):
    """An EndNote library, exported as XML or as tagged text."""

    kind = "endnote"
    suffixes = (".xml", ".enw", ".end", ".txt")
    own_ids = ("rec-number", "doi", "accession-num")
    work = ("title", "author", "year", "secondary-title", "volume", "number", "pages", "edition")

    def is_chapter(self, row: Row) -> bool:
        return any("section" in kind.lower() for kind in select(row, "ref-type"))

    def parse(self, file: File) -> Iterator[Item]:
        with xml_decoded(File(file.name, file.stream), self.encoding) as text:
            is_xml = text.read(1000).lstrip().startswith("<")
        file.stream.seek(0)
        if is_xml:
            found = pieces(file, lambda tag: tag.local_name.lower() == "record", self.encoding)
            references = map(_from_xml, found)
            yield from (self.native(reference, file) for reference in references)
        else:
            yield from (self.native(reference, file) for reference in self._tagged(file))

    def _tagged(self, file: File) -> Iterator[Reference]:
        reference: Reference | None = None
        line, after_blank = "", False
        with self.text(file) as text:
            for number, line in lines(text, file.name):
                tag = _TAG.match(line)
                # A blank line may also stand between the paragraphs of an abstract.
                if tag and (reference is None or _starts_another(reference, tag[1], after_blank)):
                    yield from [reference] if reference else []
                    reference = Reference(f"{file.name}, line {number}")
                after_blank = not line.strip()
                if reference is None or after_blank:
                    continue
                reference.extend(line)
                if tag:
                    reference.values.append((_NAMES.get(tag[1], tag[0]), line[tag.end() :]))
                else:
                    reference.carry_on(line.strip(), reference.values[-1][0] in _LISTS)
        if line == "%" or (reference and [name for name, _ in reference.values] == ["ref-type"]):
            raise SourceError(f"{file.name} is cut short in its last reference")
        file.end_mark = 2 if after_blank else int(line.endswith("\n"))
        yield from [reference] if reference else []


def _starts_another(reference: Reference, tag: str, after_blank: bool) -> bool:
    if reference.values[0][0] == "ref-type":
        return tag == "0"
    return after_blank


def _from_xml(piece: Piece) -> Reference:
    reference = Reference(piece.place, fault=piece.fault, lines=[piece.raw])
    for element in piece.element.iterdescendants("*"):
        name = local_name(element)
        parent = next(element.iterancestors()).tag
        if name in ("style", *_OF_THE_LIBRARY) or any(part.tag != "style" for part in element):
            continue
        name = "doi" if name == "electronic-resource-num" else _RENAMED.get(str(parent), name)
        text = element.get("name") if name == "ref-type" else None
        text = text or "".join(element.itertext())
        values = re.split("[\r\n]", text) if name in _LISTS else [text]
        reference.values += ((name, value) for value in values)
    return reference
