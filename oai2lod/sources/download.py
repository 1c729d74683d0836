"""Fetching a file that is republished from time to time, only when it has changed."""

from pathlib import Path
from typing import NamedTuple

from oai2lod.errors import SourceError
from oai2lod.fetch import Client, HttpSettings, Response, Retry, public_url
from oai2lod.sources.base import Reading


class Fetched(NamedTuple):
    # For messages.
    name: str
    # The headers that ask whether it has changed since.
    validators: dict[str, str]


def download(
    settings: HttpSettings, url: str, validators: dict[str, str], copy: Path, reading: Reading
) -> Fetched | None:
    """Saves the file as `copy`, or gives None if it is unchanged. Raises SourceError."""
    with Client(settings, reading.admin_email, reading.notes, reading.stopped) as client:
        response = client.download(url, copy, headers=validators, judge=_is_a_file)
    name = public_url(url).partition("?")[0]
    if response.status == 304 and validators:
        return None
    if response.status not in (200, 203):
        raise SourceError(f"{name} answered with status {response.status}, and not a whole file")
    found = {"If-None-Match": response.headers.get("ETag", "")}
    # A file served in the second in which it was written may change again under the same date.
    if response.headers.get("Last-Modified") != response.headers.get("Date"):
        found["If-Modified-Since"] = response.headers.get("Last-Modified", "")
    return Fetched(name, {header: value for header, value in found.items() if value})


def _is_a_file(response: Response) -> None:
    opening = response.body[:200].lstrip(b"\xef\xbb\xbf \t\r\n").lower()
    # A value in the file may hold HTML, so only the very start counts.
    if opening.startswith((b"<!doctype html", b"<html")):
        hint = "`url` should be the address of the file itself"
        raise Retry("the reply is a web page", hint, suspicious=True)
