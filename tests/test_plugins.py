"""Another package's sources, steps and formats: the manual's example, and the usual mistakes."""

import importlib
import re
import sys
import tomllib
from functools import cache
from importlib.metadata import EntryPoint
from pathlib import Path

import pytest

from oai2lod import Batch, Format, Native, Record, Source, Step, Value
from oai2lod.config import plugins, settings
from tests.support.site import OAI, Site

PAGE = (Path(__file__).parents[1] / "docs" / "python.md").read_text(encoding="utf-8")
MODULE = re.search(r"`acme.py`:\n```python\n(.*?)```", PAGE, re.DOTALL)[1]
PYPROJECT, CONFIG = re.findall(r"```toml\n(.*?)```", PAGE, re.DOTALL)
XML = b'<dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/"/>'
NAMES = {"Batch": Batch, "Native": Native, "Value": Value, "XML": XML}


class Reads(Source):
    gives: str = "Batch('oai_dc', [Native('1', XML)])"

    def read(self, reading):
        yield eval(self.gives, NAMES)


class Writes(Format):
    gives: str = ""
    says: str = "'urn:b', 'urn:b.xsd'"

    def describe(self):
        return eval(self.says)

    def render(self, record, base):
        return eval(self.gives, NAMES, {"record": record, "base": base})


class Returns(Step):
    def apply(self, record, context):
        return Record()


class Unfinished(Step):
    pass


class Unrelated:
    pass


async def awaited(record):
    pass


def register(monkeypatch, group, name, target):
    point = EntryPoint(name, target, group)
    monkeypatch.setitem(settings._registered(group.removeprefix("oai2lod.")), name, point)


@pytest.fixture(autouse=True)
def _registered(monkeypatch):
    for kind in ("sources", "steps", "formats"):
        for each in (Reads, Writes, Returns, Unfinished, Unrelated, awaited):
            register(monkeypatch, f"oai2lod.{kind}", each.__name__, f"{__name__}:{each.__name__}")


def site_of(folder, more):
    return Site(folder, f'[sources.a]\ntype = "Reads"\n{more}\n')


def writing(gives):
    return f"[formats.b]\ntype = \"Writes\"\ngives = '''{gives} '''"


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Puts the manual's package on the path in some version, as a new process would find it."""
    folder = tmp_path / "packages"
    (info := folder / "acme.dist-info").mkdir(parents=True)
    (info / "top_level.txt").write_text("acme\n")
    monkeypatch.syspath_prepend(folder)
    for group, points in tomllib.loads(PYPROJECT)["project"]["entry-points"].items():
        for name, target in points.items():
            register(monkeypatch, group, name, target)
    plugins._distributions.cache_clear()

    def installed(version, more=""):
        (info / "METADATA").write_text(f"Name: acme\nVersion: {version}\n")
        (folder / "acme.py").write_text(MODULE + more, encoding="utf-8")
        importlib.invalidate_caches()
        plugins.release.cache_clear()

    yield installed
    sys.modules.pop("acme", None)


def test_the_manuals_package_works_and_an_upgrade_outdates_its_records(tmp_path, install):
    install("1.0")
    importlib.import_module("acme").test_holder()
    site = Site(tmp_path, CONFIG)
    (tmp_path / "titles.txt").write_text("1 Salt & <pepper>\n2 Faust\n")
    assert site.harvest() == {"new": 2}
    assert site.select("SELECT DISTINCT ?n { ?item edm:dataProvider ?n }") == [("Acme",)]
    assert "Salt &amp; &lt;pepper&gt;</" in site.export("--format", "brief")
    assert site.run("remap", "--outdated", "--json").json() == []
    install("1.1")
    assert site.remap("--outdated") == {"unchanged": 2}
    install("1.1", "# edited\n")
    assert site.remap("--outdated") == {"unchanged": 2}


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ('steps = [{ do = "Unfinished" }]', "steps[1].do: Unfinished must define apply()"),
        ('steps = [{ do = "Unrelated" }]', "must be a subclass of oai2lod.Step"),
        (f'steps = [{{ do = "{__name__}:Returns" }}]', "by its entry point"),
        ('steps = [{ do = "awaited" }]', "must be a plain function"),
        ('[sources.b]\ntype = "Writes"', "b.type: Writes must be a subclass of oai2lod.Source"),
        ('[formats.b]\ntype = "awaited"', "awaited must be a subclass of oai2lod.Format"),
        ('[formats.b]\ntype = "Writes"\nsays = "\'urn:b\'"', "must return two URIs"),
        ('[formats.b]\ntype = "Writes"\nsays = "1 / 0"', "ZeroDivisionError"),
    ],
)
def test_an_unfit_plug_in_is_a_mistake_in_the_config(tmp_path, more, message):
    assert message in site_of(tmp_path, more).run("harvest", status=2).err


def test_a_name_goes_to_the_plug_in_and_is_refused_if_two_have_it(monkeypatch):
    def found(*targets):
        points = [EntryPoint("clean", target, "oai2lod.steps") for target in targets]
        monkeypatch.setattr(settings, "entry_points", lambda group: points)
        for name in ("_registered", "_foreign"):
            monkeypatch.setattr(settings, name, cache(getattr(settings, name).__wrapped__))
        return settings.plugin("steps", "clean", "do")

    ours, theirs = "oai2lod.steps.clean:Clean", f"{__name__}:Returns"
    assert found(ours, theirs) is found(theirs, ours) is Returns
    with pytest.raises(ValueError, match=f"other:Clean and {theirs}; uninstall one"):
        found(theirs, "other:Clean")


def test_a_step_that_returns_another_record_is_not_ignored(tmp_path):
    ran = site_of(tmp_path, 'steps = [{ do = "Returns" }]').run("harvest")
    assert "it returned Record; change the record in place" in ran.out + ran.err


@pytest.mark.parametrize(
    ("gives", "message"),
    [
        ("Native('1', XML)", "must yield Batch, not Native"),
        ("Batch('x', [XML])", "each of Batch.records must be Native, not bytes"),
        ("Batch('x', [Native(1, XML)])", "Native.key must be str, not int"),
        ("Batch('x', [Native('1', '<a/>')])", "Native.payload must be bytes, not str"),
        ("Batch('x', [Native('1', XML, sets='maps')])", "Native.sets must be tuple, not str"),
        ("Batch('x', [Native('1', XML, datestamp='3 May')])", "not '3 May'"),
        ("Batch('x', state={'seen': {1}})", "Batch.state must be fit for JSON"),
        ("{}['k']", "Reads.read() failed: KeyError: 'k' (test_plugins.py, line"),
    ],
)
def test_a_sources_fault_is_named(tmp_path, gives, message):
    assert message in site_of(tmp_path, f'gives = "{gives}"').run("harvest", status=1).err


@pytest.mark.parametrize(
    ("gives", "message"),
    [
        ("b'<b xmlns=\"urn:b\">a & b</b>'", "not well-formed"),
        ("b'<b xmlns=\"urn:b\"><dc:title/></b>'", "not well-formed"),
        ("b'<b xmlns=\"urn:b\"/><b/>'", "not well-formed"),
        ('b\'<!DOCTYPE b [<!ENTITY e "x">]><b xmlns="urn:b">&e;</b>\'', "no DOCTYPE"),
        ("b'<b/>'", "in no namespace, not in urn:b"),
        ("'<b/>'", "returned str, not bytes"),
        ("record.fields['x']", "Writes.render() failed: KeyError"),
    ],
)
def test_a_formats_fault_only_keeps_the_record_from_that_format(tmp_path, gives, message):
    site = site_of(tmp_path, writing(gives))
    assert site.harvest() == {"new": 1}
    assert message in site.run("status").out
    assert "<metadata>" not in site.export("--format", "b")


def test_whole_documents_become_elements_of_a_page(tmp_path):
    head = 'b\'<?xml version="1.0" encoding="ISO-8859-1"?>\''
    natives = f"[Native('1', {head} + b'<n xmlns=\"urn:n\">\\xe9</n>'), Native('2', b'<n>')]"
    reads = f"gives = '''Batch('n', {natives})'''\npublish_native = true\n"
    meddling = "record.add('dc:title', Value('meddled'))"
    element = "b'<b:b xmlns:b=\"urn:b\"><c>%b\\xe9</c></b:b>' % base.encode()"
    site = site_of(tmp_path, reads + writing(f"{meddling} or {head} + {element}"))
    assert site.harvest() == {"new": 1, "set_aside": 1}
    assert "meddled" not in site.export()
    with site.serving() as web:
        (ours,), (native,) = (web.records(metadataPrefix=prefix).values() for prefix in "bn")
    assert ours.find("o:metadata", OAI).findtext("{urn:b}b/c") == f"{site.base}é"
    assert native.findtext("o:metadata/{urn:n}n", namespaces=OAI) == "é"
