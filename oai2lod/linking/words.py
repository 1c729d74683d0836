"""Text as the words that are compared."""

import html
import re
import unicodedata
from itertools import pairwise
from sys import intern
from typing import NamedTuple

import ftfy

from oai2lod.linking.lexicon import GENERIC, NUMBERS, PARTS
from oai2lod.text import fold

# Anything longer is a description in the wrong field, and its start tells as much.
MAX_TEXT = 1000

# These scripts put no spaces between words, so each character stands as one.
_UNSPACED = "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30fa\u3400-\u9fff"
UNSPACED = re.compile(f"[{_UNSPACED}]")
# Indic vowel signs are marks, which \w leaves out.
_WORD = re.compile(rf"\d+|[{_UNSPACED}]|(?:[^\W\d_{_UNSPACED}]|[\u0900-\u0963\u0970-\u0dff])+")
_ASCII_WORD = re.compile(r"[0-9]+|[a-z]+")
_TAG = re.compile(r"</?(?:i|b|u|em|strong|su[bp]|inf|scp?|span|p|br|italic|bold|mml:\w+)\b[^<>]*>")
_TEX = re.compile(r"\\(?:emph|text\w+|math\w+|it|em|bf)\b|\\[`'^\"~=.]|[{}]")
_MOJIBAKE = re.compile("[ÃÂâÐÑÎÏÅÄ][^\x00-\x7f]")
_APOSTROPHE = re.compile(r"['’ʼʻʹ`\u00ad\u200b-\u200d](?!\d)")
_ORDINAL = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b|(?<=\d),(?=\d{3}\b)")
_DOTTED = re.compile(r"(?<![\w.])(?:[a-z]\.){2,}")
_CLAUSE_END = re.compile(r"[:;()\[\]?!/=–—。]|[.,]\s|\s-|--")
# Notes that databases append: "[Review] [45 refs]", "[German]", "[Erratum appears in …]".
_NOTE = re.compile(r"(?<=\S)[\s.]*\[(?:[^\[\]]* appears in [^\[\]]*|\d+ refs|see comments?)\]")
# Web of Science tells a correction from its article only by "(vol 12, pg 345, 2010)".
_CORRECTED = re.compile(r"\(vol \w+, (?:pg|art no\.?) [^()]*\)")
_GREEK = str.maketrans(
    {letter: f" {unicodedata.name(letter).split()[-1].lower()} " for letter in "αβγδεζηθκμπστφχψω"}
)


class Title(NamedTuple):
    words: tuple[str, ...]
    # The words joined, which is blind to lost and stray spaces.
    letters: str
    # Bit n is set if punctuation stands before word n.
    breaks: int
    numbers: tuple[str, ...]
    # The numbers that are named: ("part", "2").
    parts: tuple[tuple[str, str], ...]


def without_markup(text: str) -> str:
    """Undo what exports leave in text: entities, tags, TeX braces and misread UTF-8."""
    text = text[:MAX_TEXT]
    if "&" in text:
        text = html.unescape(html.unescape(text))
    if "<" in text:
        text = _TAG.sub("", text)
    if "{" in text or "\\" in text:
        text = _TEX.sub("", text)
    if not text.isascii() and _MOJIBAKE.search(text):
        text = ftfy.fix_encoding(text)
    return _APOSTROPHE.sub("", text)


def words(text: str) -> list[str]:
    """The words of a text, without case and accents."""
    text = fold(text)
    if text.isascii():
        return _ASCII_WORD.findall(text)
    return _WORD.findall(unicodedata.normalize("NFC", text))


def read_title(text: str) -> Title:
    text = without_markup(text).lower()
    if "[" in text:
        text = _NOTE.sub("", text)
    text = _ORDINAL.sub("", _CORRECTED.sub("(erratum)", text))
    if "." in text:
        text = _DOTTED.sub(lambda match: match[0].replace(".", "") + " ", text)
    if not text.isascii() and len(text.encode("ascii", "ignore")) > 0.7 * len(text):
        text = fold(text).translate(_GREEK)
    found: list[str] = []
    breaks = 0
    for clause in _CLAUSE_END.split(text):
        breaks |= 1 << len(found)
        found += words(clause)
    parts = {
        word: number(then) or then
        for word, then in pairwise(found)
        if word in PARTS and (number(then) or (len(then) == 1 and then in "abcdefgh"))
    }
    numbers = tuple(filter(None, map(number, found)))
    return Title(tuple(map(intern, found)), "".join(found), breaks, numbers, tuple(parts.items()))


def number(word: str) -> str:
    """One spelling for "2", "02", "II" and "second", and for "1998" and "98"; or else ""."""
    if not word.isdecimal():
        return NUMBERS.get(word, "")
    value = int(word)
    return str(value - 1900 if 1950 <= value < 2000 else value)


def is_generic(word: str) -> bool:
    return word in GENERIC or word.isdecimal() or word in NUMBERS
