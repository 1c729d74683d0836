"""A user's own format, made by a stylesheet from the record's RDF/XML."""

from typing import Self

from lxml import etree
from pydantic import Field, field_validator, model_validator

from oai2lod import iris
from oai2lod.config import HttpUrl, mistake
from oai2lod.errors import RecordError
from oai2lod.formats.base import Format, NotOffered
from oai2lod.formats.rdfxml import document, payload
from oai2lod.namespaces import OAI
from oai2lod.record import Record
from oai2lod.xslt import StylesheetFile


class XsltFormat(Format):
    stylesheet: StylesheetFile
    """An XSLT file. One whose version is 2.0 or 3.0 needs the extra `xslt3`."""
    namespace: str
    """The XML namespace of the root element that it writes."""
    schema_url: HttpUrl = Field(alias="schema")
    """The address of the format's XML schema, for harvesters."""

    @field_validator("namespace")
    @classmethod
    def _is_its_own(cls, namespace: str) -> str:
        if not iris.is_valid(namespace) or namespace == OAI:
            raise ValueError('this should be a URI of the format, like "https://example.org/ns/"')
        return namespace

    @model_validator(mode="after")
    def _compiles(self) -> Self:
        try:
            self.stylesheet.check()
        except ValueError as error:
            raise mistake(str(error), "stylesheet") from error
        return self

    def describe(self) -> tuple[str, str]:
        return self.namespace, self.schema_url

    def render(self, record: Record, base: str) -> bytes:
        sheet, source = self.stylesheet, document(record, base)
        try:
            root = sheet.apply(source)
        except RecordError as error:
            raise NotOffered(str(error)) from error
        if root is None:
            raise NotOffered(f"{sheet.name} wrote no element for the record")
        if next(root.itersiblings(etree.Element), None) is not None:
            raise NotOffered(f"{sheet.name} wrote several root elements: wrap them in one")
        if (namespace := etree.QName(root).namespace) != self.namespace:
            raise NotOffered(
                f"{sheet.name} wrote its root element in {namespace or 'no namespace'}, "
                f"but the format's namespace is {self.namespace}: make them agree"
            )
        return payload(root, *self.describe())
