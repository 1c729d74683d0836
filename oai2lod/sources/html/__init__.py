"""Item pages of a web site, read for their embedded metadata or by rules."""

from collections.abc import Iterator
from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from oai2lod.config import Duration, HttpUrl, Many, mistake
from oai2lod.errors import ConfigError, SourceError
from oai2lod.notes import Notes
from oai2lod.record import Native
from oai2lod.row import column_key, to_xml
from oai2lod.sources.base import Batch, Reading, Rejected
from oai2lod.sources.decoding import MAX_RECORD_SIZE, TOO_LARGE
from oai2lod.sources.files import File, Item, TextFileSource
from oai2lod.sources.html import embedded, selectors
from oai2lod.sources.html.crawl import Crawl
from oai2lod.sources.html.page import Page
from oai2lod.sources.html.selectors import Selector
from oai2lod.sources.html.site import Site, site_of
from oai2lod.sources.rows import keyed, named_in, row_of

_EMBEDDED = ("dc:", "dcterms:", "edm:", "bibo:")


class HtmlSource(TextFileSource):
    kind = "html"
    suffixes = (".html", ".htm", ".xhtml")

    url: Many[HttpUrl] | None = Field(default=None, repr=False)  # type: ignore[assignment]
    """Where to start: one or more item pages, sitemaps, or (with `links`) pages that list items."""
    links: Selector | None = None
    """The links to item pages on a list page, as a CSS selector or XPath."""
    next: Selector | None = None
    """The link to the following page. By default, a list page's link with rel="next"."""
    include: Many[str] = Field(default_factory=list)
    """Patterns for the addresses of item pages, such as "/objects/*". By default, all listed."""
    max_pages: int = Field(default=100_000, ge=1)
    """A harvest stops after this many pages, as some sites make them up without end."""
    delay: Duration = 1.0
    """A pause between requests. A longer one in the site's robots.txt is heeded."""

    @field_validator("url")
    @classmethod
    def _are_on_one_site(cls, urls: list[str] | None) -> list[str] | None:
        if len({site_of(url) for url in urls or ()}) > 1:
            raise ValueError("these are on several sites; give each site a source of its own")
        return urls

    @model_validator(mode="after")
    def _has_valid_rules(self) -> Self:
        spellings: dict[str, str] = {}
        for name, rules in (self.fields or {}).items():
            for origin in (rule.origin for rule in rules if not rule.origin.startswith(_EMBEDDED)):
                try:
                    selectors.compiled(origin)
                except ValueError as error:
                    raise mistake(str(error), "fields", name) from error
                if spellings.setdefault(column_key(origin), origin) != origin:
                    message = "another rule differs from this only in case or spacing"
                    raise mistake(f"{message}; write one of them another way", "fields", name)
        for setting in ("links", "next", "include"):
            if self.path and getattr(self, setting):
                raise mistake("this needs a `url`; `path` is for saved item pages", setting)
        return self

    def read(self, reading: Reading) -> Iterator[Batch]:
        if not self.url:
            yield from super().read(reading)
            return
        with Site(self.url[0], self, reading) as site:
            yield from Crawl(self, site, reading).batches()

    def parse(self, file: File) -> Iterator[Item]:
        body = file.stream.read(MAX_RECORD_SIZE)
        if len(body) == MAX_RECORD_SIZE:
            raise SourceError(f"{file.name} is {TOO_LARGE}")
        key = file.name.removesuffix(".gz")
        item = self.item(Page.parse(body, "", self.encoding), key, file.name, file.notes)
        file.names.update(dict.fromkeys(self.rules))
        yield item if isinstance(item, Native) else item._replace(raw=body)

    @property
    def rules(self) -> list[str]:
        return sorted({origin for _, origin in named_in(None, self.fields)})

    def check_state(self, state: dict[str, Any]) -> None:
        """Only what the rules pick out of a page is stored."""
        stored = set(state.get("names", ()))
        if state and (set(self.rules) - stored or (stored and not self.rules)):
            raise ConfigError(
                "fields: the rules have changed, so the pages must be harvested again"
            )

    def item(self, page: Page, key: str, place: str, notes: Notes) -> Native | Rejected:
        """The native record is not the page, much of which differs at every visit."""
        statements = embedded.statements(page, notes, place)
        if self.fields is None:
            if statements:
                return keyed(key, (), embedded.to_xml(statements), self.kind, place)
            reason = "it has no Dublin Core, Highwire or JSON-LD metadata; give `fields` for it"
            return Rejected(key, b"", reason, place)
        pairs = []
        for rule in self.rules:
            if rule.startswith(_EMBEDDED):
                found = [text for name, text, _ in statements if name == rule]
            else:
                found = selectors.values(page, rule)
            pairs += [(rule, text) for text in found]
            if not found:
                notes.add(f'a page has nothing that matches "{rule}"', place)
        if not pairs:
            return Rejected(key, b"", "nothing in it matches any of `fields`", place)
        return keyed(key, (), to_xml(row_of(pairs)), self.kind, place)
