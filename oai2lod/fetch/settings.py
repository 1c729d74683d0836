"""How a server is spoken to."""

import re
import ssl
from pathlib import Path
from typing import Self

from pydantic import Field, field_validator, model_validator

from oai2lod.config import Duration, ExistingFile, HttpUrl, Settings, Size, mistake

_HEADER_NAME = re.compile(r"[A-Za-z0-9!#$%&'*+.^_`|~-]+")


class ConnectionSettings(Settings):
    """What any protocol needs."""

    retries: int = Field(default=5, ge=0)
    """How often a failed request is repeated."""
    retry_wait: Duration = 2.0
    """The wait before the first repeat. It doubles each time."""
    timeout: Duration = Field(default=60.0, gt=0)
    """How long the server may stay silent."""
    delay: Duration = 0.0
    """A pause between requests, to spare the server."""
    username: str | None = None
    """The user name, if the server wants one. Over HTTP, for basic authentication."""
    password: str | None = Field(default=None, repr=False)
    """Its password. Write "${NAME}" to take it from the environment."""


class HttpSettings(ConnectionSettings):
    """Mixed into the settings of whatever is read over HTTP."""

    headers: dict[str, str] = Field(default_factory=dict, repr=False)
    """Further request headers, such as an API key."""
    proxy: HttpUrl | None = Field(default=None, repr=False)
    """An HTTP proxy, in place of the one that the environment names."""
    ca_file: ExistingFile | None = None
    """A PEM file of the certificate authorities to trust, in place of the usual ones."""
    max_response: Size | None = Field(default=None, gt=0)
    """The largest reply, packed or unpacked: 128MB by default, and 16GB for a file."""

    @field_validator("headers")
    @classmethod
    def _can_be_sent(cls, headers: dict[str, str]) -> dict[str, str]:
        headers = {name: value.strip() for name, value in headers.items()}
        for name, value in headers.items():
            if not _HEADER_NAME.fullmatch(name):
                raise ValueError('a name has a space or colon; write { "X-Api-Key" = "value" }')
            if not (value.isascii() and value.isprintable()):
                raise mistake("a header is one line of ASCII text", name)
        return headers

    @field_validator("ca_file")
    @classmethod
    def _holds_certificates(cls, path: Path | None) -> Path | None:
        if path:
            try:
                ssl.create_default_context(cafile=path)
            except OSError as error:
                raise ValueError(f"{path} is not a file of certificates in PEM form") from error
        return path

    @model_validator(mode="after")
    def _password_has_a_user(self) -> Self:
        if self.password is not None and self.username is None:
            raise mistake("this is required beside `password`", "username")
        return self
