"""A real browser: Chromium from the system, driven by Playwright, that reaches only loopback.

from tests.support.browser import chromium, tab  # noqa: F401

def test_it(web, tab):
    tab.goto(web.url)
    assert serious_findings(tab) == []
"""

from contextlib import contextmanager

import pytest

from tests.support import needs

_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    # Every other name or address fails before a connection is tried.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
DESKTOP, PHONE = {"width": 1280, "height": 800}, {"width": 375, "height": 740}


@contextmanager
def launched():
    path = needs.program("chromium", "chromium")
    with needs.module("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_FLAGS, timeout=120_000)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def opened(browser, **options):
    """A tab with no cookies. `tab.refused` lists what the Content-Security-Policy stopped."""
    with browser.new_context(**{"viewport": DESKTOP} | options) as context:
        context.set_default_timeout(60_000)
        page = context.new_page()
        page.refused = []

        def heard(message):
            if "Content Security Policy" in message.text:
                page.refused.append(message.text)

        page.on("console", heard)
        yield page


# Playwright keeps an event loop running in this thread, so it must not outlast the module.
@pytest.fixture(scope="module")
def chromium():
    with launched() as browser:
        yield browser


@pytest.fixture
def tab(chromium):
    with opened(chromium) as page:
        yield page


def serious_findings(page):
    """What axe-core finds serious or critical on the page as it is now."""
    known = len(page.refused)
    report = needs.module("axe_playwright_python.sync_playwright").Axe().run(page).response
    # The policy also stops axe-core's own requests.
    del page.refused[known:]
    assert report["passes"]
    return [
        f"{finding['id']}: {node['html']}"
        for finding in report["violations"]
        if finding["impact"] in ("serious", "critical")
        for node in finding["nodes"]
    ]


def overflows(page):
    """Whether the page has to be scrolled sideways."""
    return page.evaluate("document.documentElement.scrollWidth > window.innerWidth")
