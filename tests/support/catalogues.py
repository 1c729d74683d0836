"""MARC records to test with, and real Z39.50 and SRU servers on loopback."""

from contextlib import ExitStack, contextmanager
from functools import cached_property
from xml.sax.saxutils import escape

from oai2lod.mapping.mapper import Mapper
from oai2lod.sources.base import Reading
from tests.support import needs
from tests.support.processes import is_listening, prepare, running, server_folder

MARC21, UNIMARC = "00000nam a2200000 a 4500", "00000nam0 2200000   450 "


def iso2709(*fields, leader=MARC21):
    """From fields such as "001 b1" and b"245 10$aTitle"; text is written as UTF-8."""
    directory = body = b""
    for field in fields:
        field = field if isinstance(field, bytes) else field.encode()
        content = field[4:].replace(b"$", b"\x1f").replace(b"\x1b\x1f", b"\x1b$") + b"\x1e"
        directory += b"%s%04d%05d" % (field[:3], len(content) % 10**4, len(body) % 10**5)
        body += content
    base = 25 + len(directory)
    head = f"{min(base + len(body) + 1, 99999):05}{leader[5:12]}{base:05}{leader[17:]}"
    return head.encode() + directory + b"\x1e" + body + b"\x1d"


def marcxml(*fields, leader=MARC21, namespace="http://www.loc.gov/MARC21/slim"):
    parts = [f'<record xmlns="{namespace}"><leader>{leader}</leader>']
    for field in fields:
        tag, (indicators, *subfields) = field[:3], escape(field[4:]).split("$")
        if subfields:
            inner = "".join(f'<subfield code="{s[0]}">{s[1:]}</subfield>' for s in subfields)
            attributes = f'tag="{tag}" ind1="{indicators[0]}" ind2="{indicators[1]}"'
            parts.append(f"<datafield {attributes}>{inner}</datafield>")
        else:
            parts.append(f'<controlfield tag="{tag}">{indicators}</controlfield>')
    return "".join([*parts, "</record>"])


class Harvest:
    """All that one reading of a source gave. `error` is what ended it, if it was caught."""

    def __init__(self, source, catch=(), each=None, **reading):
        self.reading = Reading(**reading)
        self.batches, self.error = [], None
        try:
            for batch in source.read(self.reading):
                self.batches.append(batch)
                if each:
                    each(batch)
        except catch as error:
            self.error = str(error)
        self.natives = [native for batch in self.batches for native in batch.records]
        self.rejected = [rejected for batch in self.batches for rejected in batch.rejected]
        self.present = [key for batch in self.batches for key in batch.present]
        self.keys = [native.key for native in self.natives]
        self.complete = any(batch.complete for batch in self.batches)
        self.state = next((b.state for b in reversed(self.batches) if b.state is not None), {})
        self.notes = "\n".join(self.reading.notes.kinds)
        self._mapper = Mapper(source.stylesheet, source.fields)

    @cached_property
    def records(self):
        entries = [
            (f"oai:test:{n}", native) for n, native in enumerate(self.natives) if native.payload
        ]
        return self._mapper.map(entries, self.reading.notes)

    @property
    def titles(self):
        return [record.title for record in self.records]


@contextmanager
def ztest():
    """Yields `host:port`. A query that is a number finds that many records."""
    port = needs.free_port()
    command = [needs.program("yaz-ztest", "yaz"), "-T", f"tcp:127.0.0.1:{port}"]
    with server_folder() as folder, running(command, folder, lambda: is_listening(port)):
        yield f"127.0.0.1:{port}"


_XSL = '<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">{}</xsl:stylesheet>'
_ZEBRA_FILES = {
    "dom.xml": """<dom xmlns="http://indexdata.com/zebra-2.0">
        <extract><xslt stylesheet="index.xsl"/></extract>
        <retrieve name="marc"><xslt stylesheet="same.xsl"/></retrieve>
        <input><xmlreader level="1"/></input></dom>""",
    "same.xsl": _XSL.format('<xsl:template match="/"><xsl:copy-of select="*"/></xsl:template>'),
    "index.xsl": _XSL.format("""<xsl:template match="/">
        <z:record xmlns:z="http://indexdata.com/zebra-2.0"><xsl:for-each select="//*[not(*)]">
        <z:index name="Any:w"><xsl:value-of select="."/></z:index>
        </xsl:for-each></z:record></xsl:template>"""),
    "cql.properties": """set.cql = info:srw/cql-context-set/1/cql-v1.2
index.cql.serverChoice = 1=1016
index.cql.allRecords = 1=_ALLRECORDS 2=103
relation.eq = 2=3
relation.scr = 2=3
structure.* = 4=1
position.any = 3=3 6=1
""",
}
_ZEBRA_CONFIG = """profilePath: .:/usr/share/idzebra-2.0/tab
attset: bib1.att
recordType: dom.dom.xml
encoding: utf-8
"""
_ZEBRA_SERVER = """<yazgfs><listen id="loopback">tcp:127.0.0.1:{port}</listen>
  <server listenref="loopback"><config>zebra.cfg</config><cql2rpn>cql.properties</cql2rpn>
  <retrievalinfo>
    <retrieval syntax="{syntax}" name="F"><backend syntax="xml" name="marc">
      <marc inputformat="xml" outputformat="marc" inputcharset="utf-8" outputcharset="{charset}"/>
    </backend></retrieval>
    <retrieval syntax="xml" name="{schema}"><backend syntax="xml" name="marc"/></retrieval>
  </retrievalinfo></server></yazgfs>"""


class Zebra:
    """Serves MARCXML records over Z39.50 (`address`) and SRU (`url`), with one index of words."""

    EVERYTHING = '@attr 1=_ALLRECORDS @attr 2=103 ""'

    def __init__(self, records, syntax="usmarc", charset="utf-8", schema="marcxml", account=None):
        self._records, self._account = records, account
        self._port = needs.free_port()
        self._server = _ZEBRA_SERVER.format(
            port=self._port, syntax=syntax, charset=charset, schema=schema
        )
        self.address = f"127.0.0.1:{self._port}/Default"
        self.url = f"http://{self.address}"
        self._stack, self._process = ExitStack(), ExitStack()

    def __enter__(self):
        with self._stack as stack:
            self._folder = stack.enter_context(server_folder())
            stack.push(self._process)
            files = _ZEBRA_FILES | {"zebra.cfg": _ZEBRA_CONFIG, "server.xml": self._server}
            if self._account:
                files["zebra.cfg"] += "passwd: accounts\n"
                files["accounts"] = ":".join(self._account) + "\n"
            for name, text in files.items():
                (self._folder / name).write_text(text)
            self.replace(self._records)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_):
        self._stack.close()

    def replace(self, records):
        """Open connections are lost."""
        self.stop()
        for register in self._folder.glob("*.mf"):
            register.unlink()
        collection = f"<collection>{''.join(records)}</collection>"
        (self._folder / "records.xml").write_text(collection, encoding="utf-8")
        prepare([needs.program("zebraidx", "idzebra-2.0"), "update", "records.xml"], self._folder)
        command = [needs.program("zebrasrv", "idzebra-2.0"), "-S", "-f", "server.xml"]
        server = running(command, self._folder, lambda: is_listening(self._port), stop=9)
        self._process.enter_context(server)

    def stop(self):
        self._process.close()
