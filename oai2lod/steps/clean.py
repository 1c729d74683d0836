"""The `clean` step."""

import html
import re
import unicodedata
from html.entities import html5

import ftfy

from oai2lod.record import Record, Value
from oai2lod.steps.base import Context, Step, rewrite
from oai2lod.steps.settings import Targets
from oai2lod.text import xml_safe

# Text that was escaped or misread more often than this is left at that.
_MAX_ROUNDS = 5
# Without the semicolon, `?a=1&copy=2` in an address would be taken for one.
_ENTITY = re.compile(r"&(?:#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|([A-Za-z][A-Za-z0-9]{1,31}));")
_INLINE = "a|abbr|b|big|bold|cite|code|em|font|i|italic|sc|small|span|strong|sub|sup|tt|u"
_BLOCK = "blockquote|body|center|dd|div|dl|dt|h[1-6]|html|li|ol|p|pre|table|tbody|td|th|thead|tr|ul"
_ATTRIBUTES = r"""(?:\s+[\w:-]+\s*=\s*(?:"[^"<>]*"|'[^'<>]*'|[^\s"'<>]+))*\s*"""
_TAG = re.compile(rf"(?i)<(/?)(?:jats:)?(?:({_INLINE})|({_BLOCK})|br|hr|img){_ATTRIBUTES}(/?)>")
_SHIFTED = re.compile(r"(?i)<(?:jats:)?(sub|sup)>([^<>]*)</(?:jats:)?\1>")
_ANCHOR = re.compile(
    r"""(?i)<a\s[^<>]{0,200}?href=["'](https?://[^"'<>\s]+)["'][^<>]*>([^<>]*)</a>"""
)
_SHIFTABLE = "0123456789+-−=()"
_SHIFTS = {
    "sup": str.maketrans(_SHIFTABLE, "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁼⁽⁾"),
    "sub": str.maketrans(_SHIFTABLE, "₀₁₂₃₄₅₆₇₈₉₊₋₋₌₍₎"),
}
# Byte order mark and soft hyphen. Joiners stay: Persian and the Indic scripts need them.
_INVISIBLE = dict.fromkeys((0xFEFF, 0xAD))


class Clean(Step):
    field: Targets | None = None
    """The field, or several, to clean. By default all, with those of agents, places and so on."""

    def apply(self, record: Record, context: Context) -> None:
        def change(value: Value) -> list[Value]:
            if value.is_iri or value.datatype:
                return [value]
            text = cleaned(value.text)
            if "\ufffd" in text:
                context.note("a value has lost letters, which cannot be restored", record, text)
            return [value if text == value.text else Value(text, value.language)]

        for fields in [record.fields] if self.field else [record.fields, *record.nodes.values()]:
            rewrite(fields, self.field or fields, change)


def cleaned(text: str) -> str:
    if text.isascii() and text.isprintable() and "&" not in text and "<" not in text:
        return " ".join(text.split()) if "  " in text else text.strip()
    for _ in range(_MAX_ROUNDS):
        before = text
        if "&" in text:
            text = _ENTITY.sub(_character, text)
        # Before white space is touched: a no-break space may be half of a misread letter.
        if not text.isascii():
            text = ftfy.fix_encoding(text)
        if text == before:
            break
    if "<" in text:
        text = _without_markup(text)
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(xml_safe(text).split())


def _character(entity: re.Match[str]) -> str:
    return html5.get(f"{entity[1]};", entity[0]) if entity[1] else html.unescape(entity[0])


def _without_markup(text: str) -> str:
    """Only what is surely HTML goes: `<p>` may be physics, and `<1990->` is cataloguing."""
    text = _ANCHOR.sub(_with_address, _SHIFTED.sub(_shifted, text))
    closed = {(tag[2] or tag[3] or "").lower() for tag in _TAG.finditer(text) if tag[1]}

    def replacement(tag: re.Match[str]) -> str:
        closing, inline, block, empty = tag.groups()
        name = (inline or block or "").lower()
        sure = closing or empty or len(name) != 1 or name in closed or "=" in tag[0]
        if not (
            sure or (block and text[max(0, tag.start() - 2) : tag.start()].strip() in ("", "."))
        ):
            return tag[0]
        return "" if inline else " "

    return _TAG.sub(replacement, text)


def _shifted(match: re.Match[str]) -> str:
    """Just dropping the tags would turn 10<sup>3</sup> into 103."""
    kind, inner = match[1].lower(), match[2].strip()
    if not inner.strip(_SHIFTABLE):
        return inner.translate(_SHIFTS[kind])
    if inner in ("st", "nd", "rd", "th", "er", "ème", "®", "™"):
        return inner
    return ("^" if kind == "sup" else "_") + (inner if len(inner) == 1 else f"({inner})")


def _with_address(anchor: re.Match[str]) -> str:
    address, words = anchor[1], anchor[2].strip()
    return address if words in address else f"{anchor[2]} ({address})"
