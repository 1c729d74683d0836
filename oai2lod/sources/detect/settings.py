"""What was guessed about a file's columns, as commented lines of TOML."""

import json
import re
from collections import Counter

from oai2lod.config.fields import own_field
from oai2lod.sources.detect.columns import Column, fields_for, id_column, stand_in_title
from oai2lod.text import printable


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def id_lines(columns: list[Column], count: int) -> list[str]:
    if column := id_column(columns, count):
        return ["# What tells one record from another, for good.", f"id = {quoted(column.name)}"]
    return [
        "# No column looks like a unique id, so records are known by their content, and an edit",
        '# makes a new item. If some columns do tell them apart, name them: id = ["box", "number"]',
        "id = []",
    ]


def field_lines(columns: list[Column], count: int, publish_all: bool) -> list[str]:
    if any(own_field(c.key)[0] and re.search(r"^dc\.|\[", c.key) for c in columns):
        return ["# Columns that are named like Dublin Core map themselves."]
    fields = fields_for(columns, count)
    lines = ["# Which column fills which field. These are guesses; only these are published."]
    if "dc:title" not in fields and (title := stand_in_title(fields, columns, count)):
        lines.append("# No column is named like a title, so this one stands in: check it.")
        fields = {"dc:title": [title]} | fields
    for name, chosen in fields.items():
        rules = [_rule(name, column) for column in chosen]
        rule = rules[0] if len(rules) == 1 else f"[{', '.join(rules)}]"
        lines.append(f'fields."{name}" = {rule}{_example(chosen[0])}')
    used = [column for chosen in fields.values() for column in chosen]
    others = [column for column in columns if column not in used]
    pictures = next((c for c in others if c.pictures * 2 > c.filled), None)
    if pictures and "edm:isShownBy" not in fields and not publish_all:
        others.remove(pictures)
        lines += [
            "# These look like pictures. If they are on the web, remove the # below;",
            "# `oai2lod quality` then gives the step that makes addresses of file names.",
            f'# fields."edm:isShownBy" = {quoted(pictures.name)}{_example(pictures)}',
        ]
    if others and not publish_all:
        lines.append("# The other columns. Remove the # to publish one, under this or any field.")
    taken: Counter[str] = Counter()
    for column in others:
        name = re.sub(r"^(?![^\W\d])", "_", re.sub(r"[\W_]+", "_", column.key).strip("_"))
        taken[name] += 1
        name += f"-{taken[name]}" if taken[name] > 1 else ""
        line = f'fields."vocab:{name}" = {quoted(column.name)}{_example(column)}'
        lines.append(line if publish_all else f"# {line}")
    return lines


def _rule(name: str, column: Column) -> str:
    if column.separator and name in ("dc:creator", "dc:contributor", "dc:subject", "dc:language"):
        return f'{{ from = {quoted(column.name)}, split = "{column.separator}" }}'
    return quoted(column.name)


def _example(column: Column) -> str:
    text = printable(" ".join(column.example.split()))
    return f"  # {text[:39]}…" if len(text) > 40 else f"  # {text}"
