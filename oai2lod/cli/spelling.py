"""Names, paths and values as a config that we write spells them."""

import json
import os
import re
from pathlib import Path
from urllib.parse import urlsplit

from pydantic import ValidationError

from oai2lod.cli.output import one_line
from oai2lod.config import Settings
from oai2lod.text import fold, printable


def quoted(value: object) -> str:
    """As a TOML value, in which nothing is taken for an environment variable."""
    return json.dumps(value, ensure_ascii=False).replace("${", "$${").replace("\x7f", "\\u007f")


def assignments(table: dict[str, object]) -> list[str]:
    return [f"{key} = {quoted(value)}" for key, value in table.items()]


def comment(text: str, longest: int = 300) -> str:
    return f"# {printable(one_line(text, longest))}"


def slug(text: str) -> str:
    return "-".join(re.findall("[a-z0-9]+", fold(text)))[:60] or "source"


def host_of(url: str) -> str:
    return (urlsplit(url).hostname or "").removeprefix("www.")


def source_name(url: str) -> str:
    host = host_of(url)
    return slug(host) if re.search("[a-z]", host) and ":" not in host else "repository"


def path_from(folder: Path, path: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:
        # On another drive.
        return path.resolve().as_posix()


def objection(kind: type[Settings], table: dict[str, object]) -> str:
    """Why a config could not hold this table; "" if it can."""
    try:
        kind.model_validate(table)
    except ValidationError as error:
        return error.errors()[0]["msg"].removeprefix("Value error, ")
    return ""
