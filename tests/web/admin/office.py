"""A site with accounts, and a client for its console."""

import csv
import io
import sys
from collections import Counter
from unittest.mock import patch
from urllib.parse import parse_qs, urlsplit

import lxml.html

from tests.support.packages import package_files, write_zip
from tests.support.site import Site, Web, eventually

PASSWORD = "correct horse"
HOSTILE = "Oslo<script>alert(1)</script>\"'><img src=x>"
HERRING = ("The mating habits of Baltic herring", "Ann Ek, Bo Alm", "1999")
RYE = ("Rye bread among medieval Finnish peasants", "Eva Falk", "2011")
RYE_PERHAPS = ("Rye bread among medieval Swedish peasants", "E. Falk", "2011")


def table(name, more=""):
    fields = '"dc:title" = "title", "dc:creator" = "by", "dc:date" = "year"'
    return (
        f'[sources.{name}]\ntype = "csv"\npath = "{name}.csv"\nid = "id"\n'
        f'fields = {{ {fields}, "dcterms:spatial" = "note" }}\n{more}\n'
    )


def linking(source, target):
    return f'[[links]]\nsource = "{source}"\ntarget = "{target}"\n'


def inbox(site_folder, name, more=""):
    (site_folder / name).mkdir()
    return f'[sources.{name}]\ntype = "package"\npath = "{name}"\n{more}\n'


def write(site, name, works, note=""):
    """A work without an id is set aside."""
    with (site.folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
        rows = [(key, *work, note) for key, work in works.items()]
        csv.writer(file).writerows([("id", "title", "by", "year", "note"), *rows])


def item(source, key):
    return f"oai:oai2lod.local:{source}/{key}"


def package(site, without=None):
    files = package_files({"1": "From a package"})
    files.pop(without, None)
    return write_zip(site.folder / "upload.zip", files).read_bytes()


def user(site, *arguments, typed=PASSWORD + "\n", status=0):
    """Run `oai2lod user`, with this on standard input."""
    with patch.object(sys, "stdin", io.TextIOWrapper(io.BytesIO(typed.encode()))):
        return site.run("user", *arguments, status=status)


def with_manager(folder, config):
    site = Site(folder, config)
    user(site, "add", "maria")
    return site


def parse(response):
    return lxml.html.fromstring(response.content)


def words(response):
    return " ".join(parse(response).text_content().split())


class Browser(Web):
    """Paths are relative to /admin/. It keeps its cookie, and sends the seal of its last form."""

    def __init__(self, base, token=None):
        super().__init__(base + "admin/")
        self.base, self.seal = base, ""
        # Nothing stays open, so that nothing has to be closed.
        self.session.headers["Connection"] = "close"
        if token:
            self.session.headers["Authorization"] = f"Bearer {token}"

    def request(self, method, path, accept=None, headers=None, **options):
        if path.startswith("/"):
            path = urlsplit(self.url)._replace(path="").geturl() + path
        response = super().request(method, path, accept, headers, **options)
        if b'name="seal"' in response.content:
            self.seal = parse(response).xpath("//input[@name='seal']/@value")[0]
        return response

    def post(self, path, headers=None, files=None, **fields):
        fields = {"seal": self.seal} | fields
        return self.request("POST", path, headers=headers, data=fields, files=files)

    def try_login(self, name, password=PASSWORD, headers=None, **fields):
        self.get("login")
        return self.post("login", headers, name=name, password=password, **fields)

    def log_in(self, name, password=PASSWORD):
        assert self.try_login(name, password).status_code == 303
        assert self.get().status_code == 200
        return self

    def json(self, path="", **params):
        response = self.get(path, "application/json", **params)
        assert response.status_code == 200, response.text
        return response.json()

    def outcome(self, response):
        """Wait for the action that a response has started."""
        assert response.status_code in (202, 303), response.text

        def ended():
            action = self.json(response.headers["Location"])
            return action["state"] not in ("waiting", "running") and action

        return eventually(ended)

    def crawl(self, most_alike=2):
        """Every page that links lead to, as HTML and as JSON, by address."""
        found, queue, alike = {}, [urlsplit(self.url).path], Counter()
        for address in queue:
            response = found[address] = self.get(address)
            found[f"{address} as JSON"] = self.get(address, "application/json")
            if not response.headers["Content-Type"].startswith("text/html"):
                continue
            for href in parse(response).xpath("//a/@href"):
                parts = urlsplit(href)
                # A report has many numbers, each with a page that takes a reading of its own.
                kind = parts.path.endswith("quality/records") and str(
                    parse_qs(parts.query).get("set")
                )
                if href.startswith(queue[0]) and href not in queue:
                    alike[kind] += 1
                    queue += [href] * (not kind or alike[kind] <= most_alike)
        return found
