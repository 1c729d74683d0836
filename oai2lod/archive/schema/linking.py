"""Links, and what people have decided about them."""

from sqlalchemy import Boolean, Float, Index, LargeBinary, Table

from oai2lod.archive.schema.base import index_only, key, metadata, required
from oai2lod.archive.schema.types import Integer, Key, Text

# One for each `[[links]]` table that has been run.
linksets = Table(
    "linksets",
    metadata,
    key("id", Text),
    required("source", Text),
    # A source, or an address without its secrets.
    required("target", Text),
    required("field", Text),
    # What states a link from the target's side; "" if the target is not ours.
    required("back", Text),
    # Whether its links say that two items are one work.
    required("merges", Boolean),
    # A digest of what found its pairs; "" if nothing has yet.
    required("recipe", Text),
    # The last change that its pairs take into account.
    required("position", Integer),
    # Why the target could not be read at the last attempt.
    required("error", Text),
)

# Pairs of identifiers; a remote target's is an IRI.
links = index_only(
    "links",
    key("source", Key),
    key("target", Key),
    key("linkset", Text),
    required("score", Float),
    required("evidence", Text),
    # "link" or "review"; "" for a pair that only a person proposed.
    required("verdict", Text),
    # The verdict, unless a person has decided: "accepted" or "rejected".
    required("state", Text),
    Index("links_by_target", "target"),
    Index("links_by_state", "linkset", "state"),
)

# What a person said of a pair, whose lesser identifier comes first. No run changes these.
decisions = index_only(
    "decisions",
    key("one", Key),
    key("other", Key),
    key("field", Text),
    required("state", Text),
)

# The compared fields of a remote target's records, as they were last read.
remote_records = Table(
    "remote_records",
    metadata,
    key("linkset", Text),
    key("iri", Key),
    required("body", LargeBinary),
)
