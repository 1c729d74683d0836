"""Cutting payloads out of a well-formed page, byte for byte."""

import re
from copy import deepcopy

from lxml import etree

from oai2lod.errors import RecordError
from oai2lod.namespaces import OAI, PREFIXES
from oai2lod.notes import Notes
from oai2lod.sources.elements import local_name
from oai2lod.sources.oai.markup import HTML_TAGS, PREFIX, TAG, declarations, masked, parse
from oai2lod.text import xml_attribute

_METADATA = re.compile(rb"<(/?)%smetadata(?=[\s/>])" % PREFIX)
_END_OF_TAG = ord(">")
_ENVELOPE_NAMESPACE = re.compile(r"(?i)openarchives\.org/OAI/[\d.]+/?(?:OAI_\w+)?$")
_DUBLIN_CORE = tuple(f"{{{PREFIXES[prefix]}}}" for prefix in ("dc", "dcterms"))


class Payloads:
    """A payload gains only the declarations that it needs, so the page around it leaves no mark."""

    def __init__(self, xml: bytes, root: etree._Element, notes: Notes) -> None:
        self.xml, self.view, self.notes = xml, masked(xml, well_formed=True), notes
        spans: list[list[int]] = []
        unclosed: list[list[int]] = []
        for found in _metadata_tags(self.view):
            if found[1]:
                unclosed.pop()[1] = found.start()
                continue
            is_bare = self.view[found.end()] == _END_OF_TAG
            end = found.end() + 1 if is_bare else self._tag(found.start()).end()
            spans.append(span := [end, end])
            if self.view[end - 2 : end] != b"/>":
                unclosed.append(span)
        self.spans = dict(zip(root.iter("{*}metadata"), spans, strict=True))

    def of(self, metadata: etree._Element, key: str) -> bytes:
        """Raises RecordError."""
        children = list(metadata.iterchildren(etree.Element))
        start, end = self.spans[metadata]
        if len(children) == 1:
            first = self.view.find(b"<", start)
            last = self._tag(self.view.rfind(b"<", start, end)).end()
            if self.view[start:first].strip() or self.view[last:end].strip():
                self.notes.add("repaired: junk beside a record's metadata", key)
            return _standalone(self.xml[first:last], metadata)
        if not children:
            return self._unescaped("".join(metadata.itertext()).strip(), key)
        if all(str(child.tag).startswith(_DUBLIN_CORE) for child in children):
            self.notes.add("repaired: Dublin Core fields without their container", key)
            wrapped = f'<oai_dc:dc xmlns:oai_dc="{OAI}oai_dc/">'.encode()
            return _standalone(wrapped + self.xml[start:end] + b"</oai_dc:dc>", metadata)
        real = [child for child in children if local_name(child).lower() not in HTML_TAGS]
        if len(real) != 1:
            raise RecordError(f"its metadata has {len(children)} root elements instead of one")
        self.notes.add("repaired: junk beside a record's metadata", key)
        # A copy declares only the namespaces that it uses.
        alone = etree.tostring(deepcopy(real[0]), encoding="utf-8", with_tail=False)
        return _standalone(alone, metadata)

    def _tag(self, position: int) -> re.Match[bytes]:
        tag = TAG.match(self.view, position)
        assert tag, "well-formed XML has a tag wherever it has a `<`"
        return tag

    def _unescaped(self, text: str, key: str) -> bytes:
        if not text:
            raise RecordError("its metadata is empty")
        xml = re.sub(r"^<\?xml[^>]*>\s*", "", text).encode()
        try:
            root = None if b"<!DOCTYPE" in xml else parse(xml)
        except etree.XMLSyntaxError:
            root = None
        if root is None:
            raise RecordError("its metadata is text, not XML")
        self.notes.add("repaired: metadata that was escaped as text", key)
        return etree.tostring(root, encoding="utf-8")


def _metadata_tags(view: bytes) -> list[re.Match[bytes]]:
    """Looking for the word first is several times as quick as trying every tag."""
    found, position = [], 0
    while (word := view.find(b"metadata", position)) >= 0:
        start = view.rfind(b"<", position, word)
        if start >= 0 and (tag := _METADATA.match(view, start)):
            found.append(tag)
        position = word + len(b"metadata")
    return found


def _standalone(payload: bytes, parent: etree._Element) -> bytes:
    needed = [
        (f"xmlns:{prefix}" if prefix else "xmlns", uri)
        for prefix, uri in parent.nsmap.items()
        # A prefix may be used in a value, as in xsi:type="dcterms:URI".
        if (f"{prefix}:".encode() in payload if prefix else _is_content_namespace(uri))
    ]
    tag = TAG.match(payload) if needed else None
    if tag is None:
        return payload
    own = declarations(tag["attributes"])
    added = "".join(
        f' {name}="{xml_attribute(uri)}"'
        for name, uri in sorted(needed)
        if name.encode() not in own
    )
    return payload[: tag.end("name")] + added.encode() + payload[tag.end("name") :]


def _is_content_namespace(uri: str) -> bool:
    """A payload that names no namespace falls into the envelope's by accident, not by intent."""
    return uri not in (OAI, "") and not _ENVELOPE_NAMESPACE.search(uri)
