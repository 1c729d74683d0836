"""The archive's tables. A change here needs a migration in `migrations/`."""

from typing import Any

from sqlalchemy import (
    DDL,
    JSON,
    BigInteger,
    Boolean,
    Column,
    Float,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    event,
)

# The newest migration.
FORMAT = "1"

metadata = MetaData()


def _key(name: str, kind: Any) -> Column[Any]:
    return Column(name, kind, primary_key=True, autoincrement=False)


def _required(name: str, kind: Any) -> Column[Any]:
    return Column(name, kind, nullable=False)


def _index_only(name: str, *columns: Column[Any] | Index) -> Table:
    return Table(name, metadata, *columns, sqlite_with_rowid=False)


sources = Table(
    "sources",
    metadata,
    _key("name", Text),
    # What the source wants to know in its next run.
    _required("state", JSON),
    # The source asked not to be called before this time.
    Column("retry_at", Float),
)

runs = Table(
    "runs",
    metadata,
    Column("id", Integer, primary_key=True),
    _required("source", Text),
    _required("kind", Text),
    # A digest of the source's settings at the time.
    _required("settings", Text),
    _required("started", Float),
    Column("finished", Float),
    _required("outcome", Text),
    _required("error", Text),
    _required("counts", JSON),
    _required("notes", JSON),
    Index("runs_by_source", "source", "kind", "id"),
)

# One for each transaction that changed what is published. Its time is the datestamp in /oai.
changes = Table(
    "changes",
    metadata,
    _key("id", Integer),
    Column("run", Integer),
    _required("time", BigInteger),
    # Random: tells this change from the one with the same number in a restored or new archive.
    _required("token", Text),
    Index("changes_by_time", "time", "id"),
)

# Everything that a source ever delivered under a key, published or not.
items = Table(
    "items",
    metadata,
    _key("id", Integer),
    _required("source", Text),
    _required("key", Text),
    _required("identifier", Text),
    # Grows whenever what the Record is made from changes, so that stale work is not published.
    _required("revision", Integer),
    # The digest of the workflow last applied; "" while it has to be applied again.
    _required("recipe", Text),
    # Why the workflow failed on it.
    Column("problem", Text),
    # Why a filter keeps it back.
    Column("dropped", Text),
    # Shared by items that are linked as the same work.
    Column("cluster", Text),
    Index("items_by_key", "source", "key", unique=True),
    Index("items_by_identifier", "identifier", unique=True),
    Index("items_by_recipe", "source", "recipe", "id"),
)

# Every version of every native record.
natives = Table(
    "natives",
    metadata,
    Column("id", Integer, primary_key=True),
    _required("item", Integer),
    _required("format", Text),
    _required("current", Boolean),
    _required("run", Integer),
    _required("harvested", BigInteger),
    _required("digest", LargeBinary),
    _required("datestamp", Text),
    # JSON: the source's sets, the origin URL and earlier provenance.
    _required("header", LargeBinary),
    # Compressed with zlib; NULL for a deletion.
    Column("payload", LargeBinary),
    Index("natives_by_item", "item", "current"),
)

# Records that could not be read, with their bytes.
rejects = Table(
    "rejects",
    metadata,
    Column("id", Integer, primary_key=True),
    _required("source", Text),
    _required("format", Text),
    _required("key", Text),
    _required("run", Integer),
    _required("place", Text),
    _required("reason", Text),
    _required("raw", LargeBinary),
    Index("rejects_by_key", "source", "format", "key"),
)

# What is published about an item now. A row that is not live is a tombstone.
records = Table(
    "records",
    metadata,
    _key("item", Integer),
    _required("live", Boolean),
    _required("first_change", Integer),
    # The last change to `body`.
    _required("edited", Integer),
    # The last change to `body` or `links`.
    _required("change", Integer),
    _required("recipe", Text),
    _required("title", Text),
    # JSON: [field, IRI] pairs that linking added.
    Column("links", LargeBinary),
    Column("body", LargeBinary),
    Index("records_by_change", "change", "item"),
    Index("records_by_live", "live", "item"),
)

# Earlier contents of `records`, with the body compressed.
versions = Table(
    "versions",
    metadata,
    _key("item", Integer),
    _key("change", Integer),
    _required("recipe", Text),
    Column("body", LargeBinary),
)

# An item in one format of /oai. With a change but no body it is a tombstone.
outputs = Table(
    "outputs",
    metadata,
    _key("item", Integer),
    _key("format", Text),
    # NULL if it has never been offered.
    Column("change", Integer),
    # The specs in its header, separated by spaces.
    _required("sets", Text),
    Column("digest", LargeBinary),
    # Why it is not offered.
    Column("reason", Text),
    Column("body", LargeBinary),
)

# The order of /oai's lists: a row for each set that an output is in, and one for the spec "".
listings = _index_only(
    "listings",
    _key("format", Text),
    _key("spec", Text),
    _key("change", Integer),
    _key("item", Integer),
)

# The formats of /oai. A native one is there for each source that offers it.
formats = Table(
    "formats",
    metadata,
    _key("prefix", Text),
    _key("source", Text),
    _required("namespace", Text),
    _required("schema", Text),
)

sets = Table(
    "sets",
    metadata,
    _key("spec", Text),
    # "" for a virtual set.
    _required("source", Text),
    _required("name", Text),
    _required("description", Text),
    _required("live", Boolean),
    _required("change", Integer),
    Index("sets_by_change", "change"),
)

# Live items in each set, the sets above their own included.
memberships = _index_only("memberships", _key("spec", Text), _key("item", Integer))

# What live items point to, for showing incoming links.
mentions = _index_only(
    "mentions",
    _key("target", Text),
    _key("item", Integer),
    _key("field", Text),
    Index("mentions_by_item", "item"),
)

# Which items describe a node that others may describe too, with a digest of what they say.
shared_nodes = _index_only(
    "shared_nodes", _key("node", Text), _key("digest", LargeBinary), _key("item", Integer)
)

# Nodes of which a change took back a description, for the graph to follow.
retired_nodes = _index_only("retired_nodes", _key("change", Integer), _key("node", Text))

# The properties under /vocab that have been published.
terms = _index_only("terms", _key("name", Text))

# Keys that only one item may hold: those of `unique` steps and of one-per-cluster sets.
claims = _index_only(
    "claims",
    _key("claim", Text),
    _key("item", Integer),
    # The lowest wins.
    _required("rank", Text),
    _required("won", Boolean),
    Index("claims_by_item", "item"),
)

# Folded words of live items, by the item's id. Not a Table, as SQLAlchemy cannot create it.
SEARCH = "CREATE VIRTUAL TABLE search USING fts5(title, rest, tokenize=\"unicode61 categories 'L* N* M*' remove_diacritics 0\")"  # noqa: E501
event.listen(metadata, "after_create", DDL(SEARCH))  # type: ignore[no-untyped-call]

# One for each `[[links]]` table that has been run.
linksets = Table(
    "linksets",
    metadata,
    _key("id", Text),
    _required("source", Text),
    # A source, or an address without its secrets.
    _required("target", Text),
    _required("field", Text),
    # What states a link from the target's side; "" if the target is not ours.
    _required("back", Text),
    # Whether its links say that two items are one work.
    _required("merges", Boolean),
    # A digest of what found its pairs; "" if nothing has yet.
    _required("recipe", Text),
    # The last change that its pairs take into account.
    _required("position", Integer),
    # Why the target could not be read at the last attempt.
    _required("error", Text),
)

# Pairs of identifiers; a remote target's is an IRI.
links = _index_only(
    "links",
    _key("source", Text),
    _key("target", Text),
    _key("linkset", Text),
    _required("score", Float),
    _required("evidence", Text),
    # "link" or "review"; "" for a pair that only a person proposed.
    _required("verdict", Text),
    # The verdict, unless a person has decided: "accepted" or "rejected".
    _required("state", Text),
    Index("links_by_target", "target"),
    Index("links_by_state", "linkset", "state"),
)

# What a person said of a pair, whose lesser identifier comes first. No run changes these.
decisions = _index_only(
    "decisions",
    _key("one", Text),
    _key("other", Text),
    _key("field", Text),
    _required("state", Text),
)

# The compared fields of a remote target's records, as they were last read.
remote_records = Table(
    "remote_records",
    metadata,
    _key("linkset", Text),
    _key("iri", Text),
    _required("body", LargeBinary),
)
