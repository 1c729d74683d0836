"""The docs name everything that a user can type, and their links lead somewhere."""

import re
from unittest.mock import Mock

import pytest
import typer

import oai2lod
from oai2lod.cli import app
from oai2lod.config import Settings, plugin, plugin_names
from oai2lod.config.settings import known_keys
from oai2lod.namespaces import PREFIXES
from oai2lod.project import Config
from oai2lod.web.admin import pages
from oai2lod.web.app import _routes
from tests.support.needs import ROOT

PAGES = {path: path.read_text("utf-8") for path in (ROOT / "README.md", *ROOT.glob("docs/*.md"))}
KINDS = ("sources", "steps", "formats", "metrics")
CODE = " ".join(re.findall(r"(?s)```.*?```|`[^`]*`", " ".join(PAGES.values())))
WORDS = set(re.findall(r"[\w-]+", CODE))


def descendants(kind):
    for child in kind.__subclasses__():
        yield child
        yield from descendants(child)


def test_every_plug_in_and_setting_is_named():
    names = {name for kind in KINDS for name in plugin_names(kind) if plugin(kind, name, "")}
    tables = [table for table in descendants(Settings) if table.__module__.startswith("oai2lod.")]
    assert Config in tables
    assert names.union(*(known_keys(table) for table in tables)) - WORDS == set()


def typed(group):
    for name, command in group.commands.items():
        if not command.hidden:
            yield name
            yield from (flag for each in command.params for flag in each.opts if flag[0] == "-")
            yield from typed(command) if hasattr(command, "commands") else ()


def test_every_command_flag_prefix_and_public_name_is_named():
    assert {*typed(typer.main.get_command(app)), *PREFIXES, *oai2lod.__all__} - WORDS == set()


def first_cells(page, heading):
    """What stands as code in the first column of the table with this heading."""
    rows = PAGES[ROOT / "docs" / page].partition(f"| {heading} |")[2].partition("\n\n")[0]
    return [code for cell in re.findall(r"(?m)^\|(.*?)\|", rows) for code in cell.split("`")[1::2]]


def unnamed(paths):
    return sorted(re.sub(r"\{.*?\}", "{}", path) for path in paths)


def test_the_list_of_routes_is_that_of_the_server():
    served = ["/admin", *(route.path for route in _routes(Mock()))]
    assert unnamed(first_cells("routes.md", "Route")) == unnamed(served)


def test_the_list_of_routes_for_scripts_is_that_of_the_console():
    for_browsers = ("console.css", "login", "logout", "account")
    served = [p for p in pages.PAGES if not p.path.startswith(for_browsers)]
    listed = first_cells("console.md", "Below `/admin/`")
    assert sorted(listed) == sorted(f"{page.method} {page.path}".strip() for page in served)


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\(docs/([\w-]+\.md)\)", PAGES[ROOT / "README.md"]))
    assert listed == {path.name for path in ROOT.glob("docs/*.md")}


@pytest.mark.parametrize("page", sorted(PAGES), ids=lambda path: path.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([\w./-]*)(?:#([\w-]+))?\)", PAGES[page]):
        target = (page.parent / path).resolve() if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
