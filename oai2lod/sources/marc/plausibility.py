"""How unlike real writing a decoded word is: the evidence for one character set over another."""

import re
import unicodedata

_LETTERS = "àáâãäåæçèéêëìíîïñòóôõöøùúûüýßœāăąćčďđēėęěğīįıľłńňōőřśşšţťūůűųźżžșțðþ"
_EVERYDAY = frozenset(_LETTERS + _LETTERS.upper() + "İ")
# Romanised Sanskrit, Arabic and Hebrew, and Vietnamese: common in catalogues, if rare elsewhere.
_SCHOLARLY = re.compile("(?i)[ḍḥḳḷṃṇṛṣṭṿẓṅṁḏṯẖḫġơưĩũŭĭŏĕ\u1ea0-\u1ef9]")
_TIED = re.compile("[\ufe20\ufe22](.{1,2})[\ufe21\ufe23]")
_VOWELS = frozenset("aeiou")
# Vowels that are seldom written before another vowel, which is how a leading mark is misread.
_ONE_BYTE_MARKS = frozenset("áâãäåèðÁÂÃÈÐ")
_PAIRS = ("ão", "ãe", "äi", "äu")
_INSIDE_WORDS = frozenset("’ʼʻʹʺ·–—\u00a0\u00ad\u200c\u200d\x98\x9c")
_BEFORE_WORDS = frozenset("«“„‘‚¿¡©℗")
_AFTER_WORDS = frozenset("»”“°ºª®™…")
_ALONE = frozenset("£€§±×♭♯½¼¾")


def cost(word: str) -> float:
    """0 for a word that looks right. `word` has no spaces."""
    word = "  " + _TIED.sub(r"\1", unicodedata.normalize("NFC", word)) + " "
    return sum(
        _cost(word[at - 2 : at], character, word[at + 1])
        for at, character in enumerate(word)
        if not character.isascii()
    )


def _cost(previous: str, character: str, after: str) -> float:
    before = previous[1]
    category = unicodedata.category(character)
    if character in _INSIDE_WORDS:
        return 0.3 if before.isalpha() else 0.8
    if character == "\ufffd" or category in ("Cc", "Co", "Cn") or "─" <= character <= "■":
        return 6
    if category == "Mn":
        return 1.5 if before.isalnum() else 4
    if category in ("Lu", "Ll"):
        return _letter_cost(previous, character, after)
    if character in _BEFORE_WORDS and not before.isalpha():
        return 1 if character in "¿¡" and after.islower() else 0.3
    if character in _AFTER_WORDS and not after.isalpha():
        return 0.3
    touching = before.isalpha() + after.isalpha()
    return (0.2 if character in _ALONE else 1) + 1.5 * touching


def _letter_cost(previous: str, letter: str, after: str) -> float:
    before = previous[1]
    total = 0.0
    if letter.isupper() and before.islower():
        total += 3
    elif letter.islower() and letter != "ß" and (after.isupper() or _shouts(previous)):
        total += 2
    if not _is_latin(letter):
        return total + 3 * any(c.isalpha() and _is_latin(c) for c in (before, after))
    if letter not in _EVERYDAY:
        total += 0.1 if _SCHOLARLY.match(letter) else 1
    if letter in _ONE_BYTE_MARKS and after.lower() in _VOWELS and letter + after not in _PAIRS:
        total += 1
    if letter in "ðþÐÞýÝ":
        total += 0.5
    if all("À" <= c <= "ÿ" for c in previous + letter):
        # A third accented letter in a row: this is another script.
        total += 5
    return total


def _shouts(previous: str) -> bool:
    return previous.isalpha() and previous.isupper()


def _is_latin(letter: str) -> bool:
    return letter < "\u0370" or "\u1e00" <= letter <= "\u1eff"
