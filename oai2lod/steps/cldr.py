"""The names of months, languages and countries in many languages, from the Unicode CLDR."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import TYPE_CHECKING, TypeVar

from oai2lod.text import fold

if TYPE_CHECKING:
    from babel import Locale

T = TypeVar("T")

_OTHERS = (
    *("ar", "bg", "ca", "cs", "cy", "da", "de", "el", "es", "et", "eu", "fi", "fr", "ga", "gl"),
    *("he", "hr", "hu", "id", "is", "it", "ja", "ko", "lt", "lv", "mt", "nl", "no", "pl", "pt"),
    *("ro", "ru", "sk", "sl", "sr", "sv", "tr", "uk", "zh"),
)


def month(name: str) -> int | None:
    return _look_up(_months, "sep" if name == "sept" else name)


def language(name: str) -> str | None:
    return _look_up(_languages, name)


def country(name: str) -> str | None:
    return _look_up(_countries, name)


def _look_up(names: "Callable[[Locale], Iterable[tuple[str, T]]]", name: str) -> T | None:
    """English comes first, which spares most runs the loading of all the others."""
    key = fold(name)
    found: T | None = _index(names, ("en",)).get(key) or _index(names, _OTHERS).get(key)
    return found


@cache
def _index(
    names: "Callable[[Locale], Iterable[tuple[str, T]]]", locales: tuple[str, ...]
) -> dict[str, T | None]:
    """A name with two meanings has none: listopad is October in Croatia, November in Poland."""
    from babel import Locale

    index: dict[str, T | None] = {}
    for locale in locales:
        for name, meaning in names(Locale(locale)):
            key = fold(name).rstrip(".")
            index[key] = meaning if index.get(key, meaning) == meaning else None
    return index


def _months(locale: "Locale") -> Iterable[tuple[str, int]]:
    for use in ("format", "stand-alone"):
        for width in ("wide", "abbreviated"):
            for number, name in locale.months[use][width].items():
                if len(name.rstrip(".")) >= 3:
                    yield name, number


def _languages(locale: "Locale") -> Iterable[tuple[str, str]]:
    return ((name, code.replace("_", "-")) for code, name in locale.languages.items())


def _countries(locale: "Locale") -> Iterable[tuple[str, str]]:
    return ((name, code) for code, name in locale.territories.items() if code.isalpha())
