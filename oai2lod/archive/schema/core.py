"""Sources, runs, items, and what is published of them."""

from sqlalchemy import JSON, BigInteger, Boolean, Column, Float, Index, LargeBinary, Table

from oai2lod.archive.schema.base import index_only, key, metadata, required
from oai2lod.archive.schema.types import Integer, Key, Text

sources = Table(
    "sources",
    metadata,
    key("name", Text),
    # What the source wants to know in its next run.
    required("state", JSON),
    # The source asked not to be called before this time.
    Column("retry_at", Float),
    # A rollback took back what the source sent, and no harvest has read it whole since.
    Column("rolled_back", Integer),
)

runs = Table(
    "runs",
    metadata,
    key("id", Integer),
    required("source", Text),
    required("kind", Text),
    # A digest of the source's settings at the time.
    required("settings", Text),
    required("started", Float),
    Column("finished", Float),
    required("outcome", Text),
    required("error", Text),
    required("counts", JSON),
    required("notes", JSON),
    # On whose behalf it ran; "" if that is not known.
    required("user", Text),
    required("recipe", Text),
    # The run that a rollback takes back.
    Column("undoes", Integer),
    # The document that lists the source's sets as they were at its start.
    required("sets", Text),
    # How many records of its current list it has read, and how many there seem to be.
    required("done", Integer),
    Column("expected", BigInteger),
    Index("runs_by_source", "source", "kind", "id"),
)

# One for each transaction that changed what is published. Its time is the datestamp in /oai.
changes = Table(
    "changes",
    metadata,
    key("id", Integer),
    Column("run", Integer),
    required("time", BigInteger),
    # Random: tells this change from the one with the same number in a restored or new archive.
    required("token", Text),
    Index("changes_by_time", "time", "id"),
)

# Everything that a source ever delivered under a key, published or not.
items = Table(
    "items",
    metadata,
    key("id", Integer),
    required("source", Text),
    required("key", Key),
    required("identifier", Key),
    # Grows whenever what the Record is made from changes, so that stale work is not published.
    required("revision", Integer),
    # The digest of the workflow last applied; "" while it has to be applied again.
    required("recipe", Text),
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
    key("id", Integer),
    required("item", Integer),
    required("format", Text),
    required("current", Boolean),
    # The number of the item's version that it came with.
    required("version", Integer),
    required("harvested", BigInteger),
    required("digest", LargeBinary),
    required("datestamp", Text),
    # JSON: the source's sets, the origin URL and earlier provenance.
    required("header", LargeBinary),
    # Compressed with zlib; NULL for a deletion, and empty once pruned.
    Column("payload", LargeBinary),
    Index("natives_by_item", "item", "current"),
)

# Records that could not be read, with their bytes.
rejects = Table(
    "rejects",
    metadata,
    key("id", Integer),
    required("source", Text),
    required("format", Text),
    required("key", Key),
    required("run", Integer),
    required("place", Text),
    required("reason", Text),
    required("raw", LargeBinary),
    Index("rejects_by_key", "source", "format", "key"),
)

# What is published about an item now. A row that is not live is a tombstone.
records = Table(
    "records",
    metadata,
    key("item", Integer),
    required("live", Boolean),
    required("first_change", Integer),
    # The last change to `body`.
    required("edited", Integer),
    # The last change to `body` or `links`.
    required("change", Integer),
    required("title", Text),
    # JSON: [field, IRI] pairs that linking added.
    Column("links", LargeBinary),
    Column("body", LargeBinary),
    Index("records_by_change", "change", "item"),
    Index("records_by_live", "live", "item"),
)

# An item in one format of /oai. With a change but no body it is a tombstone.
outputs = Table(
    "outputs",
    metadata,
    key("item", Integer),
    key("format", Text),
    # NULL if it has never been offered.
    Column("change", Integer),
    # The specs in its header, separated by spaces.
    required("sets", Text),
    Column("digest", LargeBinary),
    # Why it is not offered.
    Column("reason", Text),
    Column("body", LargeBinary),
)

# The order of /oai's lists: a row for each set that an output is in, and one for the spec "".
listings = index_only(
    "listings",
    key("format", Text),
    key("spec", Key),
    key("change", Integer),
    key("item", Integer),
)

# The formats of /oai. A native one is there for each source that offers it.
formats = Table(
    "formats",
    metadata,
    key("prefix", Text),
    key("source", Text),
    required("namespace", Text),
    required("schema", Text),
)

sets = Table(
    "sets",
    metadata,
    key("spec", Key),
    # "" for a virtual set.
    required("source", Text),
    required("name", Text),
    required("description", Text),
    required("live", Boolean),
    required("change", Integer),
    Index("sets_by_change", "change"),
)

# Nodes of which a change took back a description, for the graph to follow.
retired_nodes = index_only("retired_nodes", key("change", Integer), key("node", Key))

# Keys that only one item may hold: those of `unique` steps and of one-per-cluster sets.
claims = index_only(
    "claims",
    key("claim", Key),
    key("item", Integer),
    # The lowest wins.
    required("rank", Text),
    required("won", Boolean),
    Index("claims_by_item", "item"),
)
