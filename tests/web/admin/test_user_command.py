import io
import sys
from unittest.mock import patch

import pytest

from tests.web.admin.office import PASSWORD, table, user, with_manager


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    site = with_manager(tmp_path_factory.mktemp("site"), table("maps") + table("coins"))
    user(site, "token", "maria", "nightly")
    return site


def test_accounts_are_added_changed_listed_and_removed(site):
    def listed():
        return {u["name"]: (u["role"], u["sources"]) for u in user(site, "list", "--json").json()}

    assert f"{site.base}admin" in user(site, "add", " Åsa", "--source", "maps").out
    assert listed() == {"maria": ("manager", []), "åsa": ("provider", ["maps"])}
    user(site, "role", "ÅSA", "--source", "coins", "--source", "maps")
    assert "åsa: provider of coins, maps" in user(site, "list").out
    user(site, "role", "åsa", "--manager")
    assert listed()["åsa"] == ("manager", [])
    user(site, "remove", "åsa")
    assert list(listed()) == ["maria"]


def test_neither_a_password_nor_a_token_is_stored(site):
    token = user(site, "token", "maria", "weekly", "--expires", "2w").out.strip()
    stored = b"".join(path.read_bytes() for path in site.folder.glob("data/archive.sqlite*"))
    assert b"$argon2id$" in stored
    assert PASSWORD.encode() not in stored
    assert token.encode() not in stored
    shown = user(site, "list").out
    assert "token weekly" in shown
    assert token not in shown


def test_a_terminal_is_asked_twice_without_echo(site):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    with patch.object(sys, "stdin", Terminal()), patch("getpass.getpass") as ask:
        ask.side_effect = ["a slip of the hand", PASSWORD, PASSWORD, PASSWORD]
        site.run("user", "password", "maria")
    assert ask.call_count == 4


@pytest.mark.parametrize(
    ("arguments", "typed", "message"),
    [
        (["add", "Maria"], PASSWORD, 'an account "maria" already'),
        (["add", "two words"], PASSWORD, "no spaces"),
        (["add", "new"], "short\n", "8 characters at least"),
        (["add", "new"], "", "on standard input"),
        (["add", "new"], "with a\ttab in it", "cannot be typed"),
        (["add", "new", "--source", "mapps"], PASSWORD, 'did you mean "maps"?'),
        (["add", "new", "--source", "maps", "--manager"], PASSWORD, "either --manager or"),
        (["role", "maria"], "", "give --manager"),
        (["password", "mario"], PASSWORD, 'did you mean "maria"?'),
        (["remove", "nobody"], "", 'no account "nobody"'),
        (["token", "maria", "nightly"], "", "already"),
        (["token", "maria", " "], "", "a token's label"),
        (["token", "maria", "x", "--expires", "soon"], "", "--expires"),
        (["token", "maria", "x", "--expires", "0s"], "", "--expires"),
        (["revoke", "maria", "nighty"], "", 'did you mean "nightly"?'),
    ],
)
def test_a_mistake_is_explained_and_changes_nothing(site, arguments, typed, message):
    before = user(site, "list").out
    assert message in user(site, *arguments, typed=typed, status=2).err
    assert user(site, "list").out == before
