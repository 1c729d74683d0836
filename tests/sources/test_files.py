import gzip
import io
import os
import zipfile
from pathlib import Path

import pytest
from pydantic import ValidationError

from oai2lod.sources import unpacking
from oai2lod.sources.base import Reading
from oai2lod.sources.csv import CsvSource
from tests.support.files import read, reader
from tests.support.upstream import Reply, Server

TABLE = b"id,title\n1,One\n2,Two\n"


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


@pytest.fixture
def load(tmp_path):
    return reader(tmp_path, "csv", "export")


def test_a_list_starts_once_and_ends_with_a_batch_of_its_own(load):
    batches = load("id,title\n" + "".join(f"{n},T\n" for n in range(1200))).batches
    assert [(len(b.records), b.starts, b.complete) for b in batches] == [
        (500, True, False),
        (500, False, False),
        (200, False, False),
        (0, False, True),
    ]


def test_large_records_make_smaller_batches(load):
    batches = load("id,title\n" + "".join(f"{n},{'x' * 2**20}\n" for n in range(10))).batches
    assert [len(batch.records) for batch in batches] == [8, 2, 0]


def test_packing_is_seen_by_content(load):
    members = {"a/1.csv": TABLE, "2.CSV.gz": gzip.compress(b"id\n3\n"), "__MACOSX/a/._1.csv": b"\0"}
    assert load(gzip.compress(TABLE)).keys == ["1", "2"]
    assert load(zipped(members | {"README.md": b"Hello"})).keys == ["3", "1", "2"]


def test_a_folder_or_glob_gives_its_files_and_no_clutter(tmp_path):
    folder = tmp_path / "exports [old] (2)"
    (folder / "more").mkdir(parents=True)
    files = {
        "a.csv": TABLE,
        "more/b.tsv": b"id\ttitle\n3\tX\n",
        ".~lock.a.csv": b"x",
        "b.png": b"x",
    }
    for name, content in files.items():
        (folder / name).write_bytes(content)
    assert read("csv", folder).keys == ["1", "2", "3"]
    assert read("csv", folder / "**/*.tsv").keys == ["3"]
    assert "no files" in read("csv", folder / "*.txt").error
    assert "no file or folder" in read("csv", folder / "c.csv").error


def test_a_key_made_of_a_file_name_is_the_same_from_any_system(tmp_path):
    record = b"<object><title>Vase</title></object>"
    load = reader(tmp_path, "xml", "export.zip")
    windows = {"all\\": b"", "all\\Café.xml": record, "all\\THUMBS.DB": b"x"}
    macos = {"all/Cafe\u0301.xml": record, "all/Icon\r": b"", "all/.DS_Store": b"x"}
    unflagged = zipped({"Caf__.xml": record}).replace(b"Caf__", "Café".encode())
    for content in (zipped(windows), zipped(macos), unflagged):
        result = load(content)
        assert (result.keys, result.complete, result.noted("passed")) == (["Café"], True, False)
    assert reader(tmp_path, "xml", "Cafe\u0301.xml")(record).keys == ["Café"]


def test_files_whose_names_differ_only_in_spelling_are_both_read(load):
    assert load(zipped({"é.csv": TABLE, "e\u0301.csv": b"id\n3\n"})).keys == ["1", "2", "3"]


def test_a_file_name_that_is_not_utf8_gives_text(tmp_path):
    try:
        (tmp_path / os.fsdecode(b"caf\xe9.xml")).write_bytes(b"<object><title>A</title></object>")
    except (OSError, UnicodeError):
        pytest.skip("this system has no such names")
    assert read("xml", tmp_path).keys == ["caf\\xe9"]


def test_a_folder_of_the_system_is_not_even_listed(tmp_path, monkeypatch):
    (tmp_path / ".Trashes").mkdir()
    (tmp_path / "a.csv").write_bytes(TABLE)

    def scandir(folder, allowed=os.scandir):
        if Path(folder).name == ".Trashes":
            raise PermissionError
        return allowed(folder)

    with monkeypatch.context() as patch:
        patch.setattr(os, "scandir", scandir)
        assert read("csv", tmp_path).keys == ["1", "2"]


def test_a_drive_that_is_not_there_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "is_dir", lambda path: False)
    assert "there is no file or folder" in read("csv", tmp_path / "*.csv").error


def test_a_bad_file_in_a_folder_lets_the_others_in_but_deletes_nothing(tmp_path):
    (tmp_path / "a.csv").write_bytes(b"")
    (tmp_path / "b.csv").write_bytes(TABLE)
    result = read("csv", tmp_path)
    assert (result.keys, result.complete) == (["1", "2"], False)
    assert result.error == "a.csv holds no records"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no records"),
        (b"id,title\n", "no records"),
        (b"id,title\n,One\n", "no record of export is usable"),
        (gzip.compress(TABLE)[:-9], "cut short"),
        (zipped({"a.csv": TABLE})[:-30], "cut short"),
        (zipped({}), "no files"),
        (b"\xfd7zXZ\0", "xz archive"),
        (bytes(range(256)), "not text"),
    ],
)
def test_an_unreadable_file_completes_nothing(load, content, cause):
    result = load(content)
    assert cause in result.error and not result.complete


def test_a_bomb_and_an_endless_value_meet_their_limits(load, monkeypatch):
    assert "16 MB" in load(b"id,title\n1," + b"x" * 2**24 + b"\n").error
    monkeypatch.setattr(unpacking, "EXPANSION_ALLOWANCE", 2**20)
    lines = TABLE + b"\n" * 2**23
    assert "300 times its size" in load(gzip.compress(lines)).error
    assert "300 times its size" in load(zipped({"a.zip": zipped({"a.csv": lines})})).error


def test_a_file_that_is_written_while_it_is_read_completes_nothing(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("id,title\n" + "".join(f"{n},T\n" for n in range(600)))
    batches = CsvSource(path=path).read(Reading())
    next(batches)
    with path.open("a") as file:
        file.write("600,T\n")
    with pytest.raises(Exception, match="being written"):
        list(batches)


WHOLE = {
    "csv": 'id,title,note\n1,One,first\n2,"Two\nlines","a, b"\n3,Three,last\n',
    "json": '{"items": [{"id": 1, "n": [10]}, {"id": 2, "n": "a]"}, {"id": 3, "n": 30}]}\n',
    "json lines": '{"id": 1, "n": [10]}\n{"id": 2, "n": "a}"}\n{"id": 3, "n": 30}\n',
    "xml": "<items><item><id>1</id></item>\n<item><id>2</id><n>ab</n></item></items>\n",
    "bibtex": '@string{j = "J"}\n@book{a, title = {A {b}},\n year = 1999}\n@book(b, note = j)\n',
    "ris": "TY  - BOOK\nID  - 1\nTI  - One\nER  - \nTY  - BOOK\nID  - 2\nTI  - Two\nER  - \n",
    "endnote": "%0 Book\n%M 1\n%T One\n%D 1999\n\n%0 Book\n%M 2\n%T Two\n%D 2000\n\n",
}


@pytest.mark.parametrize("kind", WHOLE)
def test_wherever_a_file_is_cut_no_half_record_replaces_a_whole_one(tmp_path, kind):
    load, text = reader(tmp_path, kind.split()[0], "export"), WHOLE[kind]
    whole = load(text)
    assert whole.complete and len(whole.natives) > 1
    for end in range(len(text)):
        cut = load(text[:end], state=whole.state)
        assert cut.payloads.items() <= whole.payloads.items(), text[:end]
        assert cut.complete != bool(cut.error)
        if cut.complete and cut.payloads != whole.payloads:
            # Nothing tells a cut between two records from a shorter file.
            assert kind not in ("json", "xml") and not cut.rejected, text[:end]
            assert "\n" in text[end - 1 : end + 1] or text[:end].endswith(
                ("ER", "ER ", "ER  ", "-")
            )


def test_full_accepts_a_shorter_file_that_lost_its_last_line_end(load):
    state = load(TABLE).state
    assert "--full" in load(b"id,title\n1,One", state=state).error
    assert load(b"id,title\n1,One", state=state, full=True).complete


def test_the_time_of_change_follows_the_newest_file(tmp_path):
    for name, moment in (("a.csv", 100), ("b.csv", 200)):
        (tmp_path / name).write_bytes(TABLE)
        os.utime(tmp_path / name, (moment, moment))
    assert CsvSource(path=tmp_path / "*.csv").changed_at() == 200
    assert CsvSource(path=tmp_path / "gone.csv").changed_at() == 0


@pytest.mark.parametrize("settings", [{}, {"path": "a.csv", "url": "https://example.org/a.csv"}])
def test_a_source_has_one_location(settings):
    with pytest.raises(ValidationError, match="`url`"):
        CsvSource.model_validate(settings)


class Publisher:
    def __init__(self):
        self.content, self.etag, self.sent = TABLE, '"1"', 0

    def __call__(self, request):
        if request.headers.get("If-None-Match") == self.etag:
            return Reply(b"", 304)
        self.sent += 1
        return Reply(self.content, 200, {"ETag": self.etag})


def test_a_url_is_fetched_again_only_for_a_reason():
    publisher = Publisher()
    with Server(publisher) as server:
        state = read("csv", url=server.url).state
        unchanged = read("csv", url=server.url, state=state)
        assert (unchanged.batches, unchanged.error, publisher.sent) == ([], "", 1)
        assert read("csv", url=server.url, state=state, full=True).complete
        assert read("csv", url=server.url, state=state, id="title").keys == ["One", "Two"]
        publisher.content, publisher.etag = gzip.compress(b"id,title\n3,New\n"), '"2"'
        assert read("csv", url=server.url, state=state).keys == ["3"]


def test_a_half_read_version_is_not_hidden_by_the_etag_of_the_one_before():
    publisher = Publisher()
    with Server(publisher) as server:
        state = read("csv", url=server.url).state
        publisher.content, publisher.etag = b'id,title\n1,Changed\n2,"Cut', '"2"'
        failed = read("csv", url=server.url, state=state)
        publisher.content, publisher.etag = TABLE, '"1"'
        assert failed.titles == ["Changed"] and not failed.complete
        assert read("csv", url=server.url, state=failed.state).titles == ["One", "Two"]


def test_a_date_is_asked_about_too():
    date = "Mon, 01 Jan 2024 00:00:00 GMT"

    def answer(request):
        known = request.headers.get("If-Modified-Since") == date
        return Reply(b"", 304) if known else Reply(TABLE, 200, {"Last-Modified": date})

    with Server(answer) as server:
        first = read("csv", url=server.url)
        assert first.complete and not read("csv", url=server.url, state=first.state).batches


def test_a_login_page_is_no_export_and_secrets_stay_out_of_messages_and_state():
    replies = [Reply(b"<!DOCTYPE html><html>Log in", 200), Reply(TABLE, 200, {"ETag": '"1"'})]
    with Server(lambda request: replies.pop(0)) as server:
        settings = {"url": f"{server.url}?token=s3cret", "retries": 0}
        refused, result = read("csv", **settings), read("csv", **settings)
    assert "web page" in refused.error and not refused.batches
    assert result.complete and "s3cret" not in repr((refused.error, result.batches))
