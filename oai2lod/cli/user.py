"""The `user` commands, and the process that works for the console."""

import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from oai2lod.cli.options import DEFAULT_CONFIG, ConfigOption, JsonOption, duration
from oai2lod.cli.output import say, say_json, warn
from oai2lod.errors import ConfigError

if TYPE_CHECKING:
    from oai2lod.archive.database import Archive
    from oai2lod.archive.users import User
    from oai2lod.project import Project

Name = Annotated[str, typer.Argument(metavar="NAME", help="The name to log in with.")]
Label = Annotated[str, typer.Argument(metavar="LABEL", help="What the token is for.")]
Manager = Annotated[bool, typer.Option("--manager", help="Sees and does everything.")]
Sources = Annotated[
    list[str] | None,
    typer.Option("--source", metavar="SOURCE", help="A provider's source. May be repeated."),
]

_LONGEST_LIFETIME = 3650 * 86400

commands = typer.Typer(
    no_args_is_help=True, rich_markup_mode=None, help="Look after the accounts of the console."
)


def register(app: typer.Typer) -> None:
    app.add_typer(commands, name="user")
    app.command("console-job", hidden=True)(console_job)


@contextmanager
def _opened(config: Path) -> Iterator[tuple["Project", "Archive"]]:
    from oai2lod.jobs.session import opened
    from oai2lod.project import Project

    project = Project.load(config)
    with closing(opened(project)) as archive:
        yield project, archive


def _user(project: "Project", name: str, manager: bool, sources: list[str] | None) -> "User":
    from oai2lod.archive.users import User
    from oai2lod.jobs.console.accounts import folded

    if manager and sources:
        raise ConfigError("a manager sees every source; give either --manager or --source")
    return User(folded(name), not sources, project.chosen(sources) if sources else [])


def _new_password() -> str:
    """Its hash. It is never an argument, which other users of the machine could read."""
    from oai2lod.jobs.console.accounts import hashed

    if sys.stdin is not None and sys.stdin.isatty():
        return hashed(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    try:
        line = sys.stdin.buffer.readline().decode("utf-8-sig") if sys.stdin else ""
    except UnicodeDecodeError:
        raise ConfigError("the password on standard input is not UTF-8") from None
    if not line:
        raise ConfigError("there is no terminal to ask in; give the password on standard input")
    return hashed(line.rstrip("\r\n"))


@commands.command()
def add(
    name: Name,
    manager: Manager = False,
    sources: Sources = None,
    config: ConfigOption = DEFAULT_CONFIG,
) -> None:
    """Add a manager, or with --source a provider.

    The password is asked for, or read from standard input.
    """
    from oai2lod.jobs.console import accounts

    with _opened(config) as (project, archive):
        user = _user(project, name, manager, sources)
        with archive.reading() as connection:
            accounts.check_new(connection, user.name)
        password = _new_password()
        with archive.writing() as transaction:
            accounts.add(transaction, user, password)
    say(f"Added {user.name}, {user.role}. The console is at {project.bases()[0]}admin")


@commands.command("list")
def list_users(as_json: JsonOption = False, config: ConfigOption = DEFAULT_CONFIG) -> None:
    """List the accounts and their tokens."""
    from oai2lod.archive import users
    from oai2lod.formats.envelope import datestamp

    with _opened(config) as (_, archive), archive.reading() as connection:
        found = {
            user.name: (user, users.tokens(connection, user.name).values())
            for user in users.every(connection)
        }
    report = []
    for user, tokens in found.values():
        listed = [
            {"label": label, "issued": datestamp(issued), "expires": ends and datestamp(ends)}
            for label, issued, ends in tokens
        ]
        role = "manager" if user.is_manager else "provider"
        report.append({"name": user.name, "role": role, "sources": user.sources, "tokens": listed})
        if not as_json:
            say(f"{user.name}: {user.role}")
            for token in listed:
                until = f" until {token['expires']}" if token["expires"] else ""
                say(f"  token {token['label']}, from {token['issued']}{until}")
    if as_json:
        say_json(report)
    elif not found:
        warn("There is no account, so the console is off. `oai2lod user add NAME` turns it on.")


@commands.command()
def role(
    name: Name,
    manager: Manager = False,
    sources: Sources = None,
    config: ConfigOption = DEFAULT_CONFIG,
) -> None:
    """Make an account a manager, or the provider of these sources."""
    from oai2lod.jobs.console import accounts

    if not (manager or sources):
        raise ConfigError("give --manager, or --source for each of a provider's sources")
    with _opened(config) as (project, archive), archive.writing() as transaction:
        user = _user(project, accounts.known(transaction.connection, name).name, manager, sources)
        accounts.set_role(transaction, user)
    say(f"{user.name}: {user.role}")


@commands.command()
def password(name: Name, config: ConfigOption = DEFAULT_CONFIG) -> None:
    """Change a password. This ends its sessions, and lifts a lock-out."""
    from oai2lod.jobs.console import accounts

    with _opened(config) as (_, archive):
        with archive.reading() as connection:
            name = accounts.known(connection, name).name
        new = _new_password()
        with archive.writing() as transaction:
            accounts.set_password(transaction, name, new)
    say(f"Changed the password of {name}.")


@commands.command()
def remove(name: Name, config: ConfigOption = DEFAULT_CONFIG) -> None:
    """Remove an account, with its sessions and tokens."""
    from oai2lod.archive import users
    from oai2lod.jobs.console import accounts

    with _opened(config) as (_, archive), archive.writing() as transaction:
        name = accounts.known(transaction.connection, name).name
        accounts.remove(transaction, name)
        was_last = not users.exist(transaction.connection)
    say(f"Removed {name}.{' That was the last account, so the console is off.' * was_last}")


@commands.command()
def token(
    name: Name,
    label: Label = "script",
    expires: Annotated[
        str | None, typer.Option(metavar="TIME", help='After a time such as "90d".')
    ] = None,
    config: ConfigOption = DEFAULT_CONFIG,
) -> None:
    """Print a new token, with which a script acts as this user."""
    from oai2lod.jobs.console import accounts

    lifetime = None if expires is None else duration("--expires", expires)
    if lifetime is not None and not 0 < lifetime <= _LONGEST_LIFETIME:
        raise ConfigError("--expires: give up to ten years, or leave it out for a token that lasts")
    with _opened(config) as (_, archive), archive.writing() as transaction:
        name = accounts.known(transaction.connection, name).name
        secret = accounts.make_token(transaction, name, label, lifetime)
    say(secret)
    warn("It is not shown again. Send it as the header `Authorization: Bearer TOKEN`.")


@commands.command()
def revoke(name: Name, label: Label, config: ConfigOption = DEFAULT_CONFIG) -> None:
    """Revoke a token."""
    from oai2lod.jobs.console import accounts

    with _opened(config) as (_, archive), archive.writing() as transaction:
        accounts.revoke_token(transaction, accounts.known(transaction.connection, name).name, label)
    say(f"Revoked {label}.")


def console_job(numbers: list[int], config: ConfigOption = DEFAULT_CONFIG) -> None:
    """Do what was asked for in the console."""
    from oai2lod.cli.progress import Terminal
    from oai2lod.jobs.console.actions import perform
    from oai2lod.project import Project

    perform(Project.load(config), numbers, Terminal(as_json=False))
