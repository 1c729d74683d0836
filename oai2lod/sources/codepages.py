"""Telling which code page some bytes that are not UTF-8 were written in."""

import re
from collections import Counter
from typing import NamedTuple

from oai2lod.sources.encodings import WESTERN

# The letters beyond ASCII of the languages that each code page serves.
_WESTERN_ALPHABETS = (
    "àâæçéèêëîïôœùûü äöüßé áéíóúñü áàâãçéêíóôõúü àèéìíòóù àçéèíïóòúü æøåéèôóü åäöéšž "
    "áéíóúèëïöü áðéíóúýþæö äöõüšž"
)
_CENTRAL_ALPHABETS = "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű čćđšž ăâîşţ"
_ALPHABETS = {
    WESTERN: _WESTERN_ALPHABETS,
    "cp1250": _CENTRAL_ALPHABETS,
    "cp1254": "çğıİöşüâîû",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž",
    "mac_roman": _WESTERN_ALPHABETS,
    "cp850": _WESTERN_ALPHABETS,
    "iso8859-2": _CENTRAL_ALPHABETS,
    "cp852": _CENTRAL_ALPHABETS,
}
_OTHER_SCRIPTS = "cp1251 koi8_r cp866 cp1253 cp1255 cp1256 cp874 cp932 euc_jp gb18030 cp949 big5"
_SIGNS = "’‘“”„«»–—…·•°´®™©×€£§\xa0\xadºª½¼¾²³µ±¿¡"
# What a letter of another code page looks like: a sign or a capital inside a word, or a Western
# letter where its languages never have it.
_MISPLACED = re.compile(
    r"(?<=[a-z])[„“”…•§¿¡ºªµ±¼½¾²£€©À-ÖØ-ÞŠŽŒŸìùþ](?=[a-z])|(?<![\w.])[£³¹¥][a-zó]{2}|[a-z][³¹]"
    r"|è[aiouí]|[ÈÝ][a-z]{3}"
)
# Fewer bytes than this, or letters than that, prove nothing.
_ENOUGH_BYTES = 150
_ENOUGH_LETTERS = 6


class Guess(NamedTuple):
    encoding: str
    sure: bool


def guess(sample: bytes) -> Guess:
    """`sample` holds the words that have bytes beyond ASCII."""
    high = len(re.findall(rb"[\x80-\xff]", sample))
    if sum(map(len, re.findall(rb"[\x80-\xff]{4,}", sample))) * 3 > high:
        return _other_script(sample, high)
    readings = {page: sample.decode(page, "replace") for page in _ALPHABETS}
    fitting = [page for page, text in readings.items() if _one_language(text, _ALPHABETS[page])]
    if any(readings[page] == readings[WESTERN] for page in fitting):
        return Guess(WESTERN, True)
    if fitting:
        letters = {letter.lower() for letter in _accented(readings[fitting[0]])}
        unrivalled = len({readings[page] for page in fitting}) == 1
        return Guess(fitting[0], unrivalled and len(letters) >= _ENOUGH_LETTERS)
    # Names from many countries. One of them at a time should still fit a language.
    words = readings[WESTERN].split()
    odd = sum(not _one_language(word, _WESTERN_ALPHABETS) for word in words)
    if odd * 25 <= len(words):
        return Guess(WESTERN, True)
    fewest = min(readings, key=lambda page: _misfits(readings[page], _ALPHABETS[page]))
    return Guess(fewest, False)


def _accented(text: str) -> list[str]:
    return [letter for letter in text if letter > "\x7f" and letter not in _SIGNS]


def _misfits(text: str, alphabets: str) -> int:
    """How many characters the best-fitting language has no use for."""
    counts = Counter(_accented(text))
    foreign = min(
        sum(n for letter, n in counts.items() if letter not in alphabet + alphabet.upper())
        for alphabet in alphabets.split()
    )
    return foreign + len(_MISPLACED.findall(text))


def _one_language(text: str, alphabets: str) -> bool:
    return _misfits(text, alphabets) * 50 <= len(_accented(text))


def _other_script(sample: bytes, high: int) -> Guess:
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_OTHER_SCRIPTS.split(), enable_fallback=False).best()
    if best is None:
        return Guess("cp1251", False)
    return Guess(best.encoding, high >= _ENOUGH_BYTES and best.coherence > 0.1)
