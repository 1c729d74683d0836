"""Steps for the language of an item, and of its texts."""

import re
from functools import lru_cache

import langcodes
from pydantic import Field

from oai2lod.iris import repair_language
from oai2lod.record import Record, Value
from oai2lod.steps import cldr
from oai2lod.steps.base import Context, Step, rewrite
from oai2lod.steps.settings import Language, Targets

_MAX_LENGTH = 200
_AUTHORITY = re.compile(
    r"https?://(?:id\.loc\.gov/vocabulary/(?:iso639-[12]|languages)|(?:www\.)?lexvo\.org/id/iso639-[13]"
    r"|publications\.europa\.eu/resource/authority/language)/(\w+)"
)
# langcodes follows the CLDR in taking these for other languages; ISO 639 does not.
_KEPT = {"tl": "tl", "tgl": "tl", "sh": "sh", "hbs": "sh", "tw": "tw", "twi": "tw"}
# Names in ISO 639-2 and MARC that the CLDR words differently.
_NAMES = {
    "castilian": "es",
    "farsi": "fa",
    "bengali": "bn",
    "slovene": "sl",
    "modern greek": "el",
    "greek, modern": "el",
    "greek, ancient": "grc",
}
_NO_LANGUAGE = ("und", "mul", "zxx", "mis")
PROSE = (
    *("dc:title", "dc:description", "dc:subject", "dcterms:title", "dcterms:alternative"),
    *("dcterms:description", "dcterms:abstract", "dcterms:tableOfContents"),
)


@lru_cache(maxsize=4096)
def language_tags(text: str, keep_region: bool) -> tuple[str, ...]:
    """The languages that a text names; none unless all of it is understood."""
    text = " ".join(text.split()).rstrip(".")
    if len(text) > _MAX_LENGTH:
        return ()
    if match := _AUTHORITY.fullmatch(text):
        text = match[1]
    if tag := _tag(text, keep_region):
        return (tag,)
    parts = re.split(r" ?[;,/|+&] ?| and ", text)
    if len(parts) == 1 and re.fullmatch(r"[a-z]{3}(?: ?[a-z]{3})+", text):
        # Older MARC runs its codes together. Rare codes are refused: most syllables are one.
        codes = [_code(part, False) for part in re.findall("[a-z]{3}", text)]
        return tuple(codes) if all(len(code) == 2 for code in codes) else ()
    tags = [_tag(part, keep_region) for part in parts if part]
    return tuple(tags) if all(tags) else ()


def _tag(text: str, keep_region: bool) -> str:
    if code := _code(text, keep_region):
        return code
    # ISO 639-2 dates some names: "Greek, Modern (1453-)", "Occitan (post 1500)".
    name = re.sub(r" \((?:post \d+|\d+- ?)\)$|(?<=ncient) \(to \d+\)$", "", text)
    found = _NAMES.get(name.lower()) or cldr.language(name)
    # As DSpace and Java write a locale: "English (United States)".
    locale = None if found else re.fullmatch(r"(.+) \((.+)\)", name)
    if locale and (language := cldr.language(locale[1])) and (land := cldr.country(locale[2])):
        found = f"{language}-{land}"
    return _code(found, keep_region) if found else ""


@lru_cache(maxsize=4096)
def _code(text: str, keep_region: bool) -> str:
    tag = repair_language(text)
    if not re.fullmatch(r"[A-Za-z]{2,3}(-.+)?", tag) or not langcodes.tag_is_valid(tag):
        return ""
    first = tag.partition("-")[0].lower()
    parsed = langcodes.Language.get(tag, normalize=first not in _KEPT)
    language = _KEPT.get(first) or parsed.language or "und"
    region = parsed.territory if keep_region else None
    return "-".join(filter(None, [language, parsed.script, region, *(parsed.variants or ())]))


class NormalizeLanguage(Step):
    field: Targets = Field(default=["dc:language"])
    """The field, or several, whose values name languages. Tags are mended in every field."""
    keep_region: bool = False
    """Keep the country: `pt_BR` becomes `pt-BR`, not `pt`."""

    def apply(self, record: Record, context: Context) -> None:
        def named(value: Value) -> list[Value]:
            if tags := language_tags(record.label(value), self.keep_region):
                return [Value(tag) for tag in tags]
            context.note("a language was not recognised", record, value.text)
            return [value]

        def tagged(value: Value) -> list[Value]:
            tags = language_tags(value.language, self.keep_region) if value.language else ("",)
            if len(tags) == 1:
                return [value._replace(language=tags[0])]
            context.note("a language tag was not recognised", record, value.language)
            return [value]

        rewrite(record.fields, self.field, named)
        for fields in (record.fields, *record.nodes.values()):
            names = [name for name in fields if any(value.language for value in fields[name])]
            rewrite(fields, names, tagged)


class TagLanguage(Step):
    field: Targets = Field(default=list(PROSE))
    """The field, or several, to tag. By default titles, descriptions and subjects."""
    language: Language | None = None
    """The tag. By default the record's `dc:language`, if it has exactly one."""

    def apply(self, record: Record, context: Context) -> None:
        if not any(_untagged(value) for name in self.field for value in record.values(name)):
            return
        if tag := self.language or _only_language(record):
            rewrite(
                record.fields, self.field, lambda v: [Value(v.text, tag) if _untagged(v) else v]
            )
        else:
            languages = ", ".join(record.texts("dc:language"))
            context.note("nothing was tagged: dc:language is not one language", record, languages)


def _untagged(value: Value) -> bool:
    return not (value.language or value.datatype or value.is_iri)


def _only_language(record: Record) -> str:
    found = {language_tags(record.label(value), False) for value in record.values("dc:language")}
    tags = found.pop() if len(found) == 1 else ()
    return tags[0] if len(tags) == 1 and tags[0] not in _NO_LANGUAGE else ""
