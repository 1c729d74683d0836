"""An OAI-PMH repository on loopback, for tests and benchmarks.

with Upstream(synthetic(250), page_size=100) as upstream:
    upstream.put("oai:test:new", dc(title="New"), sets=["a:b"])
    harvest(upstream.url)
"""

import random
import socket
import struct
import threading
import time
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import accumulate
from urllib.parse import parse_qsl, urlencode, urlsplit
from xml.sax.saxutils import escape

OAI = "http://www.openarchives.org/OAI/2.0/"
# The publisher of every synthetic record. Whatever garbles text garbles this.
PUBLISHER = "Ørsted & Fiú, Θεσσαλονίκη"


@dataclass
class Item:
    identifier: str
    datestamp: str
    # By metadata prefix.
    payloads: dict[str, bytes]
    sets: tuple[str, ...] = ()
    deleted: bool = False
    about: bytes = b""


@dataclass
class Reply:
    # Anything but bytes is an iterable of chunks, sent as they come; the connection then closes.
    body: bytes | Iterable[bytes] = b""
    status: int = 200
    headers: dict[str, str] = field(default_factory=dict)
    # Reset the connection instead of answering.
    reset: bool = False

    def replace(self, old, new, count=1):
        assert old in self.body
        return replace(self, body=self.body.replace(old, new, count))


@dataclass
class Request:
    path: str
    query: dict[str, str]
    headers: dict[str, str]
    body: bytes = b""
    # Of a list of records or identifiers, from 0; and how often that page was asked for, from 1.
    page: int | None = None
    attempt: int = 1

    @property
    def verb(self):
        return self.query.get("verb")


class Server:
    """Any HTTP server: `answer` takes a Request and gives a Reply. `tls` is an SSLContext."""

    def __init__(self, answer, tls=None):
        self.answer = answer
        self.tls = tls
        self.requests = []

    def __enter__(self):
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.owner = self
        if self.tls:
            self._server.socket = self.tls.wrap_socket(self._server.socket, server_side=True)
        scheme = "https" if self.tls else "http"
        self.url = f"{scheme}://127.0.0.1:{self._server.server_port}/oai"
        threading.Thread(target=self._server.serve_forever, args=(0.005,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def handle(self):
        with suppress(OSError):
            super().handle()

    def do_GET(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        query = dict(parse_qsl(urlsplit(self.path).query or body.decode(errors="replace")))
        request = Request(self.path, query, dict(self.headers), body)
        self.server.owner.requests.append(request)
        reply = self.server.owner.answer(request)
        whole = isinstance(reply.body, bytes)
        if reply.reset:
            self.connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            self.connection.close()
            self.close_connection = True
            return
        framing = {"Content-Length": str(len(reply.body))} if whole else {"Connection": "close"}
        usual = {"Content-Type": "text/xml", "Date": self.date_time_string(), **framing}
        self.send_response_only(reply.status)
        for name, value in (usual | reply.headers).items():
            self.send_header(name, value)
        self.end_headers()
        for chunk in [reply.body] if whole else reply.body:
            self.wfile.write(chunk)

    do_POST = do_GET

    def log_message(self, *_):
        pass


class Upstream(Server):
    """Every attribute may be changed while it serves.

    `spoil(request, reply)` returns the Reply to send in place of the right one; see `on_page`.
    `skew` is how many seconds its clock is ahead. Tokens are offsets, as on most real servers.
    """

    def __init__(
        self, items=(), page_size=100, deleted_record="persistent", days=False, spoil=None
    ):
        super().__init__(self._answer)
        self.items = {item.identifier: item for item in items}
        self.page_size = page_size
        self.deleted_record = deleted_record
        self.days = days
        self.spoil = spoil
        self.skew = 0
        self.announces_size = True
        self.set_names = {}
        self._attempts = Counter()

    def now(self):
        return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(time.time() + self.skew))

    def put(self, identifier, payload=None, sets=None, format="oai_dc", datestamp=None, about=b""):
        """Add, change or revive a record. What is not given stays as it was."""
        old = self.items.get(identifier) or Item(identifier, "", {})
        payloads = old.payloads | ({format: payload} if payload else {})
        sets = old.sets if sets is None else tuple(sets)
        stamp = datestamp or self.now()
        self.items[identifier] = Item(identifier, stamp, payloads, sets, about=about or old.about)

    def delete(self, identifier):
        """Leave a tombstone, unless the policy is "no"."""
        if self.deleted_record == "no":
            self.remove(identifier)
        else:
            gone = replace(self.items[identifier], deleted=True, datestamp=self.now())
            self.items[identifier] = gone

    def remove(self, identifier):
        """Drop a record without a word."""
        del self.items[identifier]

    def live(self):
        return {identifier for identifier, item in self.items.items() if not item.deleted}

    def asked(self, verb):
        return [request.query for request in self.requests if request.verb == verb]

    def forget_requests(self):
        self.requests.clear()
        self._attempts.clear()

    def envelope(self, inner):
        return Reply(
            f'<?xml version="1.0" encoding="UTF-8"?>\n<OAI-PMH xmlns="{OAI}">'
            f"<responseDate>{self.now()}</responseDate><request>{self.url}</request>".encode()
            + (inner.encode() if isinstance(inner, str) else inner)
            + b"</OAI-PMH>"
        )

    def error(self, code):
        return self.envelope(f'<error code="{code}">Refused</error>')

    def _answer(self, request):
        verbs = {
            "Identify": self._identify,
            "ListMetadataFormats": self._list_formats,
            "ListSets": self._list_sets,
            "GetRecord": self._get_record,
            "ListRecords": self._list,
            "ListIdentifiers": self._list,
        }
        reply = verbs[request.verb](request) if request.verb in verbs else self.error("badVerb")
        self._attempts[request.verb, request.page] += 1
        request.attempt = self._attempts[request.verb, request.page]
        return self.spoil(request, reply) if self.spoil else reply

    def _identify(self, _):
        return self.envelope(
            f"<Identify><repositoryName>Upstream Library</repositoryName>"
            f"<baseURL>{self.url}</baseURL><protocolVersion>2.0</protocolVersion>"
            "<adminEmail>keeper@upstream.example.org</adminEmail>"
            f"<earliestDatestamp>{self._stamp('2000-01-01T00:00:00Z')}</earliestDatestamp>"
            f"<deletedRecord>{self.deleted_record}</deletedRecord>"
            f"<granularity>YYYY-MM-DD{'' if self.days else 'Thh:mm:ssZ'}</granularity></Identify>"
        )

    def _formats(self):
        return sorted({"oai_dc"}.union(*(item.payloads for item in list(self.items.values()))))

    def _list_formats(self, _):
        formats = "".join(
            f"<metadataFormat><metadataPrefix>{prefix}</metadataPrefix><schema>{OAI}{prefix}.xsd"
            f"</schema><metadataNamespace>{OAI}{prefix}/</metadataNamespace></metadataFormat>"
            for prefix in self._formats()
        )
        return self.envelope(f"<ListMetadataFormats>{formats}</ListMetadataFormats>")

    def _list_sets(self, request):
        specs = sorted(set(self.set_names).union(*(i.sets for i in list(self.items.values()))))
        if not specs:
            return self.error("noSetHierarchy")
        start = int(request.query.get("resumptionToken", 0))
        end = start + self.page_size
        sets = "".join(
            f"<set><setSpec>{escape(spec)}</setSpec>"
            f"<setName>{escape(self.set_names.get(spec, f'Set {spec}'))}</setName></set>"
            for spec in specs[start:end]
        )
        token = f"<resumptionToken>{end}</resumptionToken>" if end < len(specs) else ""
        return self.envelope(f"<ListSets>{sets}{token}</ListSets>")

    def _get_record(self, request):
        item = self.items.get(request.query.get("identifier"))
        prefix = request.query.get("metadataPrefix")
        if item is None or prefix not in item.payloads:
            return self.error("cannotDisseminateFormat" if item else "idDoesNotExist")
        return self.envelope(b"<GetRecord>%s</GetRecord>" % self._record(item, prefix))

    def _list(self, request):
        verb, query = request.verb, request.query
        if "resumptionToken" in query:
            if "metadataPrefix" in query:
                return self.error("badArgument")
            query = dict(parse_qsl(query["resumptionToken"]))
            if not query.get("offset", "").isdigit():
                return self.error("badResumptionToken")
        prefix, start = query.get("metadataPrefix"), int(query.get("offset", 0))
        lengths = {len(query[name]) for name in ("from", "until") if name in query}
        if len(lengths) > 1 or lengths - ({10} if self.days else {10, 20}):
            return self.error("badArgument")
        chosen = self._selected(query)
        if not chosen and prefix not in self._formats():
            return self.error("cannotDisseminateFormat")
        request.page, end = start // self.page_size, start + self.page_size
        if start >= len(chosen):
            return self.error("noRecordsMatch")
        write = self._record if verb == "ListRecords" else lambda item, _: self._header(item)
        selection = {k: query[k] for k in ("metadataPrefix", "from", "until", "set") if k in query}
        token = escape(urlencode({"offset": end, **selection})) if end < len(chosen) else ""
        size = f' completeListSize="{len(chosen)}"' if self.announces_size else ""
        return self.envelope(
            f"<{verb}>".encode()
            + b"".join(write(item, prefix) for item in chosen[start:end])
            + f"<resumptionToken{size}>{token}</resumptionToken></{verb}>".encode()
        )

    def _selected(self, query):
        prefix = query.get("metadataPrefix")
        chosen = [item for item in list(self.items.values()) if prefix in item.payloads]
        if since := query.get("from"):
            chosen = [item for item in chosen if item.datestamp >= since]
        if until := query.get("until"):
            chosen = [item for item in chosen if item.datestamp[: len(until)] <= until]
        if spec := query.get("set"):
            chosen = [i for i in chosen if any(f"{s}:".startswith(f"{spec}:") for s in i.sets)]
        return chosen

    def _stamp(self, datestamp):
        return datestamp[:10] if self.days else datestamp

    def _header(self, item):
        status = ' status="deleted"' if item.deleted else ""
        sets = "".join(f"<setSpec>{escape(spec)}</setSpec>" for spec in item.sets)
        return (
            f"<header{status}><identifier>{escape(item.identifier)}</identifier>"
            f"<datestamp>{self._stamp(item.datestamp)}</datestamp>{sets}</header>"
        ).encode()

    def _record(self, item, prefix):
        metadata = b"" if item.deleted else b"<metadata>%s</metadata>" % item.payloads[prefix]
        about = b"<about>%s</about>" % item.about if item.about else b""
        return b"<record>%s%s%s</record>" % (self._header(item), metadata, about)


def on_page(change, page=1, times=None):
    """A `spoil` that passes one page of a list through `change`: always, or the first `times`."""

    def spoil(request, reply):
        due = request.page == page and (times is None or request.attempt <= times)
        return change(reply) if due else reply

    return spoil


def dc(**fields):
    """An oai_dc payload: `dc(title="Faust", creator=["Goethe", "Delacroix"])`."""
    elements = "".join(
        f"<dc:{name}>{escape(value)}</dc:{name}>"
        for name, values in fields.items()
        for value in ([values] if isinstance(values, str) else values)
    )
    namespaces = f'xmlns:oai_dc="{OAI}oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/"'
    return f"<oai_dc:dc {namespaces}>{elements}</oai_dc:dc>".encode()


def synthetic(count, seed=1):
    """Items `oai:upstream.example.org:0`… of 14 fields and about 1.4 kB, in five sets."""
    rng = random.Random(seed)
    sounds = [onset + vowel for onset in "bdfgjklmnprstvw" for vowel in ("a", "e", "i", "o", "au")]
    size = min(40_000, 500 + 10 * count)
    words = ["".join(rng.choices(sounds, k=2 + rank % 3)) for rank in range(size)]
    # Word frequencies follow Zipf's law. Phrases are cut from one long text, which is quick.
    zipf = list(accumulate(1 / rank for rank in range(1, size + 1)))
    prose = rng.choices(words, cum_weights=zipf, k=10 * size)

    def phrase(length):
        start = rng.randrange(len(prose) - length)
        return " ".join(prose[start : start + length]).capitalize()

    people = [", ".join(rng.sample(words, 2)).title() for _ in range(20 + count // 3)]
    topics = list(dict.fromkeys(phrase(2) for _ in range(size // 8)))
    return [
        Item(
            f"oai:upstream.example.org:{n}",
            f"2021-{n % 12 + 1:02}-{n % 27 + 1:02}T08:30:00Z",
            {
                "oai_dc": dc(
                    title=f"{phrase(4)}: {phrase(5)}",
                    creator=rng.sample(people, 2),
                    subject=rng.sample(topics, 4),
                    description=phrase(85),
                    publisher=PUBLISHER,
                    date=str(1850 + n % 170),
                    type=("Text", "Image", "Sound", "Dataset")[n % 4],
                    language=("en", "fr", "el")[n % 3],
                    identifier=f"https://upstream.example.org/items/{n}",
                    rights="https://creativecommons.org/publicdomain/zero/1.0/",
                )
            },
            (f"shelf:{n % 5}",),
        )
        for n in range(count)
    ]
