"""Logins, sessions, forms and tokens."""

from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest

from oai2lod.archive import attempts
from oai2lod.jobs.console.accounts import SESSION_LIFETIME
from oai2lod.web.admin.pages import PAGES, Access
from tests.support.needs import ROOT
from tests.support.site import Site
from tests.web.admin.office import PASSWORD, Browser, parse, table, user, with_manager, words

_numbers = count(1)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    site = with_manager(tmp_path_factory.mktemp("site"), table("maps"))
    with site.serving():
        yield site


@pytest.fixture(scope="module")
def maria(site):
    return Browser(site.base).log_in("maria")


@pytest.fixture
def name(site):
    """Of an account that the test may spoil."""
    user(site, "add", name := f"user{next(_numbers)}")
    return name


def proxied(number):
    """As a proxy on this machine reports a visitor."""
    return {"X-Forwarded-For": f"192.0.2.{number}"}


def address_of(page):
    return page.path.format(source="maps", run=1, action=1, number=0, linkset="x")


def test_the_console_is_there_only_while_an_account_is(tmp_path):
    site = Site(tmp_path, table("maps"))
    with site.serving():
        browser = Browser(site.base)
        assert {browser.request(p.method, address_of(p)).status_code for p in PAGES} == {404}
        user(site, "add", "maria")
        browser.log_in("maria")
        assert "the console is off" in user(site, "remove", "maria").out
        assert browser.get().status_code == 404
        user(site, "add", "maria")
        assert browser.get().status_code == 303


def test_without_a_login_every_route_leads_to_the_form(site):
    browser, script = Browser(site.base), Browser(site.base, "oai2lod_wrong")
    for page in PAGES:
        assert script.request(page.method, address_of(page)).status_code == 401, page
        if page.path not in ("login", "console.css"):
            response = browser.request(page.method, address_of(page))
            assert response.headers["Location"].startswith("/admin/login"), page


@pytest.mark.parametrize(
    ("method", "path"),
    [("GET", ""), ("GET", "account"), ("GET", "none"), ("OPTIONS", "runs"), ("POST", "logout")],
)
def test_no_answer_can_be_shared_cached_or_framed(maria, method, path):
    asking = {"Origin": "https://example.org", "Access-Control-Request-Method": "POST"}
    headers = maria.request(method, path, headers=asking).headers
    assert not [name for name in headers if name.lower().startswith("access-control")]
    assert (headers["Cache-Control"], headers["X-Frame-Options"]) == ("no-store", "DENY")
    assert "frame-ancestors 'none'" in headers["Content-Security-Policy"]
    assert "default-src 'none'" in headers["Content-Security-Policy"]
    assert "Content-Encoding" not in headers


def test_a_login_leads_back_to_the_page_that_was_asked_for(site):
    browser = Browser(site.base)
    form = browser.get(browser.get("runs", source="maps").headers["Location"])
    then = parse(form).xpath("//input[@name='then']/@value")[0]
    before = browser.session.cookies.values()
    response = browser.try_login("Maria ", then=then)
    assert response.headers["Location"] == "/admin/runs?source=maps"
    assert browser.session.cookies.values() != before
    assert {"HttpOnly", "SameSite=lax", "Path=/admin"} <= set(
        response.headers["Set-Cookie"].split("; ")
    )


@pytest.mark.parametrize(
    "then", ["//example.org", "https://example.org", "a/../../oai", "runs/../..", "runs?\r\nX: y"]
)
def test_a_login_leads_nowhere_else(maria, then):
    assert maria.get("login", then=then).headers["Location"] == "/admin"


def test_a_wrong_password_and_an_unknown_name_look_alike(site, name):
    wrong, unknown = (Browser(site.base).try_login(n, "") for n in (name, "nobody"))
    assert (wrong.status_code, words(wrong)) == (403, words(unknown))
    assert unknown.status_code == 403
    assert "The name or the password is wrong" in words(wrong)


def test_guessing_is_throttled_even_at_once_and_does_not_lock_the_owner_out(site, name, clock):
    def guess(_):
        return Browser(site.base).try_login(name, "a guess", proxied(1)).status_code

    with ThreadPoolExecutor(8) as threads:
        assert sorted(threads.map(guess, range(8))) == [403] * 5 + [429] * 3
    refused = Browser(site.base).try_login(name, headers=proxied(1))
    assert "Try again in 15 minutes" in words(refused)
    assert 0 < int(refused.headers["Retry-After"]) <= attempts.WINDOW
    assert Browser(site.base).try_login(name, headers=proxied(2)).status_code == 303
    clock.ahead = attempts.WINDOW
    assert Browser(site.base).try_login(name, headers=proxied(1)).status_code == 303


def test_neither_many_addresses_nor_many_names_get_round_the_throttle(site, name, monkeypatch):
    monkeypatch.setattr(attempts, "MOST_FOR_NAME", 2)
    monkeypatch.setattr(attempts, "MOST_AT_ADDRESS", 2)

    def guess(name, address):
        return Browser(site.base).try_login(name, "a guess", proxied(address)).status_code

    assert [guess(name, n) for n in (11, 12, 13)] == [403, 403, 429]
    assert [guess(other, 14) for other in "abc"] == [403, 403, 429]
    user(site, "password", name)
    assert guess(name, 13) == 403


def test_a_session_ends_at_logout_after_its_time_and_with_the_password(site, name, clock):
    first, second = (Browser(site.base).log_in(name) for _ in range(2))
    kept = first.session.cookies.copy()
    first.post("logout")
    first.session.cookies = kept
    assert (first.get().status_code, second.get().status_code) == (303, 200)
    clock.ahead = SESSION_LIFETIME
    assert second.get().status_code == 303
    clock.ahead = 0
    user(site, "password", name, typed="påssword two\r\n")
    assert second.get().status_code == 303
    second.log_in(name, "pa\N{COMBINING RING ABOVE}ssword two")


def test_every_post_needs_the_seal_of_its_own_session(site, maria):
    stranger = Browser(site.base)
    stranger.get("login")
    for page in PAGES:
        if page.method == "POST" and not page.path.endswith("upload"):
            for seal in ("", "é", stranger.seal):
                assert maria.post(address_of(page), seal=seal).status_code == 403, page
            elsewhere = maria.post(address_of(page), {"Sec-Fetch-Site": "cross-site"})
            assert elsewhere.status_code == 403, page
    assert maria.json("runs")["runs"] == []


def test_a_form_has_a_limit_with_or_without_a_length(site):
    browser = Browser(site.base)
    assert browser.try_login("x" * 70_000).status_code == 413
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    assert (
        browser.request("POST", "login", None, form, data=iter([b"x" * 70_000])).status_code == 413
    )
    broken = {"Content-Type": "multipart/form-data; boundary=b"}
    assert browser.request("POST", "login", None, broken, data=b"no parts").status_code == 400


def test_a_user_changes_their_own_password(site, name):
    browser, other = (Browser(site.base).log_in(name) for _ in range(2))

    def change(present, new, again):
        return browser.post("account/password", password=present, new=new, again=again)

    assert "present password is wrong" in words(change("guess", "long enough", "long enough"))
    assert "differ" in words(change(PASSWORD, "long enough", "long enouhg"))
    assert "8 characters at least" in words(change(PASSWORD, "short", "short"))
    changed = change(PASSWORD, "long enough", "long enough")
    assert "is changed" in words(browser.get(changed.headers["Location"]))
    assert other.get().status_code == 303
    other.log_in(name, "long enough")


def test_a_token_works_until_it_expires_or_is_revoked_but_cannot_touch_the_account(
    site, maria, name, clock
):
    browser = Browser(site.base).log_in(name)
    made = browser.post("account/token", label="nightly", days="30")
    token = parse(made).find_class("secret")[0].text
    assert token not in browser.get("account").text
    script = Browser(site.base, token)
    assert list(script.get().json()["sources"]) == ["maps"]
    for page in PAGES:
        if page.access == Access.SESSION:
            assert script.request(page.method, page.path).status_code == 403, page
    session = Browser(site.base, browser.session.cookies.values()[0])
    assert session.get().status_code == 401
    clock.ahead = 30 * 86400
    assert script.get().status_code == 401
    clock.ahead = 0
    browser.post("account/revoke", label="nightly")
    assert script.get().status_code == 401
    assert [(e["user"], e["detail"]) for e in maria.json("events")["events"][:3]] == [
        (name, f'revoked the token "nightly" of {name}'),
        (name, f'made the token "nightly" for {name}'),
        (name, "logged in"),
    ]


@pytest.mark.parametrize("passed_on", ["", "lod/"])
def test_behind_a_proxy_that_ends_tls_the_cookie_is_secure_and_links_have_the_prefix(
    tmp_path, passed_on
):
    site = with_manager(tmp_path, '[server]\nbase_url = "https://data.example.org/lod/"')
    with site.serving():
        proxy = Browser(site.base + passed_on)
        cookie, *flags = proxy.get("login").headers["Set-Cookie"].split("; ")
        assert cookie.startswith("__Secure-")
        assert {"Secure", "Path=/lod/admin"} <= set(flags)
        response = proxy.post("login", {"Cookie": cookie}, name="maria", password=PASSWORD)
        assert response.headers["Location"] == "/lod/admin"
        page = proxy.get(
            "account", headers={"Cookie": response.headers["Set-Cookie"].split(";")[0]}
        )
    targets = parse(page).xpath("//@href | //@action")
    assert "/lod/admin/account/token" in targets
    assert all(target.startswith(("/lod/", "#", "data:")) for target in targets)


def test_every_route_that_takes_a_token_is_documented():
    manual = (ROOT / "docs" / "console.md").read_text(encoding="utf-8")
    for_scripts = [page for page in PAGES if page.access != Access.SESSION]
    named = {f"`{page.method} {page.path}".strip() + "`" for page in for_scripts}
    assert {n for n in named if n not in manual} == {
        "`GET console.css`",
        "`GET login`",
        "`POST login`",
    }
