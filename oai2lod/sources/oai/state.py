"""What a harvest remembers between runs. It is stored as JSON with each batch."""

from pydantic import BaseModel, Field


class Checkpoint(BaseModel):
    """How far one list has been read."""

    arguments: dict[str, str] = Field(default_factory=dict)
    # It asks for every selected record, not just for what has changed.
    is_whole: bool = True
    # The server's clock at the first page.
    started: str = ""
    token: str = ""
    count: int = 0
    announced: int | None = None

    def rewind(self) -> None:
        self.started, self.token, self.count, self.announced = "", "", 0, None


class ListState(BaseModel):
    """Of one set, or of the whole repository, in one format."""

    # Every change before this moment, by the server's clock, has been harvested.
    since: str = ""
    owes_whole: bool = True
    # The last list may have missed records, so `since` was held back.
    was_doubted: bool = False
    checkpoint: Checkpoint | None = None


class FormatState(BaseModel):
    # A digest of the URL, sets and dates that all this is true of.
    selection: str
    # By set; "" is the whole repository.
    lists: dict[str, ListState] = Field(default_factory=dict)
    owes_sweep: bool = True
    # By our own clock, in seconds since the epoch.
    swept: float = 0

    def owe_everything(self) -> None:
        """Remembered, so that a full harvest that is killed is finished by the next run."""
        self.owes_sweep = True
        for memory in self.lists.values():
            memory.owes_whole = True
            if memory.checkpoint and not memory.checkpoint.is_whole:
                memory.checkpoint = None


class State(BaseModel):
    formats: dict[str, FormatState] = Field(default_factory=dict)
