"""What happened to each item, and by which recipe."""

from sqlalchemy import BigInteger, Column, Index, LargeBinary, Table

from oai2lod.archive.schema.base import key, metadata, required
from oai2lod.archive.schema.types import Integer, Text

# One for each time that a run changed anything about an item. Most events are read off these.
versions = Table(
    "versions",
    metadata,
    key("item", Integer),
    key("number", Integer),
    required("run", Integer),
    required("time", BigInteger),
    # `records.edited` as of this version.
    Column("edited", Integer),
    # "" if its native records were stored, and left for a later version to map.
    required("recipe", Text),
    # The steps that changed something: "2 5 edm:1".
    required("steps", Text),
    Column("problem", Text),
    Column("dropped", Text),
    # SHA-256 of the Record that is published; NULL if none is.
    Column("digest", LargeBinary),
    # The version that a rollback has brought back; 0 for the time before the first.
    Column("restores", Integer),
    # The Record and its outputs, compressed. NULL if they are the same as in the next version or,
    # for the last, are those of `records` and `outputs`. Empty once pruned.
    Column("content", LargeBinary),
    Index("versions_by_run", "run", "item"),
)

# What leaves no version behind: links, packages, and what people do.
events = Table(
    "events",
    metadata,
    key("id", Integer),
    required("time", BigInteger),
    required("type", Text),
    required("outcome", Text),
    required("user", Text),
    required("source", Text),
    Column("item", Integer),
    Column("run", Integer),
    required("detail", Text),
    Index("events_by_item", "item", "id"),
)

# Stylesheets, tables and descriptions, compressed, by the SHA-256 of what they hold.
documents = Table("documents", metadata, key("digest", Text), required("content", LargeBinary))

# The document that describes each recipe.
recipes = Table("recipes", metadata, key("digest", Text), required("document", Text))
