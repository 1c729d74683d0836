"""Accounts for the console, and what they have asked of it."""

from sqlalchemy import JSON, Boolean, Column, Float, Index, Table

from oai2lod.archive.schema.base import key, metadata, required
from oai2lod.archive.schema.types import Integer, Text

users = Table(
    "users",
    metadata,
    key("name", Text),
    required("is_manager", Boolean),
    # The names of a provider's sources.
    required("sources", JSON),
    # An Argon2 hash, with its salt and costs.
    required("password", Text),
)

# Sessions, and tokens for scripts. The secret itself is not kept.
passes = Table(
    "passes",
    metadata,
    key("digest", Text),
    required("owner", Text),
    # What its owner calls a token; "" for a session.
    required("label", Text),
    required("issued", Float),
    Column("expires", Float),
)

# Recent logins that have not succeeded.
attempts = Table(
    "attempts",
    metadata,
    key("id", Integer),
    # A digest: people type their password into the wrong box.
    required("name", Text),
    required("address", Text),
    required("time", Float),
)

# Work that was asked for in the console, and is done by a process of its own.
actions = Table(
    "actions",
    metadata,
    key("id", Integer),
    required("owner", Text),
    required("kind", Text),
    required("source", Text),
    required("arguments", JSON),
    required("asked", Float),
    # The web process that sees it through.
    required("keeper", Text),
    required("state", Text),
    required("error", Text),
    # The run that it led to.
    Column("run", Integer),
    # What the check of an uploaded package found.
    Column("report", JSON),
    Index("actions_by_state", "state"),
)
