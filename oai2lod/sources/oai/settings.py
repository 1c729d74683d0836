"""What is harvested from a repository."""

from datetime import date
from typing import Annotated, Any, Self
from urllib.parse import parse_qsl

from pydantic import BeforeValidator, Field, field_validator, model_validator

from oai2lod.config import Duration, HttpUrl, Many, mistake
from oai2lod.config.types import seconds
from oai2lod.fetch import HttpSettings
from oai2lod.sources import encodings
from oai2lod.sources.oai import dates

# The arguments of an OAI-PMH request, and the settings that say the same.
_ARGUMENTS = {
    "verb": "",
    "identifier": "",
    "resumptionToken": "",
    "metadataPrefix": "formats",
    "set": "sets",
    "from": "from",
    "until": "until",
}


def split_request(url: str) -> tuple[str, dict[str, str]]:
    """The base URL in a request pasted from a browser, and the settings that it implies."""
    base, _, query = url.strip().partition("#")[0].partition("?")
    pairs = [pair for pair in query.split("&") if pair]
    if not any(pair.startswith("verb=") for pair in pairs):
        return url.strip().partition("#")[0], {}
    own = "&".join(pair for pair in pairs if pair.partition("=")[0] not in _ARGUMENTS)
    implied = {_ARGUMENTS[name]: value for name, value in parse_qsl(query) if _ARGUMENTS.get(name)}
    return f"{base}?{own}" if own else base, implied


def _datestamp(value: Any) -> str:
    stamp = dates.datestamp(value.isoformat() if isinstance(value, date) else str(value))
    if not stamp:
        raise ValueError(f'"{value}" is not a date like "2024-01-31" or "2024-01-31T12:00:00Z"')
    return stamp


def _period(value: Any) -> float:
    return float("inf") if value is False or value == "never" else seconds(value)


Datestamp = Annotated[str, BeforeValidator(_datestamp)]


class OaiSettings(HttpSettings):
    url: HttpUrl = Field(repr=False)
    """The repository's base URL."""
    formats: Many[str] = Field(default=["oai_dc"])
    """The metadata prefixes to harvest. Several are merged into one item."""
    sets: Many[str] = Field(default=[])
    """Harvest only these sets, by their specs."""
    from_: Datestamp | None = Field(default=None, alias="from")
    """Harvest only records whose datestamp is this or later."""
    until: Datestamp | None = None
    """Harvest only records whose datestamp is this or earlier."""
    max_records: int | None = Field(default=None, ge=1)
    """Read only this many records, from the start of the list, in each harvest."""
    overlap: Duration = 3600.0
    """How far before the start of the last run an incremental harvest begins."""
    sweep: Annotated[float, BeforeValidator(_period)] | None = None
    """How often to list all identifiers, to find unannounced deletions; or "never"."""
    check_list_size: bool = True
    """Hold a list to the size that it announces. Turn it off for a server that miscounts."""
    encoding: str | None = None
    """What the server's text is when it is not UTF-8, if the server does not say so truly."""
    mint_identifiers: bool = False
    """Give the items identifiers of our own, in place of the repository's."""

    @model_validator(mode="before")
    @classmethod
    def _take_pasted_request_apart(cls, table: Any) -> Any:
        if isinstance(table, dict) and isinstance(table.get("url"), str):
            url, implied = split_request(table["url"])
            return implied | table | {"url": url}
        return table

    @field_validator("formats", "sets")
    @classmethod
    def _named_once(cls, names: list[str]) -> list[str]:
        if not all(name.strip() for name in names):
            raise ValueError("one of these is empty")
        return list(dict.fromkeys(name.strip() for name in names))

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, name: str | None) -> str | None:
        if name is not None and not encodings.ascii_codec(name):
            raise encodings.unknown(name)
        return name and encodings.ascii_codec(name)

    @model_validator(mode="after")
    def _selects_something(self) -> Self:
        if not self.formats:
            raise mistake('name at least one, such as "oai_dc"', "formats")
        if self.from_ and self.until and self.from_ > dates.last_second(self.until):
            raise mistake("this is earlier than `from`", "until")
        return self
