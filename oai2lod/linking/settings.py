"""One `[[links]]` table of the config."""

import re
from itertools import permutations
from typing import TYPE_CHECKING, Any, Self

from pydantic import Field, TypeAdapter, ValidationError, field_validator, model_validator

from oai2lod.config import FieldName, HttpUrl, Many, Settings, mistake, plugin
from oai2lod.fetch import HttpSettings, public_url
from oai2lod.iris import is_valid
from oai2lod.linking.select import Select
from oai2lod.namespaces import PREFIXES, is_published

if TYPE_CHECKING:
    from oai2lod.linking.metrics import Metric


_ONE_WAY = (
    *(f"dcterms:is{kind}Of dcterms:has{kind}" for kind in ("Part", "Version", "Format")),
    "dcterms:references dcterms:isReferencedBy",
    "dcterms:replaces dcterms:isReplacedBy",
    "dcterms:requires dcterms:isRequiredBy",
    "skos:broadMatch skos:narrowMatch",
)
_INVERSES = {a: b for pair in _ONE_WAY for a, b in permutations(pair.split())}


class Rule(Settings):
    """Holds if some value of the source's field is like enough to some value of the target's."""

    source: FieldName
    """The field of the source's records."""
    target: FieldName
    """The field of the target's records, or a variable of `query`. By default the same field."""
    metric: str = "levenshtein"
    """How values are compared: levenshtein, jaro_winkler, tokens, name or exact."""
    threshold: float = Field(default=0.9, gt=0, le=1)
    """The least similarity that counts, above 0 and up to 1."""

    @model_validator(mode="before")
    @classmethod
    def _same_field_by_default(cls, table: Any) -> Any:
        if isinstance(table, dict) and "source" in table:
            return {"target": table["source"], **table}
        return table

    @model_validator(mode="after")
    def _metric_exists(self) -> Self:
        self.load_metric()
        return self

    def load_metric(self) -> "Metric":
        metric: Metric = plugin("metrics", self.metric, "metric")()
        return metric


class LinkSettings(HttpSettings):
    source: str
    """The source whose items are linked."""
    target: str = Field(repr=False)
    """A source (the same one too), or the URL of an oai2lod instance or a SPARQL endpoint."""
    rules: Many[Rule] = Field(default_factory=list)
    """Comparisons that must all hold. Without any, the built-in matcher decides."""
    predicate: FieldName = Field(default="owl:sameAs", alias="property")
    """The property that states a link."""
    target_class: str | None = Field(default=None, alias="class")
    """The class of the resources to read from an endpoint. By default, an instance's items."""
    query: str | None = None
    """In place of `class`, a SELECT query whose ?item gives the resources."""

    @property
    def is_remote(self) -> bool:
        return "://" in self.target

    @property
    def shown_target(self) -> str:
        """The target, free of secrets."""
        return public_url(self.target) if self.is_remote else self.target

    @property
    def inverse(self) -> str:
        """The property that states a link from the target's side."""
        return _INVERSES.get(self.predicate, self.predicate)

    @property
    def merges(self) -> bool:
        """Whether a link says that two items are one work."""
        return not self.rules or self.predicate in ("owl:sameAs", "skos:exactMatch")

    @field_validator("target")
    @classmethod
    def _name_or_address(cls, target: str) -> str:
        if "/" not in target:
            return target
        try:
            return TypeAdapter(HttpUrl).validate_python(target)
        except ValidationError:
            raise ValueError(
                "this is neither a source's name nor an address like https://example.org/sparql"
            ) from None

    @field_validator("predicate")
    @classmethod
    def _can_be_published(cls, name: str) -> str:
        if not is_published(name):
            raise ValueError('a property needs a prefix, like "skos:closeMatch", or a whole IRI')
        return name

    @field_validator("target_class")
    @classmethod
    def _as_iri(cls, name: str) -> str:
        prefix, _, local = name.partition(":")
        iri = PREFIXES[prefix] + local if prefix in PREFIXES else name.strip("<>")
        if not is_valid(iri) or not re.match(r"\w+://|urn:", iri):
            raise ValueError(
                'write a class with a known prefix, like "bibo:Book", or as a whole IRI'
            )
        return iri

    @field_validator("query")
    @classmethod
    def _selects_items(cls, query: str) -> str:
        Select.parse(query)
        return query

    @model_validator(mode="after")
    def _fits_the_target(self) -> Self:
        if self.target_class and self.query:
            raise mistake("give either `class` or `query`, not both", "query")
        if not self.is_remote:
            for name in sorted(self.model_fields_set - {"source", "target", "rules", "predicate"}):
                key = type(self).model_fields[name].alias or name
                raise mistake("this applies only when `target` is a web address", key)
        elif not self.query:
            for place, rule in enumerate(self.rules):
                if not is_published(rule.target) or rule.target.startswith("vocab:"):
                    message = (
                        "a server knows nothing of this field; name a property, or use `query`"
                    )
                    raise mistake(message, "rules", place, "target")
        return self
