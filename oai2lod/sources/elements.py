"""Small questions to parsed XML."""

import re

from lxml import etree


def local_name(element: etree._Element) -> str:
    """Empty for a comment. A recovering parser leaves an undeclared prefix in the tag."""
    tag = element.tag
    return tag.rpartition("}")[2].rpartition(":")[2] if isinstance(tag, str) else ""


def namespace(element: etree._Element) -> str:
    return str(element.tag).rpartition("}")[0][1:]


def text_in(element: etree._Element | None) -> str:
    """With that of its children, and trimmed."""
    if element is None:
        return ""
    return ("".join(element.itertext()) if len(element) else element.text or "").strip()


def cause_of(error: etree.XMLSyntaxError) -> str:
    """Without its position, which is not the user's once a record is cut out and parsed alone."""
    return re.sub(r",? line \d+(, column \d+)?", "", error.msg or "").strip()
