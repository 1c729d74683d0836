"""XSLT 2.0 and 3.0 through Saxon, which like libxslt may reach no file and no network."""

import os
import re
from base64 import b64encode
from functools import cache, lru_cache
from threading import Lock
from typing import Any

from lxml import etree

from oai2lod.errors import RecordError

XSL = "http://www.w3.org/1999/XSL/Transform"
# The main stylesheet first. They include one another by an address that ends in the position.
Parts = tuple[bytes, ...]

_FEATURES = {
    # Includes are handed over as data: URIs, so that nothing else need be allowed.
    "allowedProtocols": "data",
    # This also hides the environment, and turns xsl:result-document off.
    "allow-external-functions": "false",
    "standardErrorOutputFile": os.devnull,
}
_OUTPUT = {"!method": "xml", "!encoding": "UTF-8", "!byte-order-mark": "no"}
# An executable keeps the messages of its last run.
_RUNNING = Lock()


@lru_cache(maxsize=64)
def is_needed(parts: Parts) -> bool:
    root = _parsed(parts[0])
    version = root.get(f"{{{XSL}}}version") or root.get("version", "1.0")
    return not version.strip().startswith("1")


def check(name: str, parts: Parts) -> None:
    """Raises ValueError unless the stylesheet compiles."""
    try:
        from saxonche import PySaxonApiError
    except ImportError as error:
        raise ValueError(
            f'{name} is XSLT 2.0 or 3.0, which needs: pip install "oai2lod[xslt3]"'
        ) from error
    try:
        _compiled(parts)
    except RecursionError as error:
        raise ValueError(f"{name} includes itself, directly or through another") from error
    except PySaxonApiError as error:
        raise ValueError(f"{name} is not valid XSLT 3.0: {_cause(error)}") from error


def apply(name: str, parts: Parts, document: etree._Element) -> etree._Element | None:
    """The root of the result, if there is one. Raises RecordError."""
    from saxonche import PySaxonApiError

    with _RUNNING:
        executable = _compiled(parts)
        executable.set_save_xsl_message(True)
        text = etree.tostring(document, encoding="unicode")
        try:
            source = _processor().parse_xml(xml_text=text, encoding="UTF-8")
            result = executable.transform_to_string(xdm_node=source) or ""
        except PySaxonApiError as error:
            messages = executable.get_xsl_messages() if "xsl:message" in str(error) else None
            cause = messages[messages.size - 1].string_value if messages else error
            raise RecordError(f"{name} failed: {_cause(cause)}") from error
        finally:
            executable.clear_xsl_messages()
    if not re.sub(r"<\?xml .*?\?>", "", result, count=1).strip():
        return None
    try:
        return _parsed(result.encode())
    except etree.XMLSyntaxError as error:
        raise RecordError(f"{name} did not write one XML element") from error


def _parsed(xml: bytes) -> etree._Element:
    return etree.fromstring(xml, etree.XMLParser(resolve_entities=False, huge_tree=True))


@cache
def _processor() -> Any:
    from saxonche import PySaxonProcessor

    processor = PySaxonProcessor(license=False)
    for name, value in _FEATURES.items():
        processor.set_configuration_property(f"http://saxon.sf.net/feature/{name}", value)
    return processor


@lru_cache(maxsize=64)
def _compiled(parts: Parts) -> Any:
    compiler = _processor().new_xslt30_processor()
    text = _whole(parts, (0,)).decode()
    executable = compiler.compile_stylesheet(stylesheet_text=text, encoding="UTF-8")
    for name, value in _OUTPUT.items():
        executable.set_property(name, value)
    return executable


def _whole(parts: Parts, path: tuple[int, ...]) -> bytes:
    """The last part on the path, with what it includes packed into it."""
    root = _parsed(parts[path[-1]])
    for include in root.iterchildren(f"{{{XSL}}}include", f"{{{XSL}}}import"):
        position = int(include.get("href", "").rpartition("/")[2])
        if position in path:
            raise RecursionError
        packed = b64encode(_whole(parts, (*path, position))).decode()
        include.set("href", f"data:application/xml;base64,{packed}")
    return etree.tostring(root)


def _cause(error: object) -> str:
    """Saxon names the working folder, or a whole data: URI, as the place of an error."""
    return " ".join(re.sub(r" (?:of|in) (?:file|data):\S*", "", str(error)).split())
