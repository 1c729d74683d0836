"""Snapshots that will not open, that are replaced under a reader, or that Windows holds on to."""

from contextlib import closing
from pathlib import Path
from threading import Event

import pytest

from oai2lod.graph import snapshots
from oai2lod.graph.snapshots import Damaged, GraphFolder, Snapshot, State
from oai2lod.graph.writer import Draft
from tests.support.site import Site

TITLES = "SELECT ?t { ?s dc:title ?t }"
CONFIG = '[sources.a]\ntype = "csv"\npath = "a.csv"\nid = "id"\nfields = { "dc:title" = "title" }'


def publish(folder, position):
    with folder.writing(), closing(Draft(folder, folder.state(), Event())) as draft:
        draft.add([b"<urn:s> <urn:p> <urn:%d> .\n" % position])
        draft.publish(position, "token", 1, compact=False)
        folder.prune()


def spoil(folder, files="MANIFEST*"):
    for file in folder.path.glob(f"{folder.state().name}/store/{files}"):
        file.write_bytes(b"of another release")


@pytest.fixture
def folder(tmp_path):
    publish(folder := GraphFolder(tmp_path, "http://example.org/"), 1)
    return folder


@pytest.mark.parametrize("files", ["MANIFEST*", "CURRENT", "*.sst"])
def test_a_snapshot_that_will_not_open_counts_as_missing_and_never_as_empty(folder, files):
    spoil(folder, files)
    for _ in range(2):
        with pytest.raises(Damaged):
            Snapshot(folder)
    assert folder.state() == State()


def test_an_index_that_will_not_open_is_rebuilt_by_whoever_comes_first(tmp_path):
    (tmp_path / "a.csv").write_text("id,title\n1,One\n")
    site = Site(tmp_path, CONFIG)
    site.harvest()
    folder = GraphFolder(tmp_path / "data", site.base)
    spoil(folder)
    assert site.select(TITLES) == [("One",)]
    spoil(folder)
    folder.serve().release()
    assert folder.state() == State()
    site.harvest()
    with site.serving() as web:
        spoil(folder)
        refusal = web.get("sparql", query=TITLES)
        assert refusal.status_code == 503 and str(tmp_path) not in refusal.text
        site.harvest()
        assert web.select(TITLES) == [("One",)]


@pytest.mark.parametrize(
    "read", [lambda folder: folder.state(), lambda folder: closed(Snapshot(folder)).state]
)
def test_a_reader_that_a_writer_overtakes_gets_the_new_snapshot(folder, read):
    class Overtaken(GraphFolder):
        def current(self):
            if (state := super().current()).position == 1:
                publish(folder, 2)
            return state

    assert read(Overtaken(folder.data_dir, folder.base)).position == 2


def closed(snapshot):
    snapshot.close()
    return snapshot


def test_a_file_that_windows_refuses_for_a_moment_is_tried_again(folder, monkeypatch):
    def refusing(method):
        calls = []

        def in_use_at_times(*arguments):
            calls.append(arguments)
            if len(calls) % 3:
                raise PermissionError(13, "in use by another process")
            return method(*arguments)

        return in_use_at_times

    monkeypatch.setattr(snapshots, "_RETRIES", 2)
    for name in ("replace", "read_bytes"):
        monkeypatch.setattr(Path, name, refusing(getattr(Path, name)))
    publish(folder, 2)
    with closing(Snapshot(folder)) as snapshot:
        assert len(snapshot.store) == 2
