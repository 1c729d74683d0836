"""What is derived from live Records to find them by."""

from sqlalchemy import Connection, Index, LargeBinary, Table, event

from oai2lod.archive.schema.base import index_only, key, metadata, required
from oai2lod.archive.schema.types import POSTGRESQL, Integer, Key

# Live items in each set, the sets above their own included.
memberships = index_only("memberships", key("spec", Key), key("item", Integer))

# What live items point to, for showing incoming links.
mentions = index_only(
    "mentions",
    key("target", Key),
    key("item", Integer),
    key("field", Key),
    Index("mentions_by_item", "item"),
)

# Which items describe a node that others may describe too, with a digest of what they say.
shared_nodes = index_only(
    "shared_nodes", key("node", Key), key("digest", LargeBinary), key("item", Integer)
)

# All that a live item is narrowed down by, as `archive.facets` packs it.
facets = Table("facets", metadata, key("item", Integer), required("keys", LargeBinary))

# The properties under /vocab that have been published.
terms = index_only("terms", key("name", Key))

# Folded words of live items, by the item's id. Not a Table, as SQLAlchemy cannot create it.
SEARCH = "CREATE VIRTUAL TABLE search USING fts5(title, rest, tokenize=\"unicode61 categories 'L* N* M*' remove_diacritics 0\")"  # noqa: E501
# With fewer and larger merges, writing the index takes a quarter less time.
SEARCH_SETUP = (
    SEARCH,
    "INSERT INTO search (search, rank) VALUES ('automerge', 16), ('crisismerge', 32)",
)
WORDS_OF_TITLE = "string_to_array(btrim(title), '  ')"
WORDS_OF_ALL = "string_to_array(btrim(title || rest), '  ')"
SEARCH_ON_POSTGRESQL = (
    "CREATE TABLE IF NOT EXISTS search (item BIGINT PRIMARY KEY, length BIGINT NOT NULL,"
    ' title TEXT COLLATE "C" NOT NULL, rest TEXT COLLATE "C" NOT NULL)',
    f"CREATE INDEX IF NOT EXISTS search_by_title ON search USING gin ({WORDS_OF_TITLE})",
    f"CREATE INDEX IF NOT EXISTS search_by_word ON search USING gin ({WORDS_OF_ALL})",
)
# What each `Key` that had to be cut short stands for.
_LONG_KEYS = 'CREATE TABLE long_keys (short TEXT COLLATE "C" PRIMARY KEY, whole TEXT)'


def _create_others(_: object, connection: Connection, **__: object) -> None:
    is_sqlite = connection.dialect.name != POSTGRESQL
    for statement in SEARCH_SETUP if is_sqlite else (*SEARCH_ON_POSTGRESQL, _LONG_KEYS):
        connection.exec_driver_sql(statement)


event.listen(metadata, "after_create", _create_others)
