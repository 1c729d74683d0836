"""The Python peers, each in one uvicorn process with no log, as our own server is.

python -m benchmarks.peers rdflib TRIPLES.nt PORT
python -m benchmarks.peers oai-repo RECORDS.sqlite PORT
"""

import gc
import sqlite3
import sys
from pathlib import Path
from urllib.parse import parse_qsl

import uvicorn
from lxml import etree

OAI = "http://www.openarchives.org/OAI/2.0/"


def rdflib_endpoint(file):
    """Over a plain Graph, which is quicker than the Dataset that its own command would use."""
    import rdflib
    from rdflib_endpoint import SparqlEndpoint

    gc.disable()
    graph = rdflib.Graph().parse(Path(file), format="nt")
    # Or the collector would walk the whole graph again and again.
    gc.freeze()
    gc.enable()
    return SparqlEndpoint(graph=graph, path="/sparql")


def oai_repo(file):
    """With all its bulk methods, finished XML in the table, and one indexed query for a page."""
    import oai_repo
    from starlette.responses import Response

    database = sqlite3.connect(file)

    class Data(oai_repo.DataInterface):
        (limit,) = database.execute("PRAGMA user_version").fetchone()
        (total,) = database.execute("SELECT count(*) FROM records").fetchone()
        identity = oai_repo.Identify(
            "peer", "http://127.0.0.1/oai", ["a@example.org"], "2000-01-01", "no", "YYYY-MM-DD"
        )

        def get_identify(self):
            return self.identity

        def get_metadata_formats(self, identifier=None):
            return [oai_repo.MetadataFormat("oai_dc", f"{OAI}oai_dc.xsd", f"{OAI}oai_dc/")]

        def list_identifiers(self, prefix, since=None, until=None, spec=None, cursor=0):
            query = "SELECT * FROM records WHERE rowid > ? ORDER BY rowid LIMIT ?"
            self.rows = database.execute(query, (cursor, self.limit)).fetchall()
            return [row[0] for row in self.rows], self.total, None

        def get_records_header(self, identifiers):
            return [oai_repo.RecordHeader(*row[:2], row[2].split()) for row in self.rows]

        def get_records_metadata(self, identifiers, prefix):
            return [etree.fromstring(row[3]) for row in self.rows]

        def get_records_abouts(self, identifiers):
            return [[etree.fromstring(row[4])] if row[4] else [] for row in self.rows]

    repository = oai_repo.OAIRepository(Data())

    async def app(scope, receive, send):
        reply = repository.process(dict(parse_qsl(scope["query_string"].decode())))
        await Response(bytes(reply), media_type="text/xml")(scope, receive, send)

    return app


if __name__ == "__main__":
    name, file, port = sys.argv[1:]
    app = {"rdflib": rdflib_endpoint, "oai-repo": oai_repo}[name](file)
    uvicorn.run(app, port=int(port), log_level="error", access_log=False, lifespan="off")
