"""The `[cluster]` table."""

from importlib.util import find_spec
from typing import Self
from urllib.parse import urlsplit

from pydantic import Field, field_validator, model_validator

from oai2lod.config.settings import Settings
from oai2lod.config.types import Duration


class ClusterSettings(Settings):
    """A Dask cluster, in place of local worker processes."""

    scheduler: str
    """The scheduler's address, like "tcp://10.0.0.5:8786" or "tls://dask.example.org:8786"."""
    timeout: Duration = Field(default=30, gt=0)
    """How long to wait for a scheduler that does not answer, or that has no workers."""

    @field_validator("scheduler")
    @classmethod
    def _is_an_address(cls, address: str) -> str:
        address = address.strip().removesuffix("/")
        try:
            parts = urlsplit(address)
            whole = address == f"{parts.scheme}://{parts.netloc}" and "@" not in address
            usable = whole and parts.scheme in ("tcp", "tls") and parts.hostname and parts.port
        except ValueError:
            usable = False
        if not usable:
            # The value is not repeated: it may hold a password.
            raise ValueError('write it like "tcp://10.0.0.5:8786" or "tls://dask.example.org:8786"')
        return address

    @model_validator(mode="after")
    def _is_installed(self) -> Self:
        if find_spec("distributed") is None:
            raise ValueError('this needs the extra "cluster": pip install "oai2lod[cluster]"')
        return self
