"""The commands that read the published data: export and query."""

import signal
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import IO, TYPE_CHECKING, Annotated

import typer

from oai2lod.cli.options import DEFAULT_CONFIG, ConfigOption, JsonOption
from oai2lod.cli.output import say, warn
from oai2lod.errors import ConfigError, Oai2lodError

if TYPE_CHECKING:
    from oai2lod.archive.database import Archive
    from oai2lod.project import Project

_BY_SUFFIX = {
    ".ttl": "ttl",
    ".n3": "n3",
    ".rdf": "rdfxml",
    ".jsonld": "jsonld",
    ".csv": "csv",
    ".zip": "bagit",
}
_UNCLEAR = {".xml": "rdfxml, or a format of /oai such as oai_dc or edm", ".json": "jsonld"}


def _loaded(config: Path) -> "Project":
    from oai2lod.archive.database import Archive
    from oai2lod.project import Project

    project = Project.load(config)
    if not Archive.exists(project.storage):
        warn("Nothing has been harvested yet; `oai2lod harvest` does that.")
    return project


@contextmanager
def _written_to(path: Path | None) -> Iterator[IO[bytes]]:
    """A file appears whole or not at all. What goes to a terminal cannot drive it."""
    if path is None and sys.stdout.isatty():
        from tempfile import SpooledTemporaryFile

        with SpooledTemporaryFile(2**20) as file:
            yield file
            file.seek(0)
            for line in file:
                say(line.decode().rstrip("\r\n"))
    elif path is None:
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    else:
        is_special = path.is_symlink() or (path.exists() and not path.is_file())
        partial = path if is_special else path.with_name(f"{path.name}.partial")
        try:
            with partial.open("wb") as output:
                yield output
            if not is_special:
                partial.replace(path)
        except OSError as error:
            raise Oai2lodError(f"cannot write {path}: {error.strerror or error}") from error
        finally:
            if not is_special:
                partial.unlink(missing_ok=True)


def _standard_input() -> str:
    """SPARQL is UTF-8, whatever Python takes the system's encoding to be."""
    try:
        return sys.stdin.buffer.read().decode("utf-8-sig")
    except UnicodeDecodeError:
        raise ConfigError("the query on standard input is not UTF-8") from None


def export(
    format: Annotated[
        str | None,
        typer.Option(
            "--format",
            help="nt, ttl, n3, rdfxml, jsonld, csv, or a format of /oai such as oai_dc, ese or edm;"
            " or bagit, for an archival package with the whole history."
            "  [default: by the file's ending, or nt]",
        ),
    ] = None,
    spec: Annotated[str, typer.Option("--set", metavar="SPEC", help="Only this set.")] = "",
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="FILE", help="Gzipped if it ends in .gz."),
    ] = None,
    config: ConfigOption = DEFAULT_CONFIG,
) -> None:
    """Write out the published data."""
    from gzip import GzipFile

    from oai2lod.jobs import export as job
    from oai2lod.jobs.session import opened, outdated_sources

    project = _loaded(config)
    output = None if output == Path("-") else output
    name = output.name.lower() if output else ""
    suffix = Path(name.removesuffix(".gz")).suffix
    if not format and suffix in _UNCLEAR:
        raise ConfigError(f"say what {output} should hold, with --format {_UNCLEAR[suffix]}")
    format = format or _BY_SUFFIX.get(suffix, "nt")
    with closing(opened(project)) as archive:
        if format == "bagit":
            from oai2lod.jobs.preservation import bags

            bags.export(archive, project.bases()[0], spec, output)
            return
        job.check(project, archive, format, spec)
        if outdated_sources(project, archive):
            warn("The config has changed since this data was mapped; `oai2lod remap` applies it.")
        with _written_to(output) as file:
            if name.endswith(".gz"):
                with GzipFile("", "wb", 6, file, mtime=0) as packed:
                    job.export(archive, project.bases()[0], format, spec, packed)  # type: ignore[arg-type]
            else:
                job.export(archive, project.bases()[0], format, spec, file)
        _warn_before_delivery(project, archive, format, spec)


def _warn_before_delivery(project: "Project", archive: "Archive", format: str, spec: str) -> None:
    """A file in a format of /oai is meant for somebody else."""
    from oai2lod.archive import outputs

    with archive.reading() as connection:
        if format not in outputs.described(connection):
            return
        is_empty = next(outputs.every(connection, format, spec), None) is None
    if is_empty:
        warn(f"No record is offered as {format}; `oai2lod quality` says why.")
    elif not project.config.server.base_url:
        warn(f"Our IRIs begin with {project.bases()[0]}; set `base_url` before you send this.")


def query(
    sparql: Annotated[
        str,
        typer.Argument(metavar="SPARQL", help="The query, or - to read it from standard input."),
    ],
    format: Annotated[
        str | None,
        typer.Option(
            "--format",
            help="csv, tsv, json or xml for a table; ttl, nt, n3, rdfxml or jsonld for a graph."
            "  [default: csv or ttl]",
        ),
    ] = None,
    as_json: JsonOption = False,
    config: ConfigOption = DEFAULT_CONFIG,
) -> None:
    """Run a SPARQL query, with no server and no limits."""
    from oai2lod.formats import rdf
    from oai2lod.graph.guard import BadQuery
    from oai2lod.graph.outside import OutsideGraph
    from oai2lod.graph.query import RESULT_FORMATS, NotAcceptable, Query, answer
    from oai2lod.graph.snapshots import Snapshot
    from oai2lod.jobs.session import indexed

    if as_json and format not in (None, "json"):
        raise ConfigError("give either --json or --format")
    text = _standard_input() if sparql == "-" else sparql
    format = "json" if as_json else format
    results, syntax = format or "csv", rdf.syntax_named(format or "ttl")
    graph = indexed(_loaded(config))
    asked = Query(
        text, graph.base, results if results in RESULT_FORMATS else None, syntax and syntax.name
    )
    # Python would see Ctrl-C only once the store had finished.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        with _written_to(None) as output:
            if isinstance(graph, OutsideGraph):
                from oai2lod.graph import relay

                relay.answer(graph, asked, output, None)
            else:
                with closing(Snapshot(graph)) as snapshot:
                    answer(snapshot.store, asked, output)
    except BadQuery as error:
        raise ConfigError(str(error)) from None
    except NotAcceptable as error:
        names = ", ".join(rdf.SYNTAXES if error.is_graph else RESULT_FORMATS)
        raise ConfigError(f"this query's result can be written as {names}") from None
