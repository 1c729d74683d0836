"""Login, harvest, review and rollback in a real browser, with real job processes."""

import pytest

from tests.support.browser import PHONE, chromium, opened, overflows, serious_findings  # noqa: F401
from tests.support.site import Site
from tests.web.admin.office import (
    HERRING,
    PASSWORD,
    RYE,
    RYE_PERHAPS,
    inbox,
    linking,
    table,
    user,
    write,
)

SAME = "SELECT * { ?a <http://www.w3.org/2002/07/owl#sameAs> ?b }"
PLAIN_PHONE = {"viewport": PHONE, "java_script_enabled": False, "color_scheme": "dark"}


@pytest.mark.parametrize(
    ("prefix", "options"), [("", {}), ("lod/", PLAIN_PHONE)], ids=["desktop", "prefix-phone-no-js"]
)
def test_a_manager_logs_in_harvests_reviews_and_rolls_back(
    tmp_path,
    chromium,  # noqa: F811
    prefix,
    options,
):
    site = Site(tmp_path, "")
    config = table("maps") + table("coins") + inbox(tmp_path, "inbox") + linking("maps", "coins")
    site.configure(f'[server]\nbase_url = "{site.base}{prefix}"\n{config}')
    write(site, "maps", {1: HERRING, 2: RYE})
    write(site, "coins", {1: HERRING, 2: RYE_PERHAPS, "": RYE})
    site.harvest("maps")
    user(site, "add", "maria")

    with site.serving() as web, opened(chromium, **options) as tab:

        def look(text):
            """Wait for a text, as the page reloads by itself, and check what is then shown."""
            tab.get_by_text(text).first.wait_for()
            tab.wait_for_load_state()
            assert tab.url.startswith(f"{site.base}{prefix}admin")
            assert not overflows(tab)
            # axe-core is a script.
            assert options or serious_findings(tab) == []

        def follow(name, text):
            tab.get_by_role("link", name=name).first.click()
            look(text)

        def press(name):
            tab.get_by_role("button", name=name).first.press("Enter")

        def wait_until_complete():
            tab.locator("h1 + .is-complete").wait_for()

        tab.goto(f"{site.base}{prefix}admin")
        look("Log in to the console")
        tab.locator("[name=name]:focus").press_sequentially("maria")
        tab.keyboard.press("Tab")
        tab.keyboard.type(f"{PASSWORD}\n")
        look("not harvested")
        follow("Quality of maps", "What would help most")
        follow("Sources", "Harvest now")

        press("Harvest now: coins")
        wait_until_complete()
        look("Harvest for coins")
        harvest = tab.url
        assert len(web.select(SAME)) == 2

        follow("Links", "to review")
        follow("1 to review", "Swedish")
        press("Accept")
        tab.get_by_role("link", name="Accepted 1").wait_for()
        tab.get_by_text("being saved").wait_for(state="detached")
        look("Nothing is left to review")
        assert len(web.select(SAME)) == 4
        follow("Accepted 1", "Undo")

        tab.goto(harvest)
        follow("Items that it changed", "Changed by run")
        follow(HERRING[0], "Version 1")
        tab.goto(harvest)
        follow("Roll back…", "2 items will be as before")
        press("Roll back")
        wait_until_complete()
        look("It undoes run 2")
        assert web.select(SAME) == []

        follow("Runs", "Rollback 3")
        follow("Events", "takes back run 2")
        follow("Account of maria", "Tokens for scripts")
        tab.goto(f"{site.base}{prefix}admin/sources/inbox")
        look("Upload a package")
        tab.goto(f"{site.base}{prefix}admin/sources/coins/set-aside")
        look("it has no id")
        # A report that has been seen is worked out anew once the data has changed.
        for records, works in ((2, {1: RYE}), (1, None)):
            tab.goto(f"{site.base}{prefix}admin/quality?set=maps")
            tab.locator(".figures dd").first.get_by_text(str(records), exact=True).wait_for()
            if works:
                write(site, "maps", works)
                site.harvest("maps", "--allow-deletions")
        press("Log out")
        look("Log in to the console")
        assert tab.refused == []
