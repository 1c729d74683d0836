"""Run by Alembic, on the connection that `database.migrate` gives it."""

from alembic import context

from oai2lod.archive.schema import metadata

context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=metadata,
    render_as_batch=True,
)
context.run_migrations()
