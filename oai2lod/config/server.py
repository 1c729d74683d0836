"""The `[server]` and `[sparql]` tables."""

import re
from urllib.parse import urlsplit

from pydantic import Field, field_validator

from oai2lod.config.settings import Settings
from oai2lod.config.types import Duration, HttpUrl, Size
from oai2lod.iris import repair_iri

_DOMAIN = re.compile(r"[a-zA-Z][a-zA-Z0-9-]*(\.[a-zA-Z][a-zA-Z0-9-]*)+")
_EVERYWHERE = ("0.0.0.0", "::", "")


class ServerSettings(Settings):
    base_url: HttpUrl | None = None
    """The public address of the site. Every IRI is built from it."""
    name: str = "oai2lod"
    """The name of the site and of its OAI-PMH repository."""
    description: str = ""
    """A sentence or two for the home page."""
    admin_email: str = ""
    """Whom to write to: shown in `Identify`, and sent to the servers that we harvest."""
    repository_id: str = ""
    """The domain name in the identifiers that we mint. The default is that of `base_url`."""
    host: str = "127.0.0.1"
    """The address to listen on."""
    port: int = Field(2020, ge=0, le=65535)
    """The port to listen on."""
    oai_page_size: int = Field(500, ge=1, le=10_000)
    """How many records one reply of `/oai` holds at the most."""

    @field_validator("base_url")
    @classmethod
    def _is_a_folder(cls, url: str | None) -> str | None:
        if url is None:
            return None
        parts = urlsplit(url)
        if "?" in url or "#" in url or parts.username:
            raise ValueError("a base URL has no ?, # or user name")
        if repair_iri(url) != url or not url.isascii() or re.search("[&']", url):
            raise ValueError("write spaces, accents, & and ' in a base URL with percent signs")
        return url.rstrip("/") + "/"

    @field_validator("admin_email")
    @classmethod
    def _is_an_address(cls, address: str) -> str:
        if address and not re.fullmatch(r"[^\s@]+@[^\s@]+\.[^\s@]+", address):
            raise ValueError(f'"{address}" is not an e-mail address like metadata@example.org')
        return address

    @field_validator("repository_id")
    @classmethod
    def _is_a_domain(cls, name: str) -> str:
        if name and not _DOMAIN.fullmatch(name):
            raise ValueError(f'"{name}" is not a domain name with a dot, like data.example.org')
        return name

    @property
    def base(self) -> str:
        host = "127.0.0.1" if self.host in _EVERYWHERE else self.host
        return self.base_url or f"http://{f'[{host}]' if ':' in host else host}:{self.port}/"

    @property
    def domain(self) -> str:
        host = urlsplit(self.base_url or "").hostname or ""
        return self.repository_id or (host if _DOMAIN.fullmatch(host) else "oai2lod.local")


class SparqlSettings(Settings):
    timeout: Duration = Field(30, gt=0)
    """How long a query may run."""
    max_memory: Size = Field(2**30, gt=0)
    """How much memory the process that runs a query may use."""
    max_result_size: Size = Field(100 * 2**20, gt=0)
    """How large a result may be."""
    workers: int = Field(4, ge=1)
    """How many queries run at once."""
    queue: int = Field(32, ge=0)
    """How many more may wait for their turn."""
