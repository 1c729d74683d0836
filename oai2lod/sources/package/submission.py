"""A submission zip: verifying it whole, and reading its parts. Nothing is unpacked to disk."""

import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

from lxml import etree

from oai2lod.errors import SourceError
from oai2lod.sources import filenames
from oai2lod.sources.package import manifest, zips
from oai2lod.sources.package.manifest import Manifest
from oai2lod.text import counted
from oai2lod.xslt import XSL, xml_parser

MOST_FILES = 500_000
LARGEST_PART = 32 * 2**20
_SHOWN = 3


@dataclass
class Report:
    name: str
    problems: list[str] = field(default_factory=list)
    # Files that the manifest does not name. They are not kept.
    unlisted: list[str] = field(default_factory=list)
    manifest: Manifest | None = None

    @property
    def accepted(self) -> bool:
        return not self.problems

    @property
    def summary(self) -> str:
        if self.manifest and self.accepted:
            return (
                f"{self.name} is accepted: {self.manifest.spec} of {self.manifest.created},"
                f" with {counted(len(self.manifest.items), 'item')}"
            )
        more = len(self.problems) - _SHOWN
        rest = f" (and {more:,} more)" if more > 0 else ""
        return f"{self.name} is rejected: {'; '.join(self.problems[:_SHOWN])}{rest}"

    def as_json(self) -> dict[str, Any]:
        return {
            "file": self.name,
            "accepted": self.accepted,
            "package": self.manifest and self.manifest.spec,
            "created": self.manifest and self.manifest.created,
            "items": len(self.manifest.items) if self.manifest else 0,
            "problems": self.problems,
            "unlisted": self.unlisted,
        }


class Submission:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._zip = archive
        top = zips.top_folder(archive, manifest.NAME)
        # By the names that the manifest uses.
        self._members = {name.removeprefix(top): info for name, info in filenames.members(archive)}

    def verify(self, report: Report, max_size: int) -> None:
        problems, infos = report.problems, self._zip.infolist()
        if len(infos) > MOST_FILES:
            problems.append(f"it holds over {MOST_FILES:,} files; split it")
        if (size := sum(info.file_size for info in infos)) > max_size:
            problems.append(f"it unpacks to {size:,} bytes, and `max_size` allows {max_size:,}")
        problems += zips.unsafe(self._zip)
        if problems:
            return
        if manifest.NAME not in self._members:
            is_bag = any(PurePosixPath(name).name == "bagit.txt" for name in self._members)
            hint = "; it is a bag, and `oai2lod ingest` takes those that `export` wrote" * is_bag
            problems.append(f"it has no {manifest.NAME} at its top{hint}")
            return
        root = self._parsed(manifest.NAME, problems)
        report.manifest = None if root is None else manifest.read(root, problems)
        if report.manifest:
            self._verify_parts(report, report.manifest)

    def _verify_parts(self, report: Report, listing: Manifest) -> None:
        problems, items = report.problems, listing.items
        stylesheets = {item.xslt for item in items}
        uses = Counter(name for item in items for name in {item.native, item.mapped} if name)
        problems += [f"{name} is named by {n:,} items" for name, n in uses.items() if n > 1]
        for name in dict.fromkeys(name for item in items for name in item[1:] if name):
            root = self._parsed(name, problems)
            if root is not None and name in stylesheets and not _is_stylesheet(root):
                problems.append(f"{name} is not an XSLT stylesheet")
        report.unlisted = sorted(
            name
            for name in self._members.keys() - {manifest.NAME, *uses, *stylesheets}
            if not filenames.is_clutter(name)
        )

    def _parsed(self, name: str, problems: list[str]) -> etree._Element | None:
        try:
            return self._root(name)
        except SourceError as error:
            problems.append(str(error))
            return None

    def read(self, name: str) -> bytes:
        """Raises SourceError."""
        info = self._members.get(filenames.normal(name))
        if info is None:
            raise SourceError(f"{name} is in the manifest, but not in the zip")
        if info.file_size > LARGEST_PART:
            raise SourceError(f"{name} is larger than {LARGEST_PART // 2**20} MB")
        try:
            with self._zip.open(info) as file:
                # No more than it declares, which is what the limits were checked against.
                return file.read(info.file_size + 1)
        except zips.DAMAGE as error:
            raise SourceError(f"{name} cannot be unpacked: {error}") from error

    def _root(self, name: str) -> etree._Element:
        parser = etree.XMLParser(resolve_entities="internal", no_network=True)
        try:
            root = etree.fromstring(self.read(name), parser)
            # lxml overlooks an error when a mere warning follows it.
            if errors := parser.error_log.filter_from_errors():
                raise SourceError(f"{name} is not well-formed XML: {errors[0].message}")
            if root.getroottree().docinfo.doctype:
                # An entity that only the DTD declares would not survive without it.
                etree.fromstring(etree.tostring(root), xml_parser())
        except etree.XMLSyntaxError as error:
            raise SourceError(f"{name} is not well-formed XML: {error.msg}") from error
        return root

    def element(self, name: str) -> bytes:
        """A record as one element in UTF-8. Raises SourceError."""
        return etree.tostring(self._root(name), encoding="utf-8")


def _is_stylesheet(root: etree._Element) -> bool:
    return etree.QName(root).namespace == XSL or root.get(f"{{{XSL}}}version") is not None


@contextmanager
def verified(path: Path, name: str, max_size: int) -> Iterator[tuple[Report, Submission | None]]:
    """The report and, if it is accepted, the package, from the very file that was verified."""
    report, archive = Report(name), None
    try:
        if (size := path.stat().st_size) > max_size:
            report.problems.append(f"it has {size:,} bytes, and `max_size` allows {max_size:,}")
        else:
            archive = zipfile.ZipFile(path)
    except zips.DAMAGE as error:
        cause = getattr(error, "strerror", None) or f"it is not a zip, or is cut short ({error})"
        report.problems.append(cause)
    if archive is None:
        yield report, None
        return
    with archive:
        submission = Submission(archive)
        submission.verify(report, max_size)
        yield report, submission if report.accepted else None


def check(path: Path, name: str, max_size: int) -> Report:
    with verified(path, name, max_size) as (report, _):
        return report
