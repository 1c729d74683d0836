"""Keeping the stylesheets and steps that make each recipe, without the config's secrets."""

import os
import re
from collections.abc import Iterator, Sequence
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from typing import Any

from oai2lod.archive import documents
from oai2lod.archive.database import Transaction
from oai2lod.config.plugins import is_foreign
from oai2lod.jobs.workflow import Workflow
from oai2lod.project import Project
from oai2lod.resources import STYLESHEETS, built_in_files
from oai2lod.steps.base import Step
from oai2lod.steps.python import PythonStep

HIDDEN = "(hidden)"
_SECRET_NAME = re.compile(r"(?i)pass|pwd|secret|token|key|credential|auth|cookie|header|dsn")
# The user and password of an address, and its query.
_SECRET_PART = re.compile(r"(?<=://)[^/\s]*(?=@)|(?<=\?)\S*=\S*")
_VARIABLE = re.compile(r"\$\{\w+\}")


def keep(project: Project, transaction: Transaction) -> None:
    """Store each source's recipe, if it is new."""
    known = dict(documents.described(transaction.connection))
    for name in project.config.sources:
        workflow = Workflow.of(project.config, name)
        if workflow.recipe not in known:
            description = _described(project, workflow, transaction)
            documents.keep_recipe(transaction, workflow.recipe, description)


def _described(project: Project, workflow: Workflow, transaction: Transaction) -> dict[str, Any]:
    """From the config as it is written, where a secret is still `${NAME}`."""
    written = project.written
    source = written["sources"][workflow.source]
    formats = {
        name: table | {"steps": _steps([table], workflow.formats[name].steps)}
        for name, table in written.get("formats", {}).items()
    }
    settings = {key: source[key] for key in ("stylesheet", "fields") if key in source} | {
        "steps": _steps([source, written], workflow.steps),
        "sets": written.get("sets", {}),
        "formats": formats,
    }
    steps = [*workflow.steps, *(step for each in workflow.formats.values() for step in each.steps)]

    def kept(file: Path) -> str:
        return documents.keep(transaction, file.read_bytes())

    return {
        "release": version("oai2lod"),
        **settings,
        "files": {_name(project, file): kept(file) for file in _files(project, workflow, settings)},
        # Nobody can tell which of a program's constants are secrets, so only its hash is kept.
        "modules": {
            step.do.module: sha256(step.do.source).hexdigest()
            for step in steps
            if isinstance(step, PythonStep)
        },
        "built_in": {file.name: kept(file) for file in built_in_files()},
    }


def _steps(tables: list[dict[str, Any]], steps: Sequence[Step]) -> list[Any]:
    """No built-in step takes a secret, but a user's own may."""
    listed = [written for table in tables for written in table.get("steps", [])]
    return [
        _hidden(written) if isinstance(step, PythonStep) or is_foreign(step) else written
        for written, step in zip(listed, steps, strict=True)
    ]


def _hidden(value: Any, key: str = "") -> Any:
    if isinstance(value, str) and _VARIABLE.fullmatch(value):
        return value
    if _SECRET_NAME.search(key):
        return HIDDEN
    if isinstance(value, dict):
        return {name: _hidden(each, name) for name, each in value.items()}
    if isinstance(value, list):
        return [_hidden(each) for each in value]
    return _SECRET_PART.sub(HIDDEN, value) if isinstance(value, str) else value


def _files(project: Project, workflow: Workflow, settings: dict[str, Any]) -> list[Path]:
    """Of the files that the config depends on, those that these settings name or include."""
    watched = {os.path.normpath(file) for file in project.files - {project.path}}
    named = {
        os.path.normpath(project.path.parent / os.path.expanduser(os.path.expandvars(text)))  # noqa: PTH111
        for text in _texts(settings)
        if "\0" not in text
    }
    files = {Path(name).resolve() for name in named & watched if not name.endswith(".py")}
    for owner in (workflow.mapper, *(each.writer for each in workflow.formats.values())):
        if stylesheet := getattr(owner, "stylesheet", None):
            files.update(stylesheet.files)
    return sorted(file for file in files if not file.is_relative_to(STYLESHEETS.resolve()))


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _texts(each)


def _name(project: Project, file: Path) -> str:
    folder = project.path.parent.resolve()
    return (file.relative_to(folder) if file.is_relative_to(folder) else file).as_posix()
