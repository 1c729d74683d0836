"""The name of a file, the same on every system. It may become part of an identifier."""

import os
import unicodedata
import zipfile
from contextlib import suppress
from pathlib import PurePath

# What systems and office programs leave beside people's files.
_CLUTTER = (
    *(".", "__macosx", "icon\r"),
    *("~$", "thumbs.db", "desktop.ini", "$recycle.bin", "system volume information"),
)
_IS_UTF8 = 0x800


def normal(name: str) -> str:
    """Windows writes backslashes, and macOS takes accents apart."""
    return unicodedata.normalize("NFC", name.replace("\\", "/")).removeprefix("./")


def of_path(path: PurePath) -> str:
    """Bytes that are not UTF-8 are spelled out, so that two such names stay apart."""
    text = os.fsencode(path.as_posix()).decode(errors="backslashreplace")
    return unicodedata.normalize("NFC", text)


def of_member(info: zipfile.ZipInfo) -> str:
    name = info.orig_filename
    if not info.flag_bits & _IS_UTF8:
        # Many programs write UTF-8 without saying so.
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return normal(name)


def members(archive: zipfile.ZipFile) -> list[tuple[str, zipfile.ZipInfo]]:
    """The files in a zip, by name. A name may repeat."""
    named = ((of_member(info), info) for info in archive.infolist())
    return [(name, info) for name, info in named if name and not name.endswith("/")]


def is_clutter(name: str) -> bool:
    return any(part.startswith(_CLUTTER) and part != ".." for part in name.lower().split("/"))
