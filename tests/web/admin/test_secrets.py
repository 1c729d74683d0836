"""No secret from the config appears in a page, log, event or origin link."""

import base64
import sqlite3
import zlib
from contextlib import closing, suppress

from tests.support.needs import free_port
from tests.support.upstream import Reply, Server, Upstream, synthetic
from tests.web.admin.office import Browser, linking, with_manager

# Each secret ends with this.
SECRET = "hunter2"
BASIC = base64.b64encode(f"ann:basic-{SECRET}".encode()).decode()


def with_secrets(url):
    return url.replace("//", f"//bob:userinfo-{SECRET}@") + f"?api_key=query-{SECRET}"


def source(name, kind, url, more=""):
    return f'[sources.{name}]\ntype = "{kind}"\nurl = "{url}"\n{more}\n'


def echo(request):
    """As error pages do."""
    return Reply(f"Refused {request.path} with {request.headers}".encode(), 403)


def stored(path):
    with closing(sqlite3.connect(path)) as database:
        for (name,) in database.execute("SELECT name FROM sqlite_schema WHERE type = 'table'"):
            for value in (
                value for row in database.execute(f'SELECT * FROM "{name}"') for value in row
            ):
                with suppress(TypeError, zlib.error):
                    value = zlib.decompress(value)
                yield str(value)


def test_no_secret_shows_anywhere(tmp_path, monkeypatch, caplog, capfd, in_process):
    monkeypatch.setenv("PASSWORD", f"basic-{SECRET}")
    http = 'retries = 0\nusername = "ann"\npassword = "${PASSWORD}"\n'
    http += f'headers = {{ X-Api-Key = "header-{SECRET}" }}\n'
    closed = f"127.0.0.1:{free_port()}"
    with Upstream(synthetic(2)) as upstream, Server(echo) as refusing:
        sources = {
            "good": (
                "oai",
                f"{upstream.url}?api_key=query-{SECRET}",
                f"{http}publish_native = true",
            ),
            "inline": ("oai", with_secrets(upstream.url)),
            "refused": ("oai", f"{refusing.url}?token=query-{SECRET}", http),
            "proxied": ("oai", upstream.url, f'retries = 0\nproxy = "http://c:{SECRET}@{closed}"'),
            "file": ("csv", with_secrets(refusing.url), "retries = 0"),
            "sru": ("sru", with_secrets(refusing.url), 'query = "all"\nretries = 0'),
        }
        config = "".join(source(name, *settings) for name, settings in sources.items())
        config += linking("good", with_secrets(refusing.url)) + "retries = 0\n"
        site = with_manager(tmp_path, config)
        ran = site.run("harvest", status=1)
        with site.serving() as web:
            maria = Browser(site.base).log_in("maria")
            started = [maria.post(f"sources/{name}/harvest") for name in sources]
            states = [maria.outcome(each)["state"] for each in started]
            assert states == ["complete"] * 2 + ["failed"] * 4
            pages = [*maria.crawl().values(), *(maria.get(e.headers["Location"]) for e in started)]
            pages += [web.get(path) for path in ("", "health", ".well-known/void", "page/set/good")]
            for identifier in web.records():
                pages += [web.get(f"{kind}/item/{identifier}") for kind in ("page", "data")]
            pages.append(web.get("oai", verb="ListRecords", metadataPrefix="oai_dc"))
    sent = str([(request.path, request.headers) for request in upstream.requests])
    assert all(secret in sent for secret in (f"query-{SECRET}", f"header-{SECRET}", BASIC))
    assert f"{upstream.url}?verb=GetRecord" in site.export()
    places = {page.url + page.request.headers.get("Accept", ""): page.text for page in pages} | {
        "export": site.export(),
        "log": ran.out + ran.err + caplog.text + "".join(capfd.readouterr()),
        "archive": "\n".join(stored(tmp_path / "data" / "archive.sqlite")),
    }
    assert "Refused" in places["log"] or "403" in places["log"]
    assert [place for place, text in places.items() if SECRET in text or BASIC in text] == []
