"""The records of another instance or of any SPARQL endpoint.

Pages follow the order of the items' IRIs and start after the last one read, so they stay stable
while the data changes. No reply is taken for complete just because it is shorter than we asked.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from urllib.parse import urlsplit

from pyoxigraph import Literal

from oai2lod.errors import SourceError
from oai2lod.fetch import Client, Response, Retry
from oai2lod.iris import is_valid
from oai2lod.linking.results import Row, read_table
from oai2lod.linking.select import Select
from oai2lod.linking.settings import LinkSettings
from oai2lod.namespaces import field_iri, field_name
from oai2lod.record import Record

# Virtuoso refuses to sort more than 10,000 rows, the skipped ones included.
PAGE = 5000
ITEMS_AT_ONCE = 200
_LONGEST_URL = 2000
_ACCEPT = {"Accept": "application/sparql-results+json, application/sparql-results+xml;q=0.9"}
# Virtuoso sorts and compares IRIs differently unless they are ASCII.
_KEY = "ENCODE_FOR_URI(STR(?item))"
_KEY_NAME = "oai2lod_key"
_BIND_KEY = f"BIND({_KEY} AS ?{_KEY_NAME})"
_LABELS = ("skos:prefLabel", "rdfs:label", "foaf:name", "schema:name")


def read_remote(settings: LinkSettings, fields: Sequence[str], client: Client) -> Iterator[Record]:
    """Records whose identifiers are IRIs. Raises SourceError unless all of them could be read."""
    endpoint = _Endpoint(settings, client)
    kind = settings.target_class or field_iri("oai2lod:Item")
    select = Select.parse(settings.query or f"SELECT ?item {{ ?item a <{kind}> }}")
    expected = endpoint.count(select)
    if not expected:
        # More likely a mistake or a store being reloaded, than a reason to drop every link.
        problem = "`query` finds no ?item" if settings.query else f"nothing has the class <{kind}>"
        hint = "" if settings.query or settings.target_class else "; set `class` or `query`"
        raise SourceError(f"{settings.shown_target}: {problem}{hint}")
    count = 0
    for page in endpoint.pages(select):
        count += len(page)
        items = {item: rows for item, rows in page if is_valid(item)}
        for item, _ in page:
            if item not in items:
                client.notes.add("a resource of the target was skipped: its IRI is not valid", item)
        if endpoint.columns == ["item"]:
            yield from endpoint.described(list(items), fields, select)
        else:
            _check_columns(settings, endpoint.columns)
            yield from (_from_columns(item, rows) for item, rows in items.items())
    if count < expected and count < (expected := endpoint.count(select)):
        raise SourceError(
            f"{settings.shown_target}: the server counts {expected} items but listed {count}"
        )


def _check_columns(settings: LinkSettings, columns: list[str]) -> None:
    offered = {name for column in columns for name in _fields_of(column)}
    for name in [rule.target for rule in settings.rules] or ["dc:title"]:
        if name not in offered and (settings.rules or "dc:identifier" not in offered):
            wanted = f"?{name.removeprefix('dc:')}" if ":" not in name.removeprefix("dc:") else name
            raise SourceError(
                f"{settings.shown_target}: `query` selects nothing for {wanted}; select it, or "
                "select ?item alone to have its properties read"
            )


def _fields_of(column: str) -> tuple[str, str]:
    return column, f"dc:{column}"


def _from_columns(item: str, rows: list[Row]) -> Record:
    record = Record(identifier=item)
    for column in sorted({column for row in rows for column in row} - {"item"}):
        values = sorted({row[column] for row in rows if column in row})
        record.fields.update(dict.fromkeys(_fields_of(column), values))
    return record


class _Endpoint:
    def __init__(self, settings: LinkSettings, client: Client) -> None:
        self.client, self.shown = client, settings.shown_target
        self.columns: list[str] = []
        # A reply with fewer rows than an earlier one was not cut by the server's cap.
        self.longest = 0
        self.url = self._located(settings.target)

    def _located(self, url: str) -> str:
        """The address itself, or the endpoint of the instance that lives there."""
        parts = urlsplit(url)
        if parts.path.rstrip("/").endswith(("sparql", "query")):
            return url
        below = parts._replace(path=parts.path.rstrip("/") + "/sparql").geturl()
        probe = {"query": "SELECT * WHERE { ?s ?p ?o } LIMIT 1"}
        for address in (url, below):
            reply = self.client.get(
                address, probe, headers=_ACCEPT, judge=lambda reply: reply.status in (400, 404, 406)
            )
            if reply.status == 200 and read_table(reply.body):
                return address
        raise SourceError(
            f"{self.shown}: this is neither an oai2lod instance nor a SPARQL endpoint"
        )

    def ask(self, query: str) -> tuple[list[str], list[Row]]:
        tables = []

        def judge(reply: Response) -> None:
            if reply.status >= 300:
                return
            if reply.headers.get("X-SQL-State") == "S1TAT":
                raise Retry("the server ran out of time, and sent only part of the answer")
            if not (table := read_table(reply.body)):
                raise Retry("the reply is not a whole SPARQL result", suspicious=True)
            tables.append(table)

        send = self.client.get if len(query) * 3 < _LONGEST_URL else self.client.post
        send(self.url, {"query": query}, headers=_ACCEPT, judge=judge)
        if not tables:
            raise SourceError(f"{self.shown}: the server sent no SPARQL result")
        return tables[-1]

    def count(self, select: Select) -> int:
        _, rows = self.ask(select.around("(COUNT(DISTINCT ?item) AS ?count)", "isIRI(?item)"))
        text = rows[0]["count"].text if rows and "count" in rows[0] else "0"
        if not text.isdecimal():
            raise SourceError(f"{self.shown}: the server cannot count its items")
        return int(text)

    def pages(self, select: Select) -> Iterator[list[tuple[str, list[Row]]]]:
        """Every item once, with all of its rows."""
        seen: set[str] = set()
        last = ""
        while True:
            condition = f"isIRI(?item) && {_KEY} > {Literal(last)}"
            order = f"ORDER BY ?{_KEY_NAME} LIMIT {PAGE}"
            columns, rows = self.ask(select.around("*", condition, order, _BIND_KEY))
            self.columns = [name for name in columns if name != _KEY_NAME]
            self.longest = max(self.longest, len(rows))
            keys = {self._item(row): row.pop(_KEY_NAME, row["item"]).text for row in rows}
            page = [(item, list(its)) for item, its in groupby(rows, self._item)]
            if not page:
                return
            if self.columns != ["item"] and len(rows) == self.longest:
                # The last item may have more rows than were sent.
                item = page.pop()[0]
                if not page:
                    order = "ORDER BY " + " ".join(f"?{name}" for name in self.columns)
                    its = select.around("DISTINCT *", f"{_KEY} = {Literal(keys[item])}", order)
                    page = [(item, list(self._all_rows(its)))]
            for item, _ in page:
                if item in seen:
                    raise SourceError(f"{self.shown}: the server does not keep its items in order")
                seen.add(item)
            yield page
            last = keys[page[-1][0]]

    def _item(self, row: Row) -> str:
        if "item" not in row or not row["item"].is_iri:
            raise SourceError(f"{self.shown}: the server answered another query than ours")
        return row["item"].text

    def _all_rows(self, ordered: str) -> Iterator[Row]:
        offset, before = 0, None
        while True:
            _, rows = self.ask(f"{ordered} LIMIT {PAGE} OFFSET {offset}")
            if rows and rows == before:
                raise SourceError(f"{self.shown}: the server sends the same page again and again")
            yield from rows
            if not rows or len(rows) < self.longest:
                return
            offset, before, self.longest = offset + len(rows), rows, len(rows)

    def described(
        self, items: list[str], fields: Sequence[str], select: Select
    ) -> Iterator[Record]:
        for start in range(0, len(items), ITEMS_AT_ONCE):
            some = items[start : start + ITEMS_AT_ONCE]
            records = {item: Record(identifier=item) for item in some}
            for row in self._all_rows(_description(some, fields, select)):
                if (record := records.get(self._item(row))) and "field" in row:
                    _add(record, row)
            yield from records.values()


def _description(items: Iterable[str], fields: Sequence[str], select: Select) -> str:
    labels = ", ".join(f"<{field_iri(name)}>" for name in _LABELS)
    return f"""{select.prologue}
SELECT DISTINCT ?item ?field ?value ?label {select.dataset} WHERE {{
  VALUES ?item {{ {" ".join(f"<{item}>" for item in items)} }}
  ?item ?field ?value .
  FILTER(?field IN ({", ".join(f"<{field_iri(name)}>" for name in fields)}))
  OPTIONAL {{ ?value ?naming ?label FILTER(?naming IN ({labels})) }}
}} ORDER BY ?item ?field ?value ?label"""


def _add(record: Record, row: Row) -> None:
    name, label = field_name(row["field"].text), row.get("label")
    # A blank node is known only by its label.
    value = row.get("value", label)
    if value and value not in record.values(name)[-1:]:
        record.add(name, value)
    if value and value.is_iri and label:
        record.nodes.setdefault(value.text, {"rdfs:label": [label]})
