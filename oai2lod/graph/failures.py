"""The ways in which an outside triple store fails."""

from oai2lod.errors import Oai2lodError


class Unavailable(Oai2lodError):
    """The store cannot be used at present."""


class Refused(Unavailable):
    """The store answered this request with an error, which may be the request's fault."""


class CutShort(Oai2lodError):
    """The store would give only so many rows."""

    def __init__(self, most: int) -> None:
        super().__init__(most)
        self.most = most

    def __str__(self) -> str:
        return (
            f"the result reaches the triple store's limit of {self.most:,} rows"
            " (ResultSetMaxRows); ask for it in parts with LIMIT and OFFSET"
        )


class OutOfTime(Oai2lodError):
    """The store gave up on a query, and would pass off what it had found as the result."""
