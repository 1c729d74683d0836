"""Starting configs: the one that `init` writes, and the one that `serve URL` runs on."""

import tomllib
from hashlib import sha256
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from oai2lod.cli.old_config import is_old_config
from oai2lod.cli.options import DEFAULT_CONFIG
from oai2lod.cli.output import one_line, warn
from oai2lod.cli.spelling import comment, host_of, path_from, quoted, slug, source_name
from oai2lod.config import HttpUrl
from oai2lod.config.reading import ConfigFile
from oai2lod.errors import ConfigError
from oai2lod.text import printable

_SETS_SHOWN = 10

_TEMPLATE = """\
# Paths are relative to this file. `oai2lod preview {name}` shows what an edit would do.
data_dir = {data_dir}

[server]
name = {title}
# The public address. Every IRI is built from it, so choose one that will last.
# Set it before the first harvest: identifiers that are minted take its domain, for good.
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


def _probed_lines(url: str) -> tuple[str, str, list[str]]:
    """The address that answers, the repository's name, and the lines of its table."""
    from oai2lod.fetch import public_url
    from oai2lod.sources.oai.probing import find
    from oai2lod.sources.oai.settings import split_request

    found = find(url)
    if found.url != split_request(url)[0]:
        url = found.url
        warn(f"That is a web page. Its repository answers at {public_url(url)}")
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
    return url, printable(one_line(found.name)), lines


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
        url, own_title, lines = _probed_lines(location)
        return _config(name, own_title or title, lines, _data_dir_for(url, folder))
    return _config(name, title, _file_lines(Path(location), folder, publish_all=False), "data")


def _served_folder(location: str) -> Path:
    """The same for a base URL and for any request to it that selects nothing."""
    from oai2lod.sources.oai.settings import split_request

    if _is_url(location):
        url, implied = split_request(location)
        selection = sorted(implied.items() - {("formats", "oai_dc")})
        identity = f"{url}{selection or ''}".encode()
    else:
        identity = bytes(Path(location).resolve())
    return Path("data", f"{_names(location)[0]}-{sha256(identity).hexdigest()[:6]}")


def _served_config(location: str) -> str:
    if _is_url(location):
        lines = ['type = "oai"', f"url = {quoted(location)}", 'every = "1d"']
    else:
        lines = _file_lines(Path(location), _served_folder(location), publish_all=True)
    return _config(*_names(location), lines, ".")


def _data_dir_for(url: str, folder: Path) -> str:
    """What `serve URL` has harvested, which may have taken days, is carried on with."""
    served = _served_folder(url)
    path = served / DEFAULT_CONFIG
    if not path.exists() or _successor(served):
        return "data"
    table = _table_in(path)
    for source in table.get("sources", {}).values():
        source["url"] = url
    if table != tomllib.loads(_served_config(url)) or folder.resolve() != Path.cwd().resolve():
        warn(f"This starts afresh. To go on with what `serve` has harvested, use -c {path}")
        return "data"
    warn(f"What `serve` has harvested into {served} is kept.")
    return served.as_posix()


def _table_in(path: Path) -> dict[str, Any]:
    try:
        return ConfigFile(path).written
    except ConfigError:
        return {}


def _successor(served: Path) -> Path | None:
    """The config that has taken the folder over. The old one would undo its steps and filters."""
    configs = sorted(Path().glob("*.toml"))
    return next((c for c in configs if _table_in(c).get("data_dir") == served.as_posix()), None)


def config_for_serving(location: str) -> Path:
    """In a folder of its own, which the same command finds again. No server is asked anything."""
    served = _served_folder(location)
    if successor := _successor(served):
        raise ConfigError(f"{successor} has taken this over; run `oai2lod serve -c {successor}`")
    path = served / DEFAULT_CONFIG
    if not path.exists():
        text = _served_config(location)
        served.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    return path
