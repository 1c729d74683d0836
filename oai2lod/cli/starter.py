"""Starting configs: the one that `init` writes, and the one that `serve URL` runs on."""

from hashlib import sha256
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from oai2lod.cli.old_config import is_old_config
from oai2lod.cli.options import DEFAULT_CONFIG
from oai2lod.cli.output import one_line
from oai2lod.cli.spelling import comment, host_of, path_from, quoted, slug, source_name
from oai2lod.config import HttpUrl
from oai2lod.errors import ConfigError
from oai2lod.text import printable

_SETS_SHOWN = 10

_TEMPLATE = """\
# Paths are relative to this file. `oai2lod preview {name}` shows what an edit would do.
data_dir = {data_dir}

[server]
name = {title}
# The public address. Every IRI is built from it, so choose one that will last.
# base_url = "https://data.example.org/"
# Whom harvesters, and the servers that you harvest, can write to.
# admin_email = "metadata@example.org"

[sources.{name}]
{source}
# Steps filter and change the records.
# steps = [
#   {{ do = "clean" }},
#   {{ do = "keep", where = {{ field = "dc:title", exists = true }} }},
# ]
"""


def _is_url(location: str) -> bool:
    if "://" not in location:
        if not Path(location).exists():
            raise ConfigError(f"there is no file {location}, and an address starts with https://")
        if location.endswith(".toml"):
            raise ConfigError(f"name a config with -c, as in `oai2lod serve -c {location}`")
        if is_old_config(Path(location)):
            raise ConfigError(f"convert this config first, with `oai2lod init {location}`")
        return False
    try:
        TypeAdapter(HttpUrl).validate_python(location)
    except ValidationError:
        raise ConfigError("that is not an address like https://example.org/oai") from None
    return True


def _names(location: str) -> tuple[str, str]:
    """A name for the source, and a title for the site."""
    if not _is_url(location):
        title = Path(location).resolve().name.partition(".")[0]
        return slug(title), title
    return source_name(location), host_of(location)


def _file_lines(path: Path, folder: Path, publish_all: bool) -> list[str]:
    from oai2lod.sources.detect import describe

    described = describe(path, publish_all)
    shown = path_from(folder, path)
    return [f'type = "{described.type}"', f"path = {quoted(shown)}", *described.lines]


def _probed_lines(url: str) -> tuple[str, list[str]]:
    """The repository's name, and the lines of its table."""
    from oai2lod.sources.oai import probe

    found = probe(url)
    implied: dict[str, object] = dict(found.implied)
    usual = "oai_dc" if "oai_dc" in found.formats or not found.formats else found.formats[0]
    lines = ['type = "oai"', f"url = {quoted(found.url)}"]
    lines += [f"name = {quoted(printable(one_line(found.name)))}"] if found.name else []
    lines += [
        comment(f"It offers: {', '.join(found.formats)}. Several are merged into one item."),
        f"formats = {quoted([implied.pop('formats', usual)])}",
        '# How often `serve` harvests: an interval, or a cron expression such as "30 2 * * *".',
        'every = "1d"',
        *(f"{key} = {quoted(value)}" for key, value in implied.items()),
    ]
    if found.sets and "sets" not in implied:
        more = found.has_more_sets or len(found.sets) > _SETS_SHOWN
        lines.append(
            f"# To harvest only some sets, name them. {'The first' if more else 'There'} are:"
        )
        lines += [comment(f"{info.spec}: {info.name}") for info in found.sets[:_SETS_SHOWN]]
        lines.append(comment(f"sets = {quoted([found.sets[0].spec])}"))
    return printable(one_line(found.name)), lines


def _config(name: str, title: str, lines: list[str], data_dir: str) -> str:
    values = {"title": quoted(title), "data_dir": quoted(data_dir), "source": "\n".join(lines)}
    return _TEMPLATE.format(name=name, **values)


def starting_config(location: str | None, folder: Path) -> str:
    """For a config in `folder`. Raises SourceError if the source cannot be read."""
    if location is None:
        lines = ['type = "oai"', 'url = "https://repository.example.org/oai"', 'every = "1d"']
        return _config("library", "My collection", lines, "data")
    name, title = _names(location)
    if _is_url(location):
        own_title, lines = _probed_lines(location)
        return _config(name, own_title or title, lines, "data")
    return _config(name, title, _file_lines(Path(location), folder, publish_all=False), "data")


def config_for_serving(location: str) -> Path:
    """In a folder of its own, which the same command finds again. No server is asked anything."""
    name, title = _names(location)
    is_url = _is_url(location)
    mark = sha256(location.encode() if is_url else bytes(Path(location).resolve())).hexdigest()[:6]
    path = Path("data", f"{name}-{mark}", DEFAULT_CONFIG)
    if not path.exists():
        if is_url:
            lines = ['type = "oai"', f"url = {quoted(location)}", 'every = "1d"']
        else:
            lines = _file_lines(Path(location), path.parent, publish_all=True)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(_config(name, title, lines, "."), encoding="utf-8")
    return path
