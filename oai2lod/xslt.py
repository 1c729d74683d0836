"""Stylesheets that can reach nothing but their own includes."""

from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any
from urllib.parse import unquote

from lxml import etree
from pydantic import PlainSerializer, PlainValidator, ValidationInfo

from oai2lod import saxon
from oai2lod.config import resolve_path, watch
from oai2lod.errors import RecordError
from oai2lod.resources import STYLESHEETS
from oai2lod.saxon import XSL as XSL

# `<xsl:import href="oai2lod:mods.xsl"/>` names a built-in stylesheet.
BUILT_IN = "oai2lod:"
_BUNDLE = "bundle:/"
_NO_WRITING = etree.XSLTAccessControl(write_file=False, create_dir=False, write_network=False)


def xml_parser() -> etree.XMLParser:
    """A strict parser for XML that we stored or made. It loads nothing from outside."""
    return etree.XMLParser(resolve_entities=False, no_network=True, huge_tree=True)


def single_element(xml: bytes) -> etree._Element:
    """XML of a plug-in's that is to stand inside another document. Raises ValueError."""
    try:
        root = etree.fromstring(xml, xml_parser())
    except etree.XMLSyntaxError as error:
        raise ValueError(error.msg) from error
    if root.getroottree().docinfo.doctype:
        raise ValueError("it may have no DOCTYPE")
    return root


@dataclass(frozen=True)
class Stylesheet:
    """A stylesheet with all that it includes, so it runs where its files are not."""

    name: str
    # The first is the main one. They include one another as `bundle:/{position}`.
    parts: tuple[bytes, ...]
    files: tuple[Path, ...] = field(default=(), compare=False)

    @classmethod
    def load(cls, path: Path) -> "Stylesheet":
        """Raises ValueError, naming the file and the cause."""
        paths, parts = [path.resolve()], []
        for file in paths:
            root = _read(file)
            for include in root.iterchildren(f"{{{XSL}}}include", f"{{{XSL}}}import"):
                included = _included(include.get("href", ""), file)
                if included not in paths:
                    paths.append(included)
                include.set("href", f"{_BUNDLE}{paths.index(included)}")
            parts.append(etree.tostring(root))
        return cls(path.name, tuple(parts), tuple(paths))

    def check(self) -> None:
        """Raises ValueError unless this is working XSLT of the version that it states."""
        if saxon.is_needed(self.parts):
            saxon.check(self.name, self.parts)
            return
        try:
            _compiled(self)
        except etree.XSLTError as error:
            raise ValueError(f"{self.name} is not valid XSLT 1.0: {_cause(error)}") from error

    def apply(self, document: etree._Element) -> etree._Element | None:
        """The root of the result, if there is one. Raises RecordError."""
        if saxon.is_needed(self.parts):
            return saxon.apply(self.name, self.parts, document)
        try:
            root: etree._Element | None = _compiled(self)(document).getroot()
        except (etree.XSLTError, PermissionError) as error:
            raise RecordError(f"{self.name} failed: {_cause(error)}") from error
        return root


def _read(file: Path) -> etree._Element:
    parser = etree.XMLParser(resolve_entities="internal", no_network=True, remove_comments=True)
    try:
        return etree.fromstring(file.read_bytes(), parser)
    except OSError as error:
        raise ValueError(f"cannot read {file}: {error.strerror}") from error
    except etree.XMLSyntaxError as error:
        raise ValueError(f"{file} is not well-formed XML: {error.msg}") from error


def _included(href: str, parent: Path) -> Path:
    if href.startswith(BUILT_IN):
        return (STYLESHEETS / href.removeprefix(BUILT_IN)).resolve()
    if "://" in href:
        raise ValueError(f"{parent} includes {href}; save a copy beside it and include that")
    return (parent.parent / unquote(href)).resolve()


class _BundleOnly(etree.Resolver):
    def __init__(self, parts: tuple[bytes, ...]) -> None:
        super().__init__()
        self.parts = {f"{_BUNDLE}{position}": part for position, part in enumerate(parts)}

    def resolve(self, system_url: str | None, public_id: str | None, context: Any, /) -> Any:
        # Returning None would hand the URL on to libxml2's own loader.
        if system_url not in self.parts:
            wanted = (system_url or "").removeprefix(_BUNDLE)
            raise PermissionError(f"a stylesheet may read only its own includes, not {wanted}")
        return self.resolve_string(self.parts[system_url], context, base_url=system_url)


@lru_cache(maxsize=64)
def _compiled(stylesheet: Stylesheet) -> etree.XSLT:
    parser = xml_parser()
    parser.resolvers.add(_BundleOnly(stylesheet.parts))
    root = etree.fromstring(stylesheet.parts[0], parser, base_url=f"{_BUNDLE}0")
    return etree.XSLT(root, access_control=_NO_WRITING)


def _cause(error: Exception) -> str:
    return " ".join(str(error).split())


def _from_setting(value: Any, info: ValidationInfo) -> Stylesheet:
    if not isinstance(value, str | Path):
        raise ValueError("this should be the path of an XSLT file, in quotes")
    if str(value).startswith(BUILT_IN):
        return Stylesheet.load(_included(str(value), Path()))
    stylesheet = Stylesheet.load(resolve_path(value, info))
    for file in stylesheet.files:
        watch(file, info)
    return stylesheet


# A setting that names an XSLT file. It is dumped as its content, so that an edit is noticed.
StylesheetFile = Annotated[
    Stylesheet,
    PlainValidator(_from_setting),
    PlainSerializer(lambda stylesheet: [part.decode() for part in stylesheet.parts]),
]
