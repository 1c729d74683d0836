"""What is derived from live Records to find them by."""

from sqlalchemy import (
    DDL,
    Index,
    Integer,
    LargeBinary,
    Table,
    Text,
    event,
)

from oai2lod.archive.schema.base import index_only, key, metadata, required

# Live items in each set, the sets above their own included.
memberships = index_only("memberships", key("spec", Text), key("item", Integer))

# What live items point to, for showing incoming links.
mentions = index_only(
    "mentions",
    key("target", Text),
    key("item", Integer),
    key("field", Text),
    Index("mentions_by_item", "item"),
)

# Which items describe a node that others may describe too, with a digest of what they say.
shared_nodes = index_only(
    "shared_nodes", key("node", Text), key("digest", LargeBinary), key("item", Integer)
)

# All that a live item is narrowed down by, as `archive.facets` packs it.
facets = Table("facets", metadata, key("item", Integer), required("keys", LargeBinary))

# The properties under /vocab that have been published.
terms = index_only("terms", key("name", Text))

# Folded words of live items, by the item's id. Not a Table, as SQLAlchemy cannot create it.
SEARCH = "CREATE VIRTUAL TABLE search USING fts5(title, rest, tokenize=\"unicode61 categories 'L* N* M*' remove_diacritics 0\")"  # noqa: E501
# With fewer and larger merges, writing the index takes a quarter less time.
SEARCH_SETUP = (
    SEARCH,
    "INSERT INTO search (search, rank) VALUES ('automerge', 16), ('crisismerge', 32)",
)
for _statement in SEARCH_SETUP:
    event.listen(metadata, "after_create", DDL(_statement))  # type: ignore[no-untyped-call]
