"""A provider sees only their own sources. Everything of the others has FOREIGN in it."""

import pytest
from lxml import etree

from oai2lod.web.admin.pages import PAGES
from tests.web.admin.office import (
    HERRING,
    HOSTILE,
    RYE,
    RYE_PERHAPS,
    Browser,
    inbox,
    item,
    linking,
    package,
    parse,
    table,
    user,
    with_manager,
    write,
)

FOREIGN = "zanzibar"
OURS, THEIRS, PUBLIC = item("maps", 1), item(FOREIGN, 1), item("open", 1)


@pytest.fixture(scope="module")
def site(tmp_path_factory, in_process):
    folder = tmp_path_factory.mktemp("site")
    site = with_manager(
        folder,
        table("maps")
        + table("coins")
        + table(FOREIGN)
        + table("open", "publish_native = true")
        + inbox(folder, f"{FOREIGN}-inbox")
        + linking("maps", "coins")
        + linking("maps", FOREIGN)
        + linking(FOREIGN, "coins")
        + '[sets.all]\nwhere = { field = "dc:title", exists = true }\n',
    )
    write(site, "maps", {1: HERRING, 2: RYE, 3: (HOSTILE,) * 3, "": (HOSTILE,) * 3}, HOSTILE)
    write(site, "coins", {1: HERRING, 2: RYE_PERHAPS}, HOSTILE)
    write(site, FOREIGN, {1: HERRING, 2: RYE_PERHAPS, "": RYE}, FOREIGN)
    write(site, "open", {1: HERRING})
    user(site, "add", "pia", "--source", "maps", "--source", "coins")
    user(site, "add", f"{FOREIGN}-provider", "--source", FOREIGN)
    site.harvest()
    with site.serving():
        site.manager, site.provider = (Browser(site.base).log_in(n) for n in ("maria", "pia"))
        site.script = Browser(site.base, user(site, "token", "pia").out.strip())
        manager = site.manager
        site.linksets = {(e["source"], e["target"]): e["id"] for e in manager.json("links")}
        pair = {"source": item("maps", 2), "target": item(FOREIGN, 2), "decision": "accept"}
        path = f"links/{site.linksets['maps', FOREIGN]}"
        site.actions = [
            manager.outcome(manager.post(path, {"Accept": "application/json"}, **pair)),
            manager.outcome(manager.post(f"sources/{FOREIGN}/harvest")),
            manager.outcome(manager.post("sources/open/harvest")),
        ]
        assert {action["state"] for action in site.actions} == {"complete"}
        yield site


def foreign_requests(site):
    """For each route, the paths and fields by which it could be asked for what is another's."""
    source, of_item = f"sources/{FOREIGN}", {"id": THEIRS}
    run = site.manager.json("runs", source=FOREIGN)["runs"][-1]["run"]
    far, near = (f"links/{site.linksets[e]}" for e in (("maps", FOREIGN), (FOREIGN, "coins")))
    own = f"links/{site.linksets['maps', 'coins']}"
    pair = {"source": OURS, "target": THEIRS, "decision": "reject"}
    specs = (FOREIGN, "all", "")
    return {
        "GET sources/{source}": [(source, {})],
        "POST sources/{source}/harvest": [(f"{source}/harvest", {})],
        "POST sources/{source}/upload": [(f"{source}-inbox/upload", {})],
        "GET sources/{source}/items": [(f"{source}/items", {})],
        "GET sources/{source}/set-aside": [(f"{source}/set-aside", {})],
        "GET sources/{source}/set-aside/{number}": [(f"{source}/set-aside/0", {})],
        "GET sources/{source}/places": [(f"{source}/places", {})],
        "GET quality": [("quality", {"set": spec}) for spec in specs],
        "GET quality/records": [
            ("quality/records", {"set": spec, "number": "field:dc:title"}) for spec in specs
        ],
        "GET runs": [("runs", {"source": FOREIGN})],
        "GET runs/{run}": [(f"runs/{run}", {})],
        "GET runs/{run}/rollback": [(f"runs/{run}/rollback", {})],
        "POST runs/{run}/rollback": [(f"runs/{run}/rollback", {})],
        "GET actions/{action}": [(f"actions/{each['action']}", {}) for each in site.actions],
        "GET item": [("item", of_item), ("item", {"id": f"{site.base}page/item/{THEIRS}"})],
        "GET item/native": [("item/native", of_item | {"number": 1})],
        "GET item/premis": [("item/premis", of_item)],
        "GET links/{linkset}": [(far, {}), (near, {})],
        "POST links/{linkset}": [
            (far, pair),
            (own, pair),
            (near, pair | {"source": THEIRS, "target": item("coins", 1)}),
        ],
    }


# These take nothing that names a source. The crawl shows that they tell of none but one's own.
WITHOUT_SUBJECT = {
    *("GET ", "GET console.css", "GET events", "GET links", "GET login", "POST login"),
    *("POST logout", "GET account", "POST account/password", "POST account/token"),
    "POST account/revoke",
}


def test_every_route_refuses_what_is_anothers_as_if_it_did_not_exist(site):
    asked = foreign_requests(site)
    assert asked.keys() | WITHOUT_SUBJECT == {f"{page.method} {page.path}" for page in PAGES}
    before = site.manager.json("runs"), site.manager.json("events")
    for route, requests in asked.items():
        for path, fields in requests:
            for client in (site.provider, site.script):
                if route.startswith("GET"):
                    response = client.get(path, **fields)
                    assert site.manager.get(path, **fields).status_code in (200, 409), path
                else:
                    files = {"package": ("a.zip", package(site))} if "upload" in path else None
                    response = client.post(path, files=files, **fields)
                assert response.status_code == 404, (path, fields)
                assert FOREIGN not in response.text.lower()
    assert (site.manager.json("runs"), site.manager.json("events")) == before


@pytest.fixture(scope="module")
def crawled(site):
    return site.provider.crawl()


def test_no_page_that_a_provider_reaches_tells_of_another_source(site, crawled):
    assert [address for address, page in crawled.items() if FOREIGN in page.text.lower()] == []
    assert {page.status_code for page in crawled.values()} <= {200, 409}
    for part in ("links/", "item?", "item/native", "premis", "rollback", "set-aside/0", "records"):
        assert any(part in address for address in crawled), part
    # The same pages do tell a manager.
    for path in ("", "runs", "events", "links", "account", f"item?id={item('maps', 2)}"):
        assert FOREIGN in site.manager.get(path).text


def test_a_provider_learns_of_a_decision_on_their_item_but_not_of_its_far_side(site):
    (event,) = site.provider.json("events")["events"]
    assert (event["user"], event["detail"]) == ("maria", "accepted a link")


def test_a_parameter_cannot_bring_in_another_source(site):
    run = site.manager.json("runs", source=FOREIGN)["runs"][-1]["run"]
    assert site.manager.json(f"sources/{FOREIGN}/items", run=run)["items"]
    assert site.provider.json("sources/maps/items", run=run)["items"] == []
    number = {"number": f"in:{FOREIGN}:field:dc:title"}
    assert site.manager.json("quality/records", set="all", **number)["items"]
    assert site.provider.json("quality/records", set="maps", **number)["items"] == []


def test_harvested_markup_stays_text_in_every_page(crawled):
    pages = [p for p in crawled.values() if p.headers["Content-Type"].startswith("text/html")]
    for page in pages:
        etree.fromstring(page.content)
        assert not parse(page).xpath("//script | //img[@src='x']"), page.url
    showing = {p.url.split("/admin/")[1] for p in pages if "<script>" in parse(p).text_content()}
    for part in ("links/", "item?", "quality?", "/items", "set-aside", "places"):
        assert any(part in address for address in showing), part
    downloads = [page for address, page in crawled.items() if "item/native" in address]
    assert all(page.headers["Content-Disposition"].startswith("attachment") for page in downloads)


def test_history_and_native_records_need_a_login_unless_the_source_publishes_them(site):
    stranger = Browser(site.base)
    for path in ("item", "item/native", "item/premis"):
        assert stranger.get(path, id=PUBLIC, number=1).status_code == 200
        for identifier in (OURS, "no such item"):
            assert stranger.get(path, id=identifier, number=1).status_code == 303
    assert HERRING[0] in stranger.get("item/native", id=PUBLIC, number=1).text


def test_a_public_history_names_nobody(site):
    write(site, "open", {1: RYE})
    site.manager.outcome(site.manager.post("sources/open/harvest"))
    for path in ("item", "item/premis"):
        assert "maria" in site.manager.get(path, id=PUBLIC).text
        for client in (Browser(site.base), site.provider):
            assert "maria" not in client.get(path, id=PUBLIC).text


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("runs/99999999999999999999", 404),
        ("runs/x", 404),
        ("runs?before=-1", 400),
        ("sources/maps/set-aside/7", 404),
        ("sources/maps/set-aside?skip=999", 200),
        ("sources/maps/items?after=1&paused=1&self=1&path=x", 200),
        ("sources/maps/harvest", 405),
        ("quality?set=maps:none", 404),
        ("quality/records?set=maps&number=%00", 409),
        ("item?id=%ff%00", 404),
        (f"item/native?id={OURS}&number=9", 404),
        (f"item/premis?id={OURS}&output=pdf", 400),
    ],
)
def test_an_odd_request_gets_a_page_that_explains(site, path, status):
    response = site.provider.get(path)
    assert response.status_code == status
    assert parse(response).xpath("//h1")
