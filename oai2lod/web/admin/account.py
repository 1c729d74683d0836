"""Logging in and out, and one's own password and tokens."""

import math
import re

from starlette.exceptions import HTTPException
from starlette.responses import Response

from oai2lod.archive import users
from oai2lod.errors import ConfigError
from oai2lod.jobs.console import accounts
from oai2lod.web.admin.rendering import duration
from oai2lod.web.admin.visit import Visit

# A path below /admin with its query, and nothing that could lead out of it.
_DESTINATION = re.compile(r"(?!.*\.\.[/?])[a-z][\w/.-]*(\?[!-~]*)?", re.ASCII)
_LIFETIMES = {"30": "30 days", "365": "1 year", "0": "Never"}


def _onward(visit: Visit) -> Response:
    then = visit.given("then")
    return visit.go(then if _DESTINATION.fullmatch(then) else "")


def login_form(visit: Visit, problem: str = "", status: int = 200) -> Response:
    if visit.account and not problem:
        return _onward(visit)
    page = visit.page("login", status=status, problem=problem)
    return visit.with_session(page, visit.session)


def _new_session(visit: Visit, name: str, password: str) -> str | None:
    try:
        return accounts.log_in(visit.site.archive, name, password, visit.address)
    except accounts.Throttled as throttled:
        seconds = math.ceil(throttled.seconds)
        message = f"There were too many wrong passwords. Try again in {duration(seconds)}."
        raise HTTPException(429, message, {"Retry-After": str(seconds)}) from None


def log_in(visit: Visit) -> Response:
    if secret := _new_session(visit, visit.given("name"), visit.given("password")):
        return visit.with_session(_onward(visit), secret)
    return login_form(visit, "The name or the password is wrong.", 403)


def log_out(visit: Visit) -> Response:
    with visit.site.archive.writing() as transaction:
        accounts.log_out(transaction, visit.session)
    return visit.with_session(visit.go("login"), "")


def show(visit: Visit, problem: str = "", secret: str = "") -> Response:
    with visit.site.archive.reading() as connection:
        tokens = users.tokens(connection, visit.user.name).values()
        others = users.every(connection) if visit.user.is_manager else []
    return visit.page(
        "account",
        tokens=tokens,
        accounts=others,
        lifetimes=_LIFETIMES,
        shortest=accounts.SHORTEST_PASSWORD,
        longest_label=accounts.LONGEST_LABEL,
        problem=problem,
        secret=secret,
        status=400 if problem else 200,
    )


def _refused(visit: Visit, problem: object) -> Response:
    return show(visit, problem=f"Nothing was changed: {problem}.")


def change_password(visit: Visit) -> Response:
    name = visit.user.name
    if visit.given("new") != visit.given("again"):
        return _refused(visit, "the two new passwords differ")
    try:
        hashed = accounts.hashed(visit.given("new"))
    except ConfigError as error:
        return _refused(visit, error)
    # As a login, so that guessing is throttled here too.
    if not _new_session(visit, name, visit.given("password")):
        return _refused(visit, "the present password is wrong")
    with visit.site.archive.writing() as transaction:
        accounts.set_password(transaction, name, hashed)
        secret = users.issue(transaction, name, "", accounts.SESSION_LIFETIME)
    return visit.with_session(visit.go("account", changed="password"), secret)


def make_token(visit: Visit) -> Response:
    name, lifetime = visit.user.name, int(visit.choice("days", _LIFETIMES)) * 86400 or None
    try:
        with visit.site.archive.writing() as transaction:
            secret = accounts.make_token(transaction, name, visit.given("label"), lifetime)
    except ConfigError as error:
        return _refused(visit, error)
    return show(visit, secret=secret)


def revoke_token(visit: Visit) -> Response:
    name = visit.user.name
    try:
        with visit.site.archive.writing() as transaction:
            accounts.revoke_token(transaction, name, visit.given("label"))
    except ConfigError as error:
        return _refused(visit, error)
    return visit.go("account")
