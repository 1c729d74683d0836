"""The `[graph]` table."""

from typing import Self
from urllib.parse import urlsplit

from pydantic import Field, field_validator, model_validator

from oai2lod.config.settings import Settings, mistake
from oai2lod.config.types import HttpUrl


class GraphSettings(Settings):
    """An outside SPARQL 1.1 server, in place of the built-in triple store."""

    query_url: HttpUrl = Field(repr=False)
    """Where it takes queries."""
    update_url: HttpUrl = Field(repr=False)
    """Where it takes updates."""
    store_url: HttpUrl = Field(repr=False)
    """Where it takes requests of the Graph Store Protocol."""
    username: str | None = Field(default=None, repr=False)
    """The user name, for basic or digest authentication."""
    password: str | None = Field(default=None, repr=False)
    """Its password. Write "${NAME}" to take it from the environment."""

    @field_validator("query_url", "update_url", "store_url")
    @classmethod
    def _has_no_user(cls, url: str) -> str:
        if "@" in urlsplit(url).netloc:
            raise ValueError("give the user and password as `username` and `password`")
        return url

    @model_validator(mode="after")
    def _password_has_a_user(self) -> Self:
        if self.password is not None and self.username is None:
            raise mistake("this is required beside `password`", "username")
        return self
