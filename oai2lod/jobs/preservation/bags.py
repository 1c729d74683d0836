"""Archival packages: BagIt bags with everything that is kept of some sources."""

import logging
import shutil
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

import bagit
import orjson

from oai2lod.archive import documents, events, fixity, transfer, versions
from oai2lod.archive.database import Archive, Connection, Transaction
from oai2lod.archive.transfer import Arrival, Plain, Receiver
from oai2lod.archive.versions import Past
from oai2lod.errors import ConfigError, Oai2lodError
from oai2lod.formats import rdf
from oai2lod.jobs.preservation import premis
from oai2lod.jobs.preservation.care import stored_sources
from oai2lod.jobs.preservation.history import Historian
from oai2lod.record import from_stored
from oai2lod.sources.package import zips

# The version of the layout, in bag-info.txt.
_LAYOUT_TAG, _LAYOUT = "Oai2lod-Layout", "1"
_INDEX = "archive.json"
_ITEMS_AT_ONCE = 200
_MOST_EXPANSION = 300

# Its errors reach the user as exceptions, and need not be printed besides.
logging.getLogger("bagit").addHandler(logging.NullHandler())


def export(archive: Archive, base: str, source: str, target: Path | None) -> None:
    """As the archive was at one moment, to a new folder or zip that appears whole or not at all."""
    if target is None:
        raise ConfigError("a bag needs a name: add -o FOLDER or -o FILE.zip")
    is_zip = target.suffix.lower() == ".zip"
    if target.exists() and not (is_zip and target.is_file()):
        raise ConfigError(f"{target} is there already; name a new folder")
    names = stored_sources(archive, [source] if source else [])
    try:
        with TemporaryDirectory(prefix=".oai2lod-", dir=target.absolute().parent) as scratch:
            made = Path(scratch, "bags", target.stem if is_zip else target.name)
            made.mkdir(parents=True)
            with archive.reading() as connection:
                _fill(connection, made, base, names, source)
            agent = f"oai2lod {version('oai2lod')}"
            info = {"Bag-Software-Agent": agent, "External-Identifier": base, _LAYOUT_TAG: _LAYOUT}
            bagit.make_bag(str(made), info, checksums=["sha256"])
            if is_zip:
                made = Path(shutil.make_archive(f"{scratch}/bag", "zip", made.parent, made.name))
            made.replace(target)
    except (OSError, bagit.BagError) as error:
        cause = getattr(error, "strerror", None) or error
        raise Oai2lodError(f"cannot write {target}: {cause}") from error


def _write_json(path: Path, plain: Plain) -> None:
    path.write_bytes(orjson.dumps(plain, option=orjson.OPT_INDENT_2))


def _fill(connection: Connection, folder: Path, base: str, names: list[str], source: str) -> None:
    index = transfer.about(connection, names, is_all=not source)
    needed = {run["sets"] for run in index["runs"]} | set(index["recipes"].values())
    for recipe in index["recipes"]:
        described = documents.recipe(connection, recipe)
        needed.update(described["files"].values(), described["built_in"].values())
    historian, count = Historian(connection, compares=False), 0
    for pasts in versions.every(connection, source):
        for past in filter(lambda past: past.versions, pasts):
            if part := next(fixity.of_item(past), None):
                raise Oai2lodError(f"{past.identifier}: {part} is damaged; run `oai2lod verify`")
            count += 1
            told = historian.tell(past)
            needed.update(n["xslt"] for v in told["versions"] for n in v["natives"] if n["xslt"])
            own = _folder_of(folder, count)
            own.mkdir(parents=True)
            (own / "premis.xml").write_bytes(premis.xml(told, base))
            _write_json(own / "item.json", transfer.of_item(connection, past))
            _write_parts(own, past, base)
    (folder / "files").mkdir()
    for digest in needed:
        (folder / "files" / digest).write_bytes(documents.get(connection, digest) or b"")
    _write_json(folder / _INDEX, {"items": count} | index)


def _folder_of(data: Path, number: int) -> Path:
    return data / "items" / f"{number // 1000:05}" / f"{number % 1000:03}"


def _write_parts(folder: Path, past: Past, base: str) -> None:
    for number, (_, packed) in enumerate(past.natives, 1):
        if payload := packed.unpacked(past.key).payload:
            (folder / f"native-{number}.xml").write_bytes(payload)
    for each in past.versions:
        if (content := past.content(each.number)) and content.body:
            record = from_stored(content.body, past.identifier, past.source)
            (folder / f"version-{each.number}.nt").write_bytes(rdf.ntriples(record, base).encode())


def ingest(archive: Archive, path: Path) -> tuple[list[str], int]:
    """Take a bag in, whole or not at all. Gives its sources, and how many items it has."""
    with _opened(path, archive.storage.folder) as folder:
        _validate(folder, path)
        try:
            with archive.writing() as transaction:
                return _take(transaction, folder / "data", path.name)
        except (ValueError, TypeError, LookupError, AttributeError, FileNotFoundError) as error:
            cause = f"{type(error).__name__}: {error}"
            raise Oai2lodError(
                f"{path} has been changed since `export` wrote it ({cause})"
            ) from error


@contextmanager
def _opened(path: Path, room: Path) -> Iterator[Path]:
    if not path.exists():
        raise ConfigError(f"there is no file or folder {path}")
    if path.is_dir():
        yield path
        return
    with TemporaryDirectory(prefix=".bag-", dir=room) as scratch:
        try:
            with zipfile.ZipFile(path) as packed:
                size = sum(info.file_size for info in packed.infolist())
                problems = zips.unsafe(packed)
                if size > min(path.stat().st_size * _MOST_EXPANSION, shutil.disk_usage(room).free):
                    problems.append(f"it would unpack to {size:,} bytes")
                if problems:
                    raise Oai2lodError(f"{path} is refused: {problems[0]}")
                packed.extractall(scratch)
                top = zips.top_folder(packed, "bagit.txt")
        except zips.DAMAGE as error:
            raise Oai2lodError(f"cannot unpack {path}: {error}") from error
        yield Path(scratch, top)


def _validate(folder: Path, path: Path) -> None:
    if not (folder / "bagit.txt").is_file():
        raise Oai2lodError(f"{path} is not a bag: it has no bagit.txt")
    try:
        bag = bagit.Bag(str(folder.absolute()))
        layout = bag.info.get(_LAYOUT_TAG)
        if layout is None:
            raise Oai2lodError(f"{path} is a bag, but not one that `oai2lod export` wrote")
        if layout != _LAYOUT:
            raise Oai2lodError(f"{path} is from a newer release of oai2lod; upgrade oai2lod")
        # Its quick count of bytes would fail first, and name no file.
        bag.info.pop("Payload-Oxum", None)
        bag.validate()
    except (bagit.BagError, OSError, ValueError) as error:
        cause = "; ".join(map(str, getattr(error, "details", [])[:3])) or error
        raise Oai2lodError(f"{path} is not a valid bag: {cause}") from error


def _take(transaction: Transaction, data: Path, name: str) -> tuple[list[str], int]:
    index = orjson.loads((data / _INDEX).read_bytes())
    receiver = Receiver(transaction, index)
    for file in data.glob("files/*"):
        if documents.keep(transaction, file.read_bytes()) != file.name:
            raise ValueError(f"files/{file.name} does not have that digest")
    receiver.start()
    arrivals = (_arrival(receiver, _folder_of(data, n + 1)) for n in range(index["items"]))
    while some := list(islice(arrivals, _ITEMS_AT_ONCE)):
        receiver.take(some)
    receiver.finish()
    for source in receiver.names:
        events.record(transaction, events.INGESTION, f"from the bag {name}", source=source)
    return receiver.names, index["items"]


def _arrival(receiver: Receiver, folder: Path) -> Arrival:
    told = orjson.loads((folder / "item.json").read_bytes())
    files = (folder / f"native-{number + 1}.xml" for number in range(len(told["natives"])))
    arrival = receiver.arrival(told, [f.read_bytes() if f.exists() else None for f in files])
    if part := next(fixity.of_item(arrival.past), None):
        raise ValueError(f"{part} of {arrival.past.identifier} does not have its digest")
    return arrival
