import gzip
import itertools
import socket
import ssl
import subprocess
import threading
import time
import zlib
from base64 import b64encode
from email.utils import formatdate

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from oai2lod.errors import SourceError
from oai2lod.fetch import Client, HttpSettings, Retry, public_url, with_query
from oai2lod.fetch.packing import unpacked
from oai2lod.notes import Notes
from tests.support import needs
from tests.support.upstream import Reply, Server

TEXT = b"<?xml version='1.0'?><a>" + b"some words " * 500 + b"</a>"


def client(**settings):
    return Client(HttpSettings(**{"retry_wait": "1ms", "retries": 2} | settings))


def replying(*replies):
    """The last reply is repeated for ever."""
    queue = itertools.chain(replies, itertools.repeat(replies[-1]))
    return Server(lambda _: next(queue))


def failure(url, **settings):
    with client(**settings) as http, pytest.raises(SourceError) as raised:
        http.get(url)
    return raised.value


class Clock(threading.Event):
    """A `stopped` that notes each pause instead of making it."""

    def __init__(self):
        super().__init__()
        self.pauses = []

    def wait(self, timeout=None):
        if timeout:
            self.pauses.append(timeout)
        return False


def pauses(*replies, **settings):
    clock = Clock()
    with replying(*replies, Reply(TEXT)) as server:
        with Client(HttpSettings(**settings), stopped=clock) as http:
            assert http.get(server.url).body == TEXT
        return clock.pauses


def test_a_request_names_the_admin_and_keeps_the_urls_own_query():
    with replying(Reply(TEXT)) as server, Client(HttpSettings(), "zoë@example.org") as http:
        http.get(server.url + "?site=a%2Fb;c#top", {"token": "p+1&x y"})
    (request,) = server.requests
    assert request.path == "/oai?site=a%2Fb;c&token=p%2B1%26x%20y"
    assert request.headers["User-Agent"].startswith("oai2lod/")
    assert "mailto:zo%C3%AB@example.org" in request.headers["User-Agent"]
    assert request.headers["From"] == "zo%C3%AB@example.org"
    assert "identity" in request.headers["Accept-Encoding"]


@pytest.mark.parametrize(
    "bad",
    [
        *(Reply(b"", status) for status in (408, 429, 500, 502, 503, 504, 522)),
        Reply(reset=True),
        Reply([b"<a>"], headers={"Content-Length": "999"}),
        Reply([b"5\r\n<a>so\r\n"], headers={"Transfer-Encoding": "chunked"}),
        Reply(gzip.compress(TEXT)[:-20]),
        Reply(b"\x1f\x8b\x08", 503, {"Content-Encoding": "gzip"}),
    ],
)
def test_a_passing_fault_is_retried_and_counted(bad):
    with replying(bad, bad, Reply(TEXT)) as server, client() as http:
        response = http.get(server.url)
    assert (response.body, response.attempts) == (TEXT, 3)
    assert http.notes.kinds["a request was repeated"].count == 2


def test_the_wait_doubles():
    assert pauses(*[Reply(b"", 502)] * 4, retry_wait="2s") == [2, 4, 8, 16]


def test_retry_after_is_heeded_in_seconds_and_as_a_date_on_the_servers_own_clock():
    then = time.time() - 86400
    dated = {
        "Date": formatdate(then, usegmt=True),
        "Retry-After": formatdate(then + 90, usegmt=True),
    }
    nonsense = Reply(b"", 503, {"Retry-After": "soon"})
    replies = Reply(b"", 503, {"Retry-After": "30"}), Reply(b"", 429, dated), nonsense
    assert pauses(*replies, retry_wait="1s") == [30, 90, 4]


@pytest.mark.parametrize(("asked", "heeded"), [("86400", 86400), ("9" * 400, 7 * 86400)])
def test_a_long_retry_after_ends_the_run_and_says_when_to_return(asked, heeded):
    with replying(Reply(b"", 429, {"Retry-After": asked})) as server:
        error = failure(server.url)
    assert error.retry_at == pytest.approx(time.time() + heeded, abs=60)
    assert len(server.requests) == 1


def test_a_delay_parts_the_requests():
    clock = Clock()
    with replying(Reply(TEXT)) as server, Client(HttpSettings(delay="1h"), stopped=clock) as http:
        http.get(server.url)
        http.get(server.url)
    assert clock.pauses == [pytest.approx(3600, abs=60)]


@pytest.mark.parametrize(("status", "hint"), [(404, "check the address"), (401, "`password`")])
def test_a_hopeless_status_is_not_retried(status, hint):
    with replying(Reply(b"", status)) as server:
        assert hint in str(failure(server.url))
    assert len(server.requests) == 1


@pytest.mark.parametrize("status", [403, 404])
def test_a_refusal_from_an_address_that_has_worked_is_retried(status):
    with replying(Reply(TEXT), Reply(b"", status), Reply(TEXT)) as server, client() as http:
        http.get(server.url)
        assert http.get(server.url, {"page": 2}).attempts == 2


def test_a_refused_connection_gets_no_long_wait():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        error = failure(f"http://127.0.0.1:{closed.getsockname()[1]}/", retry_wait="1m")
    assert "refused; check the address and port" in str(error)


def test_an_unknown_host_is_named_as_such(monkeypatch):
    def unknown(*_):
        raise socket.gaierror(socket.EAI_NONAME, "unknown")

    with replying(Reply(TEXT)) as server:
        monkeypatch.setattr(socket, "getaddrinfo", unknown)
        assert "host name is unknown" in str(failure(server.url))


def drip(drop=b" "):
    while True:
        yield drop
        time.sleep(0.02)


def test_silence_and_a_slow_drip_both_end():
    with Server(lambda _: time.sleep(0.5) or Reply(TEXT)) as server:
        assert "raise `timeout`" in str(failure(server.url, timeout="100ms", retries=0))
    for drop in (b" ", b" " * 9999):
        with replying(Reply(drip(drop))) as server:
            assert "raise `timeout`" in str(failure(server.url, timeout="100ms", retries=0))


def test_a_drip_of_headers_ends():
    done = threading.Event()

    def serve(listener):
        with listener.accept()[0] as connection:
            connection.sendall(b"HTTP/1.1 200 OK\r\nX-Slow: ")
            while not done.wait(0.02):
                connection.sendall(b"x")

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, args=(listener,)).start()
        try:
            url = f"http://127.0.0.1:{listener.getsockname()[1]}/"
            assert "raise `timeout`" in str(failure(url, timeout="100ms", retries=0))
        finally:
            done.set()


def test_stopping_ends_a_request_in_flight():
    stopped = threading.Event()
    with (
        Server(lambda _: stopped.set() or Reply(drip())) as server,
        Client(HttpSettings(), stopped=stopped) as http,
        pytest.raises(SourceError, match="stopped"),
    ):
        http.get(server.url)


def raw_deflate(data):
    return zlib.compress(data, wbits=-15)


@pytest.mark.parametrize(
    ("body", "declared", "repairs"),
    [
        (gzip.compress(TEXT), "gzip", 0),
        (zlib.compress(TEXT), "deflate", 0),
        (raw_deflate(TEXT), "deflate", 0),
        (gzip.compress(TEXT), "deflate", 0),
        (gzip.compress(TEXT[:99]) + gzip.compress(TEXT[99:]), "gzip", 0),
        (b"\nWarning: x\n" + gzip.compress(TEXT) + b"\ntrailer", "gzip", 0),
        (gzip.compress(TEXT), "", 1),
        (zlib.compress(TEXT), "", 1),
        (raw_deflate(TEXT), "", 1),
        (gzip.compress(gzip.compress(TEXT)), "gzip", 1),
        (TEXT, "gzip", 1),
        (TEXT, "deflate", 1),
        (TEXT, "UTF-8", 1),
    ],
    ids=itertools.count(),
)
def test_a_body_is_unpacked_by_what_it_is(body, declared, repairs):
    with replying(Reply(body, 200, {"Content-Encoding": declared})) as server, client() as http:
        assert http.get(server.url).body == TEXT
    assert sum(note.count for note in http.notes.kinds.values()) == repairs


@given(st.lists(st.text().map(str.encode), min_size=1, max_size=3), st.integers(1, 2000))
def test_unpacking_does_not_depend_on_how_the_bytes_arrive(parts, step):
    parts = [b"<" + part * 3000 for part in parts]
    packed = b"".join(map(gzip.compress, parts))
    chunks = (packed[start : start + step] for start in range(0, len(packed), step))
    assert b"".join(unpacked(chunks, "gzip", 2**30, Notes(), True)) == b"".join(parts)


@pytest.mark.parametrize(
    "reply",
    [Reply(b"x" * 2**21), Reply(itertools.repeat(b"x" * 9999)), Reply(gzip.compress(b"x" * 2**24))],
)
def test_a_reply_past_the_limit_is_refused_at_once(reply):
    with replying(reply) as server:
        assert "larger than 1MB" in str(failure(server.url, max_response="1MB"))
    assert len(server.requests) == 1


def test_a_download_starts_afresh_on_a_retry_and_keeps_a_files_own_packing(tmp_path):
    packed, file = gzip.compress(TEXT), tmp_path / "file"
    broken = Reply([b"x" * 5000], headers={"Content-Length": "9999"})
    doubly = Reply(gzip.compress(packed), headers={"Content-Encoding": "gzip"})
    with replying(broken, Reply(packed), doubly, Reply(b"", 304)) as server, client() as http:
        for status in (200, 200, 304):
            assert http.download(server.url, file).status == status
            assert file.read_bytes() == packed
    assert list(tmp_path.iterdir()) == [file]


def test_a_judge_can_ask_for_a_retry_and_accept_a_4xx():
    def judge(response):
        if response.is_web_page:
            raise Retry("a web page")
        return response.status == 422

    with replying(Reply(b"<html><body>"), Reply(TEXT, 422)) as server, client() as http:
        response = http.get(server.url, judge=judge)
    assert (response.status, response.attempts) == (422, 2)


def test_secrets_follow_a_redirect_only_on_the_same_server():
    with replying(Reply(TEXT)) as other:
        hops = Reply(b"", 301, {"Location": "/moved"}), Reply(b"", 307, {"Location": other.url})
        settings = {"username": "zoë", "password": "sesame", "headers": {"X-Key": "opal"}}
        with replying(*hops) as home, client(**settings) as http:
            assert http.post(home.url, {"query": "ASK {}"}).url == other.url
    basic = "Basic " + b64encode("zoë:sesame".encode()).decode()
    sent = [(r.headers.get("Authorization"), r.headers.get("X-Key")) for r in home.requests]
    assert sent == [(basic, "opal")] * 2
    assert not {"Authorization", "X-Key"} & set(other.requests[0].headers)
    assert other.requests[0].query == {"query": "ASK {}"}


def test_a_redirect_is_returned_on_request():
    with replying(Reply(b"", 302, {"Location": "/b"})) as server, client() as http:
        assert http.get(server.url, redirects=False).location == "/b"
    assert len(server.requests) == 1


def test_bad_redirects_are_explained(tmp_path):
    for location, reason in [
        ("/oai", "redirects without end"),
        (tmp_path.as_uri(), "not a web address"),
        ("http://[", "not a valid web address"),
    ]:
        with replying(Reply(b"", 302, {"Location": location})) as server:
            assert reason in str(failure(server.url, retries=0))


def test_no_secret_is_in_a_message_even_if_the_server_echoes_it():
    def echo(request):
        return Reply(f"\x1b[2J{request.path} {request.headers['X-Key']} sesame".encode(), 500)

    with Server(echo) as server:
        url = server.url.replace("//", "//ali:sesame@") + "?apikey=ruby%21&site=main"
        message = str(failure(url, headers={"X-Key": "opal"}))
    assert server.requests[0].headers["Authorization"] == "Basic YWxpOnNlc2FtZQ=="
    assert f"{server.url}?site=main" in message
    assert not any(secret in message for secret in ("sesame", "ruby", "opal", "\x1b"))


def test_a_proxy_carries_the_request():
    with replying(Reply(b"direct")) as server, replying(Reply(TEXT)) as proxy:
        with client(proxy=proxy.url.removesuffix("/oai")) as http:
            assert http.get(server.url).body == TEXT
        assert (proxy.requests[0].path, server.requests) == (server.url, [])


def test_a_private_certificate_needs_its_ca_file(tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    options = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    command = [needs.program("openssl", "openssl"), *options.split(), "-keyout", key]
    command += ["-out", certificate, "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run(command, check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    with Server(lambda _: Reply(TEXT), tls) as server:
        message = str(failure(server.url))
        assert "`ca_file`" in message and "tried" not in message
        with client(ca_file=certificate) as http:
            assert http.get(server.url).body == TEXT


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"headers": {"X-Key: a": "b"}}, "space or colon"),
        ({"headers": {"X-Key": "a\r\nHost: b"}}, "one line"),
        ({"password": "x"}, "beside `password`"),
        ({"ca_file": __file__}, "PEM"),
        ({"timeout": "0s"}, "greater than 0"),
    ],
)
def test_a_mistake_in_the_settings_is_named(settings, message):
    with pytest.raises(ValidationError, match=message):
        HttpSettings(**settings)


def test_a_public_url_keeps_what_is_no_secret():
    url = "https://u:p@example.org:8/a?wskey=1&keyword=2&access_token=3&author=4&API-Key=5&pw=6"
    assert public_url(url) == "https://example.org:8/a?keyword=2&author=4"
    assert with_query("https://example.org/a?", {"b": 1}) == "https://example.org/a?b=1"
