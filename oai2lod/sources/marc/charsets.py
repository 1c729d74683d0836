"""Which character set a record's bytes are in. What a record says of itself is only a hint."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Annotated

from pydantic import AfterValidator

from oai2lod.errors import RecordError
from oai2lod.notes import Notes
from oai2lod.sources.encodings import ascii_codec
from oai2lod.sources.marc import iso2022, plausibility
from oai2lod.sources.marc.iso2709 import RawRecord
from oai2lod.sources.marc.record import Marc

UTF_8, MARC_8, ISO_5426, WINDOWS = "utf-8", "marc-8", "iso-5426", "cp1252"
# It has the letters of ISO registration 37, basic Cyrillic, in the same places.
KOI_8 = "koi8-r"
ISO_5428 = "iso-5428"
# By UNIMARC's code for them. They are weighed only where a record declares them.
_RARE = {"02": KOI_8, "05": ISO_5428}
# Windows text that an export took for DOS text and converted to Windows again.
CONVERTED_TWICE = "cp1252-as-cp850"

_OWN: dict[str, Callable[[bytes], str]] = {
    MARC_8: iso2022.marc8,
    ISO_5426: iso2022.iso5426,
    ISO_5428: iso2022.iso5428,
    CONVERTED_TWICE: lambda b: b.decode("latin-1").encode("cp850", "replace").decode("latin-1"),
}
_ALIASES = {re.sub(r"\W", "", name): name for name in _OWN} | {"ansel": MARC_8}
# Bytes cannot tell these code pages from one another, but the language of most records can.
_CODE_PAGES = {
    language: page
    for page, languages in {
        "cp1250": "cze ces slo slk pol hun slv hrv scr bos rum ron",
        "cp1251": "rus ukr bel bul mac mkd",
        "cp1253": "gre ell",
        "cp1254": "tur",
        "cp1257": "lit lav est",
    }.items()
    for language in languages.split()
}
_OTHER_SCRIPTS = ("cp1251", "cp1253", *_RARE.values())
_CROWDED = re.compile(rb"(?<=[\x80-\xff]{3})[\x80-\xff]+")
_UNUSUAL_WORD = re.compile(rb"(?<![!-\xff])[!-~]*+[\x80-\xff][!-\xff]*")
_SUBFIELD_START = re.compile(rb"\x1f.", re.DOTALL)
_HIGH_BYTES = bytes(range(0x80, 0x100))
# What it costs, for each unusual byte, to suppose any set but the format's traditional one.
_UNTRADITIONAL = 0.6
# A reading with this cost for each unusual byte is not text. A mere guess is allowed half of it.
_NONSENSE = 2.2
# With this share of strangers, a file is taken to have been merged from several.
_MERGED = 0.03


def _charset(name: str) -> str:
    if own := _ALIASES.get(re.sub(r"[\W_]", "", name.lower())):
        return own
    if codec := ascii_codec(name):
        return codec
    raise ValueError(
        f'"{name}" is not an encoding that MARC comes in; write "utf-8", "marc-8", "iso-5426" '
        'or a code page such as "windows-1251"'
    )


Charset = Annotated[str, AfterValidator(_charset)]


def decode(field: bytes, charset: str) -> str:
    if charset not in _OWN:
        return field.decode(charset, "replace")
    return field.decode() if field.isascii() and 0x1B not in field else _OWN[charset](field)


@lru_cache(maxsize=2**15)
def _cost(word: bytes, charset: str) -> float:
    text = decode(word, charset)
    lost = text.count("?") - word.count(b"?")
    # Words in the Latin script have ASCII letters at least every few bytes.
    crowded = 0 if charset in _OTHER_SCRIPTS else sum(map(len, _CROWDED.findall(word)))
    return plausibility.cost(text) + 6 * lost + 3 * crowded


class Decoder:
    """Decodes the records of one file or server, each in its own character set.

    One accent is thin evidence, so a record follows the others unless it clearly differs.
    """

    def __init__(self, named: str | None, notes: Notes) -> None:
        self._named = named
        self._notes = notes
        self._languages: Counter[str] = Counter()
        self._candidates = [MARC_8, ISO_5426, WINDOWS, CONVERTED_TWICE, "cp850"]
        self._totals: dict[str, float] = {}
        self._handicaps = 0.0
        # Of the records that were weighed, those that are clearly not in the usual set.
        self._weighed = self._strangers = 0

    def survey(self, records: Iterable[RawRecord]) -> None:
        """Weigh the evidence of these records, before any of them is decoded."""
        if self._named:
            return
        doubtful = [(raw, _outline(raw)) for raw in records if not _evident(raw)]
        self._languages.update(_language(outline) for _, outline in doubtful)
        if not self._totals and self._languages:
            # Every candidate must be weighed on the same records, so they are fixed here.
            page = _CODE_PAGES.get(self._languages.most_common(1)[0][0])
            self._candidates[2:2] = [page] if page else []
            declared = {_declared(outline) for _, outline in doubtful}
            self._candidates[2:2] = [name for name in _RARE.values() if name in declared]
        weighed = []
        for raw, outline in doubtful:
            words, traditional = _words(raw), ISO_5426 if outline.is_unimarc else MARC_8
            weighed.append(costs := self._costs(words))
            handicap = _UNTRADITIONAL * _unusual(words)
            self._handicaps += handicap
            for charset, cost in costs.items():
                cost += handicap * (charset != traditional)
                self._totals[charset] = self._totals.get(charset, 0) + cost
        self._weighed += len(weighed)
        self._strangers += sum(costs[self._usual] - min(costs.values()) > 2 for costs in weighed)

    @property
    def _usual(self) -> str:
        return min(self._totals, key=self._totals.__getitem__)

    def decode(self, raw: RawRecord, place: str) -> Marc:
        """Raises RecordError for text that is in no character set it can recognise."""
        charset = self._named or _evident(raw) or self._likeliest(raw, place)
        fields = [(tag, decode(content, charset)) for tag, content in raw.fields]
        if damaged := [tag for tag, text in fields if iso2022.UNKNOWN in text]:
            if self._named == UTF_8 and not _evident(raw):
                raise RecordError("its text is not UTF-8; correct `encoding`, or leave it out")
            self._notes.add(
                "a character could not be read, and is shown as \ufffd",
                f"{place}, field {damaged[0]}, read as {charset}",
            )
        return Marc(raw.leader, fields)

    def _costs(self, words: list[bytes]) -> dict[str, float]:
        return {name: sum(_cost(word, name) for word in words) for name in self._candidates}

    def _likeliest(self, raw: RawRecord, place: str) -> str:
        words, declared = _words(raw), _declared(_outline(raw))
        costs = self._costs(words)
        usual, unusual = self._usual, _unusual(words)
        # How much better another reading must be to win over that of the records around it.
        is_merged = usual != declared and self._strangers > _MERGED * self._weighed
        margin = 0.4 + 0.1 * unusual if is_merged else 1.5 + 0.5 * unusual
        charset = min(costs, key=lambda name: costs[name] + margin * (name != usual))
        nonsense = _NONSENSE if charset == declared else _NONSENSE / 2
        if unusual > 4 and costs[charset] > nonsense * unusual:
            raise RecordError(
                "its text is not UTF-8, MARC-8, ISO 5426 or a code page that can be recognised; "
                'name the right one with `encoding`, such as "koi8-r" or "big5"'
            )
        if charset != declared:
            remark = f"a record that does not declare it was read as {charset}"
        elif self._totals[WINDOWS] - self._handicaps <= self._totals[charset] + 1e-6:
            remark = f"a record was read as {charset}, as it declares, but {WINDOWS} fits as well"
        else:
            return charset
        word = decode(max(words, key=len, default=b""), charset)
        self._notes.add(f"{remark}; set `encoding` if its accents are wrong", f"{place}: {word}")
        return charset


def _evident(raw: RawRecord) -> str:
    """The character set, if the bytes leave no doubt; otherwise ""."""
    content = raw.content
    if not content.isascii():
        text = content.decode(UTF_8, "ignore")
        bad = len(content) - len(text.encode())
        good = len(text) - len(text.encode("ascii", "ignore"))
        # Systems that cut a field to length leave half a character in good UTF-8.
        if bad == 0 or good > 2 * bad:
            return UTF_8
    if 0x1B in content:
        return ISO_5426 if _outline(raw).is_unimarc else MARC_8
    return UTF_8 if content.isascii() else ""


def _words(raw: RawRecord) -> list[bytes]:
    return _UNUSUAL_WORD.findall(_SUBFIELD_START.sub(b" ", raw.content))


def _unusual(words: list[bytes]) -> int:
    return sum(len(word) - len(word.translate(None, _HIGH_BYTES)) for word in words)


def _outline(raw: RawRecord) -> Marc:
    """The fields that tell a record's format, language and character set, which are in ASCII."""
    wanted = ("008", "100", "101", "200", "245")
    return Marc(raw.leader, [(t, b.decode("latin-1")) for t, b in raw.fields if t in wanted])


def _language(record: Marc) -> str:
    return record.first("101a") if record.is_unimarc else dict(record.fields).get("008", "")[35:38]


def _declared(record: Marc) -> str:
    if not record.is_unimarc:
        return UTF_8 if record.leader[9] == "a" else MARC_8
    coded = dict(record.fields).get("100", "").partition("\x1fa")[2]
    # The sets for the lower half of the code, and for the upper.
    lower, upper = coded[26:28], coded[28:30]
    return UTF_8 if lower == "50" else _RARE.get(upper, ISO_5426)
