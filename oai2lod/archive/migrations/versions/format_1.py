"""Format 1: the first tables."""

import sqlalchemy as sa
from alembic import op

revision = "1"
down_revision = None

TEXT = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
INTEGER = sa.Integer().with_variant(sa.BigInteger(), "postgresql")


def upgrade() -> None:
    op.create_table(
        "actions",
        sa.Column("id", INTEGER, autoincrement=False, nullable=False),
        sa.Column("owner", TEXT, nullable=False),
        sa.Column("kind", TEXT, nullable=False),
        sa.Column("source", TEXT, nullable=False),
        sa.Column("arguments", sa.JSON(), nullable=False),
        sa.Column("asked", sa.Float(), nullable=False),
        sa.Column("keeper", TEXT, nullable=False),
        sa.Column("state", TEXT, nullable=False),
        sa.Column("error", TEXT, nullable=False),
        sa.Column("run", INTEGER, nullable=True),
        sa.Column("report", sa.JSON(), nullable=True),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("actions_by_state", "actions", ["state"])
    op.create_table(
        "attempts",
        sa.Column("id", INTEGER, autoincrement=False, nullable=False),
        sa.Column("name", TEXT, nullable=False),
        sa.Column("address", TEXT, nullable=False),
        sa.Column("time", sa.Float(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "changes",
        sa.Column("id", INTEGER, autoincrement=False, nullable=False),
        sa.Column("run", INTEGER, nullable=True),
        sa.Column("time", sa.BigInteger(), nullable=False),
        sa.Column("token", TEXT, nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("changes_by_time", "changes", ["time", "id"])
    op.create_table(
        "claims",
        sa.Column("claim", TEXT, autoincrement=False, nullable=False),
        sa.Column("item", INTEGER, autoincrement=False, nullable=False),
        sa.Column("rank", TEXT, nullable=False),
        sa.Column("won", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("claim", "item"),
        sqlite_with_rowid=False,
    )
    op.create_index("claims_by_item", "claims", ["item"])
    op.create_table(
        "decisions",
        sa.Column("one", TEXT, autoincrement=False, nullable=False),
        sa.Column("other", TEXT, autoincrement=False, nullable=False),
        sa.Column("field", TEXT, autoincrement=False, nullable=False),
        sa.Column("state", TEXT, nullable=False),
        sa.PrimaryKeyConstraint("one", "other", "field"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "documents",
        sa.Column("digest", TEXT, autoincrement=False, nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("digest"),
    )
    op.create_table(
        "events",
        sa.Column("id", INTEGER, autoincrement=False, nullable=False),
        sa.Column("time", sa.BigInteger(), nullable=False),
        sa.Column("type", TEXT, nullable=False),
        sa.Column("outcome", TEXT, nullable=False),
        sa.Column("user", TEXT, nullable=False),
        sa.Column("source", TEXT, nullable=False),
        sa.Column("item", INTEGER, nullable=True),
        sa.Column("run", INTEGER, nullable=True),
        sa.Column("detail", TEXT, nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("events_by_item", "events", ["item", "id"])
    op.create_table(
        "facets",
        sa.Column("item", INTEGER, autoincrement=False, nullable=False),
        sa.Column("keys", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("item"),
    )
    op.create_table(
        "formats",
        sa.Column("prefix", TEXT, autoincrement=False, nullable=False),
        sa.Column("source", TEXT, autoincrement=False, nullable=False),
        sa.Column("namespace", TEXT, nullable=False),
        sa.Column("schema", TEXT, nullable=False),
        sa.PrimaryKeyConstraint("prefix", "source"),
    )
    op.create_table(
        "items",
        sa.Column("id", INTEGER, autoincrement=False, nullable=False),
        sa.Column("source", TEXT, nullable=False),
        sa.Column("key", TEXT, nullable=False),
        sa.Column("identifier", TEXT, nullable=False),
        sa.Column("revision", INTEGER, nullable=False),
        sa.Column("recipe", TEXT, nullable=False),
        sa.Column("problem", TEXT, nullable=True),
        sa.Column("dropped", TEXT, nullable=True),
        sa.Column("cluster", TEXT, nullable=True),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("items_by_identifier", "items", ["identifier"], unique=True)
    op.create_index("items_by_key", "items", ["source", "key"], unique=True)
    op.create_index("items_by_recipe", "items", ["source", "recipe", "id"])
    op.create_table(
        "links",
        sa.Column("source", TEXT, autoincrement=False, nullable=False),
        sa.Column("target", TEXT, autoincrement=False, nullable=False),
        sa.Column("linkset", TEXT, autoincrement=False, nullable=False),
        sa.Column("score", sa.Float(), nullable=False),
        sa.Column("evidence", TEXT, nullable=False),
        sa.Column("verdict", TEXT, nullable=False),
        sa.Column("state", TEXT, nullable=False),
        sa.PrimaryKeyConstraint("source", "target", "linkset"),
        sqlite_with_rowid=False,
    )
    op.create_index("links_by_state", "links", ["linkset", "state"])
    op.create_index("links_by_target", "links", ["target"])
    op.create_table(
        "linksets",
        sa.Column("id", TEXT, autoincrement=False, nullable=False),
        sa.Column("source", TEXT, nullable=False),
        sa.Column("target", TEXT, nullable=False),
        sa.Column("field", TEXT, nullable=False),
        sa.Column("back", TEXT, nullable=False),
        sa.Column("merges", sa.Boolean(), nullable=False),
        sa.Column("recipe", TEXT, nullable=False),
        sa.Column("position", INTEGER, nullable=False),
        sa.Column("error", TEXT, nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "listings",
        sa.Column("format", TEXT, autoincrement=False, nullable=False),
        sa.Column("spec", TEXT, autoincrement=False, nullable=False),
        sa.Column("change", INTEGER, autoincrement=False, nullable=False),
        sa.Column("item", INTEGER, autoincrement=False, nullable=False),
        sa.PrimaryKeyConstraint("format", "spec", "change", "item"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "memberships",
        sa.Column("spec", TEXT, autoincrement=False, nullable=False),
        sa.Column("item", INTEGER, autoincrement=False, nullable=False),
        sa.PrimaryKeyConstraint("spec", "item"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "mentions",
        sa.Column("target", TEXT, autoincrement=False, nullable=False),
        sa.Column("item", INTEGER, autoincrement=False, nullable=False),
        sa.Column("field", TEXT, autoincrement=False, nullable=False),
        sa.PrimaryKeyConstraint("target", "item", "field"),
        sqlite_with_rowid=False,
    )
    op.create_index("mentions_by_item", "mentions", ["item"])
    op.create_table(
        "natives",
        sa.Column("id", INTEGER, autoincrement=False, nullable=False),
        sa.Column("item", INTEGER, nullable=False),
        sa.Column("format", TEXT, nullable=False),
        sa.Column("current", sa.Boolean(), nullable=False),
        sa.Column("version", INTEGER, nullable=False),
        sa.Column("harvested", sa.BigInteger(), nullable=False),
        sa.Column("digest", sa.LargeBinary(), nullable=False),
        sa.Column("datestamp", TEXT, nullable=False),
        sa.Column("header", sa.LargeBinary(), nullable=False),
        sa.Column("payload", sa.LargeBinary(), nullable=True),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("natives_by_item", "natives", ["item", "current"])
    op.create_table(
        "outputs",
        sa.Column("item", INTEGER, autoincrement=False, nullable=False),
        sa.Column("format", TEXT, autoincrement=False, nullable=False),
        sa.Column("change", INTEGER, nullable=True),
        sa.Column("sets", TEXT, nullable=False),
        sa.Column("digest", sa.LargeBinary(), nullable=True),
        sa.Column("reason", TEXT, nullable=True),
        sa.Column("body", sa.LargeBinary(), nullable=True),
        sa.PrimaryKeyConstraint("item", "format"),
    )
    op.create_table(
        "passes",
        sa.Column("digest", TEXT, autoincrement=False, nullable=False),
        sa.Column("owner", TEXT, nullable=False),
        sa.Column("label", TEXT, nullable=False),
        sa.Column("issued", sa.Float(), nullable=False),
        sa.Column("expires", sa.Float(), nullable=True),
        sa.PrimaryKeyConstraint("digest"),
    )
    op.create_table(
        "recipes",
        sa.Column("digest", TEXT, autoincrement=False, nullable=False),
        sa.Column("document", TEXT, nullable=False),
        sa.PrimaryKeyConstraint("digest"),
    )
    op.create_table(
        "records",
        sa.Column("item", INTEGER, autoincrement=False, nullable=False),
        sa.Column("live", sa.Boolean(), nullable=False),
        sa.Column("first_change", INTEGER, nullable=False),
        sa.Column("edited", INTEGER, nullable=False),
        sa.Column("change", INTEGER, nullable=False),
        sa.Column("title", TEXT, nullable=False),
        sa.Column("links", sa.LargeBinary(), nullable=True),
        sa.Column("body", sa.LargeBinary(), nullable=True),
        sa.PrimaryKeyConstraint("item"),
    )
    op.create_index("records_by_change", "records", ["change", "item"])
    op.create_index("records_by_live", "records", ["live", "item"])
    op.create_table(
        "rejects",
        sa.Column("id", INTEGER, autoincrement=False, nullable=False),
        sa.Column("source", TEXT, nullable=False),
        sa.Column("format", TEXT, nullable=False),
        sa.Column("key", TEXT, nullable=False),
        sa.Column("run", INTEGER, nullable=False),
        sa.Column("place", TEXT, nullable=False),
        sa.Column("reason", TEXT, nullable=False),
        sa.Column("raw", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("rejects_by_key", "rejects", ["source", "format", "key"])
    op.create_table(
        "remote_records",
        sa.Column("linkset", TEXT, autoincrement=False, nullable=False),
        sa.Column("iri", TEXT, autoincrement=False, nullable=False),
        sa.Column("body", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("linkset", "iri"),
    )
    op.create_table(
        "retired_nodes",
        sa.Column("change", INTEGER, autoincrement=False, nullable=False),
        sa.Column("node", TEXT, autoincrement=False, nullable=False),
        sa.PrimaryKeyConstraint("change", "node"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "runs",
        sa.Column("id", INTEGER, autoincrement=False, nullable=False),
        sa.Column("source", TEXT, nullable=False),
        sa.Column("kind", TEXT, nullable=False),
        sa.Column("settings", TEXT, nullable=False),
        sa.Column("started", sa.Float(), nullable=False),
        sa.Column("finished", sa.Float(), nullable=True),
        sa.Column("outcome", TEXT, nullable=False),
        sa.Column("error", TEXT, nullable=False),
        sa.Column("counts", sa.JSON(), nullable=False),
        sa.Column("notes", sa.JSON(), nullable=False),
        sa.Column("user", TEXT, nullable=False),
        sa.Column("recipe", TEXT, nullable=False),
        sa.Column("undoes", INTEGER, nullable=True),
        sa.Column("sets", TEXT, nullable=False),
        sa.Column("done", INTEGER, nullable=False),
        sa.Column("expected", sa.BigInteger(), nullable=True),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("runs_by_source", "runs", ["source", "kind", "id"])
    op.create_table(
        "sets",
        sa.Column("spec", TEXT, autoincrement=False, nullable=False),
        sa.Column("source", TEXT, nullable=False),
        sa.Column("name", TEXT, nullable=False),
        sa.Column("description", TEXT, nullable=False),
        sa.Column("live", sa.Boolean(), nullable=False),
        sa.Column("change", INTEGER, nullable=False),
        sa.PrimaryKeyConstraint("spec"),
    )
    op.create_index("sets_by_change", "sets", ["change"])
    op.create_table(
        "shared_nodes",
        sa.Column("node", TEXT, autoincrement=False, nullable=False),
        sa.Column("digest", sa.LargeBinary(), autoincrement=False, nullable=False),
        sa.Column("item", INTEGER, autoincrement=False, nullable=False),
        sa.PrimaryKeyConstraint("node", "digest", "item"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "sources",
        sa.Column("name", TEXT, autoincrement=False, nullable=False),
        sa.Column("state", sa.JSON(), nullable=False),
        sa.Column("retry_at", sa.Float(), nullable=True),
        sa.Column("rolled_back", INTEGER, nullable=True),
        sa.PrimaryKeyConstraint("name"),
    )
    op.create_table(
        "terms",
        sa.Column("name", TEXT, autoincrement=False, nullable=False),
        sa.PrimaryKeyConstraint("name"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "users",
        sa.Column("name", TEXT, autoincrement=False, nullable=False),
        sa.Column("is_manager", sa.Boolean(), nullable=False),
        sa.Column("sources", sa.JSON(), nullable=False),
        sa.Column("password", TEXT, nullable=False),
        sa.PrimaryKeyConstraint("name"),
    )
    op.create_table(
        "versions",
        sa.Column("item", INTEGER, autoincrement=False, nullable=False),
        sa.Column("number", INTEGER, autoincrement=False, nullable=False),
        sa.Column("run", INTEGER, nullable=False),
        sa.Column("time", sa.BigInteger(), nullable=False),
        sa.Column("edited", INTEGER, nullable=True),
        sa.Column("recipe", TEXT, nullable=False),
        sa.Column("steps", TEXT, nullable=False),
        sa.Column("problem", TEXT, nullable=True),
        sa.Column("dropped", TEXT, nullable=True),
        sa.Column("digest", sa.LargeBinary(), nullable=True),
        sa.Column("restores", INTEGER, nullable=True),
        sa.Column("content", sa.LargeBinary(), nullable=True),
        sa.PrimaryKeyConstraint("item", "number"),
    )
    op.create_index("versions_by_run", "versions", ["run", "item"])
    if op.get_bind().dialect.name == "postgresql":
        op.create_table(
            "search",
            sa.Column("item", INTEGER, primary_key=True, autoincrement=False),
            sa.Column("length", INTEGER, nullable=False),
            sa.Column("title", TEXT, nullable=False),
            sa.Column("rest", TEXT, nullable=False),
        )
        for name, text in (("search_by_title", "title"), ("search_by_word", "title || rest")):
            op.execute(
                f"CREATE INDEX {name} ON search USING gin (string_to_array(btrim({text}), '  '))"
            )
        op.create_table(
            "long_keys", sa.Column("short", TEXT, primary_key=True), sa.Column("whole", sa.Text())
        )
        return
    op.execute(
        'CREATE VIRTUAL TABLE search USING fts5(title, rest, tokenize="unicode61 '
        "categories 'L* N* M*' remove_diacritics 0\")"
    )
    op.execute("INSERT INTO search (search, rank) VALUES ('automerge', 16), ('crisismerge', 32)")
