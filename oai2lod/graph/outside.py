"""The graph in an outside SPARQL 1.1 server.

{base URL}graph         the triples
{base URL}graph/state   a mark that says how far they follow the archive

As the state lies beside the triples, it is wiped, backed up and restored with them.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, NamedTuple, cast

from pyoxigraph import (
    NamedNode,
    Quad,
    QueryBoolean,
    QueryResultsFormat,
    QuerySolutions,
    parse_query_results,
)

from oai2lod.config.graph import GraphSettings
from oai2lod.graph.failures import CutShort, OutOfTime, Refused, Unavailable
from oai2lod.graph.snapshots import GraphFolder, State
from oai2lod.namespaces import PREFIXES

if TYPE_CHECKING:
    from oai2lod.graph.connection import Connection

# Seconds to wait for the state, which is a look-up, and for anything else that we ask ourselves.
_BRIEFLY, _AT_LENGTH = 5, 900
_SUBJECTS_AT_ONCE = 200
_VALUE = f"<{PREFIXES['rdf']}value>"


class Mark(NamedTuple):
    # The last change of the archive that is wholly in the store.
    position: int = 0
    token: str = ""
    # The last that may be there in part. It is further on while a round lasts, or if one broke off.
    until: int = 0
    until_token: str = ""
    has_triples: bool = False

    def __str__(self) -> str:
        return f'"{self.position},{self.token},{self.until},{self.until_token},{self.has_triples}"'


class OutsideGraph(GraphFolder):
    """Its folder holds no snapshots, only leases and what is derived for the same base URL."""

    def __init__(self, data_dir: Path, base: str, settings: GraphSettings) -> None:
        super().__init__(data_dir, base)
        self.settings, self.name = settings, base + "graph"
        self._marked = f"<{self.name}/state>"
        self._is_virtuoso: bool | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return OutsideGraph, (self.data_dir, self.base, self.settings)

    @cached_property
    def _connection(self) -> "Connection":
        # Those who use the built-in store need not wait for an HTTP client to load.
        from oai2lod.graph.connection import Connection

        return Connection(self.settings)

    def state(self) -> State:
        """Raises Unavailable."""
        mark = self.mark()
        return State(self.name, mark.position, mark.token) if mark else State()

    def mark(self, patience: float = _BRIEFLY) -> Mark | None:
        """None if there is none, or if the triples that it tells of are gone."""
        marks = f"GRAPH {self._marked} {{ {self._marked} {_VALUE} ?o }}"
        triples = f"GRAPH <{self.name}> {{ ?o ?p ?x }}"
        with suppress(ValueError):
            (text,) = self._look_up(marks, 2, patience)
            position, token, until, until_token, has_triples = text.split(",")
            mark = Mark(int(position), token, int(until), until_token, has_triples == "True")
            if not mark.has_triples or self._look_up(triples, 1, patience):
                return mark
        return None

    def _look_up(self, pattern: str, most: int, patience: float) -> list[str]:
        with self._asked({"query": f"SELECT ?o {{ {pattern} }} LIMIT {most}"}, patience) as result:
            return [row["o"].value for row in table(result)]

    def move(self, old: Mark, new: Mark) -> None:
        """Only from `old`: a store that was wiped or restored meanwhile must not pass for whole."""
        was, now = (
            f"GRAPH {self._marked} {{ {self._marked} {_VALUE} {mark} }}" for mark in (old, new)
        )
        if old != new:
            self._update(f"DELETE {{ {was} }} INSERT {{ {now} }} WHERE {{ {was} }}")
        if self.mark(_AT_LENGTH) != new:
            raise Unavailable(
                "the triple store does not show what was just written to it: it has been reset,"
                " or `query_url` and `update_url` lead to different stores"
            )

    def reset(self) -> Mark:
        """Empty it. The mark goes first, so that nobody takes what is left for the whole."""
        for graph in (self._marked, f"<{self.name}>"):
            self._update(f"CLEAR SILENT GRAPH {graph}")
        self._update(
            f"INSERT DATA {{ GRAPH {self._marked} {{ {self._marked} {_VALUE} {Mark()} }} }}"
        )
        return Mark()

    def remove(self, subjects: Sequence[str]) -> None:
        """By what is really stored: the store may have changed the spelling of a literal."""
        triples = f"GRAPH <{self.name}> {{ ?s ?p ?o }}"
        for start in range(0, len(subjects), _SUBJECTS_AT_ONCE):
            values = _values(subjects[start : start + _SUBJECTS_AT_ONCE])
            self._update(f"DELETE {{ {triples} }} WHERE {{ {values} {triples} }}")

    def try_adding(self) -> None:
        """Raises Unavailable unless the store takes a triple to which it can have no objection."""
        self.add(f'{self._marked} <{PREFIXES["rdfs"]}label> "oai2lod" .\n', self._marked[1:-1])

    def add(self, triples: str, graph: str = "") -> None:
        options = {
            "params": {"graph": graph or self.name},
            "headers": {"Content-Type": "application/n-triples"},
        }
        with self._connection.post("store_url", triples.encode(), _AT_LENGTH, **options) as reply:
            reply.raw.drain_conn()

    def _update(self, update: str) -> None:
        with self._connection.post("update_url", {"update": update}, _AT_LENGTH) as reply:
            reply.raw.drain_conn()

    @contextmanager
    def ask(
        self, query: str, patience: float | None = _AT_LENGTH, limit: int | None = None
    ) -> Iterator[QuerySolutions | QueryBoolean]:
        """A SELECT or ASK that is known to be harmless, with our triples as its default graph.

        `limit` is the query's own. Raises Unavailable, CutShort and OutOfTime.
        """
        form = {"query": query, "default-graph-uri": self.name}
        if self._is_virtuoso is None:
            self.mark()
        if self._is_virtuoso and patience:
            # It would go on when we have hung up. The protocol has no way to say this.
            form["timeout"] = str(max(1000, round(patience * 1000)))
        with self._asked(form, patience and patience + 5, limit) as result:
            yield result

    @contextmanager
    def _asked(
        self, form: dict[str, str], patience: float | None, limit: int | None = None
    ) -> Iterator[QuerySolutions | QueryBoolean]:
        headers = {"Accept": "application/sparql-results+json"}
        with self._connection.post("query_url", form, patience, headers=headers) as reply:
            self._is_virtuoso = reply.headers.get("server", "").startswith("Virtuoso")
            # Virtuoso answers 200 with a part of the result, and only these tell.
            if "x-sql-state" in reply.headers:
                raise OutOfTime("the triple store stopped the query at its time limit")
            most = reply.headers.get("x-sparql-maxrows", "")
            if most.isdigit() and (limit is None or limit > int(most)):
                raise CutShort(int(most))
            try:
                yield parse_query_results(cast(IO[bytes], reply.raw), QueryResultsFormat.JSON)
            except SyntaxError:
                raise Refused(
                    "the triple store's `query_url` gave no whole result in SPARQL's JSON format"
                ) from None
            reply.raw.drain_conn()

    def rows(self, query: str, limit: int | None = None) -> list[Any]:
        with self.ask(f"{query} LIMIT {limit}" if limit else query, limit=limit) as result:
            return list(table(result))

    def has(self, pattern: str) -> bool:
        return bool(self.rows(f"SELECT (1 AS ?found) {{ {pattern} }}", 1))

    def count(self, pattern: str = "?s ?p ?o") -> int:
        return int(self.rows(f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}")[0]["n"].value)

    def about(self, subjects: Sequence[str]) -> Iterator[Quad]:
        """Every triple with one of these subjects, in requests as small as the store needs."""
        start, at_once = 0, _SUBJECTS_AT_ONCE
        while some := subjects[start : start + at_once]:
            try:
                rows = self.rows(f"SELECT ?s ?p ?o {{ {_values(some)} ?s ?p ?o }}")
                yield from (Quad(row["s"], row["p"], row["o"]) for row in rows)
            except CutShort as error:
                if at_once := len(some) // 2:
                    continue
                yield from self._in_pages(NamedNode(some[0]), error)
            start += len(some)
            at_once = min(at_once + at_once // 8 + 1, _SUBJECTS_AT_ONCE)

    def _in_pages(self, subject: NamedNode, error: CutShort) -> set[Quad]:
        """For a subject that is over the store's limit by itself."""
        pattern, found = f"{subject} ?p ?o", set[Quad]()
        # Virtuoso would not sort many rows for a LIMIT in the same SELECT.
        ordered = f"SELECT ?p ?o {{ {{ SELECT ?p ?o {{ {pattern} }} ORDER BY ?p ?o }} }}"
        for start in range(0, count := self.count(pattern), error.most):
            rows = self.rows(f"{ordered} OFFSET {start}", error.most)
            found |= {Quad(subject, row["p"], row["o"]) for row in rows}
        if len(found) != count:
            raise error
        return found


def _values(subjects: Sequence[str]) -> str:
    return f"VALUES ?s {{ {' '.join(str(NamedNode(subject)) for subject in subjects)} }}"


def table(result: QuerySolutions | QueryBoolean) -> QuerySolutions:
    if isinstance(result, QueryBoolean):
        raise Refused("the triple store's `query_url` gave a truth value in place of a table")
    return result
