"""The tutorial does what it says."""

import re
import shlex
import shutil

from tests.support.needs import ROOT
from tests.support.site import run


def test_each_command_prints_what_is_shown(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "examples/landmark-books.csv", "books.csv")
    text = (ROOT / "docs/tutorial.md").read_text("utf-8")
    for kind, block in re.findall(r"(?s)```(\w+)\n(.*?)```", text):
        if kind == "toml":
            with (tmp_path / "oai2lod.toml").open("a", encoding="utf-8") as config:
                config.write(block)
            continue
        for command, *shown in map(str.splitlines, block.split("$ oai2lod ")[1:]):
            ran = run(*shlex.split(command))
            assert [line for line in shown if line not in ran.out + ran.err] == [], ran.out
    assert (tmp_path / "books-edm.xml").read_text("utf-8").count("<edm:ProvidedCHO") == 18
