"""The manual's own lines for nginx and systemd, in the real programs."""

import re
import subprocess
import sys
from urllib.parse import urljoin

import pytest
from lxml import etree

from oai2lod import iris
from tests.support import needs
from tests.support.processes import is_listening, running, server_folder
from tests.support.site import OAI, Site, Web, oai_source
from tests.support.upstream import Upstream, dc

MANUAL = (needs.ROOT / "docs/deployment.md").read_text("utf-8")
IDENTIFIERS = ["oai:x:1", "http://x.org/a//b", "a/../b", "100%", "a b?c#d", "ü+.ttl", "a%2Fb"]
NGINX = """
daemon off; master_process off; pid nginx.pid; error_log stderr;
events {{}}
http {{
  access_log off; client_body_temp_path t; proxy_temp_path t;
  fastcgi_temp_path t; uwsgi_temp_path t; scgi_temp_path t;
  server {{ listen 127.0.0.1:{port}; {location} }}
}}
"""


def block(language):
    return re.search(rf"(?s)```{language}\n(.*?)```", MANUAL)[1]


@pytest.fixture(scope="module")
def proxied(tmp_path_factory):
    nginx, port = needs.program("nginx", "nginx-light"), needs.free_port()
    base = f"http://127.0.0.1:{port}/lod/"
    with Upstream() as upstream:
        for identifier in IDENTIFIERS:
            upstream.put(identifier, dc(title=f"Title of {identifier}"))
        config = f'{oai_source(upstream)}[server]\nbase_url = "{base}"'
        site = Site(tmp_path_factory.mktemp("site"), config)
        site.harvest()
    subprocess.run(
        [sys.executable, "-m", "oai2lod", "user", "add", "ada", "-c", site.path],
        input=b"a long password\n",
        check=True,
    )
    web = Web(base)
    with site.serving(), server_folder() as folder, web.session:
        location = block("nginx").replace(":2020", f":{site.port}")
        (folder / "nginx.conf").write_text(NGINX.format(port=port, location=location))
        command = [nginx, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]
        with running(command, folder, lambda: is_listening(port)):
            yield web


@pytest.mark.parametrize("identifier", IDENTIFIERS)
def test_an_iri_leads_through_nginx_to_its_page_and_data(proxied, identifier):
    for accept, view in (("text/html", "page"), ("application/n-triples", "data")):
        response = proxied.request("GET", iris.item_iri(identifier), accept, allow_redirects=True)
        assert response.url.startswith(f"{proxied.url}{view}/item/")
        assert f"Title of {identifier}" in response.text
    assert f"<{proxied.iri(identifier)}>" in response.text


def test_every_link_of_a_page_keeps_the_prefix(proxied):
    for path in ("", "search?q=title", "page/item/oai:x:1", "sparql", "admin/login"):
        page = etree.HTML(proxied.get(path, "text/html").content)
        links = {urljoin(proxied.url + path, link) for link in page.xpath("//@href | //@action")}
        ours = {link for link in links if link.startswith(urljoin(proxied.url, "/"))}
        assert ours
        for link in ours:
            response = proxied.request("GET", link, "text/html, */*;q=0.1", allow_redirects=True)
            assert (response.status_code, link) == (200, link)


def test_oai_and_sparql_answer_posts_under_the_prefix(proxied):
    reply = etree.fromstring(proxied.request("POST", "oai", data={"verb": "Identify"}).content)
    assert reply.findtext("*/o:baseURL", namespaces=OAI) == proxied.url + "oai"
    assert set(proxied.records()) == set(IDENTIFIERS)
    query = {"query": "SELECT ?item { ?item a oai2lod:Item }", "output": "csv"}
    items = proxied.request("POST", "sparql", data=query).text.split()[1:]
    assert set(items) == {str(proxied.iri(identifier)) for identifier in IDENTIFIERS}


def test_one_can_log_in_under_the_prefix(proxied):
    form = etree.HTML(proxied.get("admin/login", "text/html").content).find(".//form[@method]")
    fields = {each.get("name"): each.get("value") for each in form.iterfind(".//input")}
    fields |= {"name": "ada", "password": "a long password"}
    address, origin = (urljoin(proxied.url, path) for path in (form.get("action"), "/"))
    headers = {"Origin": origin.rstrip("/")}
    home = proxied.request("POST", address, "text/html", headers, data=fields, allow_redirects=True)
    assert (home.status_code, home.url) == (200, proxied.url + "admin")


def test_systemd_finds_no_fault_with_the_unit(tmp_path):
    unit = tmp_path / "oai2lod.service"
    unit.write_text(block("ini").replace("/opt/oai2lod/bin/oai2lod", sys.executable))
    command = [needs.program("systemd-analyze", "systemd"), "verify", unit]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, unit.name in done.stdout + done.stderr) == (0, False), done.stderr
