"""A first harvest, until everything is queryable, beside the plain way to do it in Python.

    python -m benchmarks.harvest [--records 25000] [--rounds 3]

The plain pipeline is Sickle, one XSLT per page, and rdflib's parser into a graph in memory. Each
contender runs in a process of its own against the same loopback server, in turns.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from tests.support.upstream import Upstream, synthetic

TITLES = "SELECT (COUNT(*) AS ?n) { ?item <http://purl.org/dc/elements/1.1/title> ?title }"
STYLESHEET = b"""<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:oai="http://www.openarchives.org/OAI/2.0/"
    xmlns:v="http://www.mediaspaces.info/vocab/oai-pmh.rdf#">
  <xsl:template match="/"><rdf:RDF><xsl:for-each select="*/*/oai:record">
    <v:Item rdf:about="http://example.org/item/{oai:header/oai:identifier}">
      <v:origin rdf:resource="http://example.org/oai?identifier={oai:header/oai:identifier}"/>
      <xsl:for-each select="oai:header/oai:setSpec">
        <v:set rdf:resource="http://example.org/set/{.}"/>
      </xsl:for-each>
      <xsl:copy-of select="oai:metadata/*/*"/>
    </v:Item>
  </xsl:for-each></rdf:RDF></xsl:template>
</xsl:stylesheet>"""


def plain_pipeline(url):
    import rdflib
    from lxml import etree
    from sickle import Sickle
    from sickle.iterator import OAIResponseIterator

    transform, graph = etree.XSLT(etree.fromstring(STYLESHEET)), rdflib.Graph()
    for page in Sickle(url, iterator=OAIResponseIterator).ListRecords(metadataPrefix="oai_dc"):
        graph.parse(data=etree.tostring(transform(page.xml)), format="xml")
    print(len(list(graph.subjects(rdflib.DC.title))))


class Prepared(Upstream):
    """Answers from memory, so that the server's own work is not what is measured."""

    def __init__(self, items):
        super().__init__(items)
        replies, answer = {}, self.answer
        self.answer = lambda r: replies.get(r.path) or replies.setdefault(r.path, answer(r))


def measured(command, folder):
    """Wall seconds, CPU seconds and peak MB of a command with all its processes, and its output."""
    started, peak, cpu = time.perf_counter(), 0, {}
    with psutil.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
                cpu |= {each.pid: sum(each.cpu_times()[:2]) for each in family}
            with suppress(psutil.TimeoutExpired):
                process.wait(0.2)
        seconds, output = time.perf_counter() - started, process.stdout.read()
    assert process.returncode == 0, output
    return (seconds, sum(cpu.values()), peak / 2**20), output


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=25_000)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--plain", metavar="URL", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.plain:
        return plain_pipeline(options.plain)
    ours, results = [sys.executable, "-m", "oai2lod"], {}
    with Prepared(synthetic(options.records)) as upstream:
        for _ in range(options.rounds):
            plain = [sys.executable, "-m", "benchmarks.harvest", "--plain", upstream.url]
            figures, output = measured(plain, Path(__file__).parents[1])
            assert int(output) == options.records
            results.setdefault("plain pipeline", []).append(figures)
            with tempfile.TemporaryDirectory() as folder:
                config = f'[sources.a]\ntype = "oai"\nurl = "{upstream.url}"'
                Path(folder, "oai2lod.toml").write_text(config)
                results.setdefault("oai2lod", []).append(measured([*ours, "harvest"], folder)[0])
                # `query` would catch up by itself, and so hide an index that was left behind.
                index = list(Path(folder).glob("data/graph/*/snapshot-*"))
                answer = measured([*ours, "query", TITLES], folder)[1]
                assert int(answer.split()[1]) == options.records
                assert index == list(Path(folder).glob("data/graph/*/snapshot-*"))
                disk = sum(f.stat().st_size for f in Path(folder).rglob("*") if f.is_file())
                again = measured([*ours, "harvest", "--full"], folder)[0]
                results.setdefault("oai2lod, nothing changed", []).append(again)
    print(f"{options.records:,} records, {os.cpu_count()} cores, median of {options.rounds}")
    print(f"{'':26}{'seconds':>8}{'records/s':>11}{'CPU s':>8}{'peak MB':>9}{'× plain':>9}")
    medians = {
        name: [*map(statistics.median, zip(*runs, strict=True))] for name, runs in results.items()
    }
    for name, (seconds, cpu, peak) in medians.items():
        rate, ratio = options.records / seconds, medians["plain pipeline"][0] / seconds
        print(f"{name:26}{seconds:8.1f}{rate:11,.0f}{cpu:8.1f}{peak:9.0f}{ratio:9.1f}")
    print(f"oai2lod's disk: {disk / options.records / 1024:.1f} kB a record")
    return None


if __name__ == "__main__":
    main()
