"""The names in a zip that somebody else has made."""

import lzma
import re
import stat
import unicodedata
import zipfile
import zlib
from collections import Counter
from contextlib import suppress

# What `zipfile` raises on a file that is broken, encrypted or packed in a way that it lacks.
DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(EOFError, OSError, RuntimeError, ValueError, OverflowError),
)
_UNSAFE = re.compile(r"^/|^[A-Za-z]:|(?:^|/)\.\.(?:/|$)|[\x00-\x1f]")
_IS_UTF8 = 0x800
# With the others, a little input can unpack to more than fits into memory in one step.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


def normal(name: str) -> str:
    """Windows writes backslashes, and macOS takes accents apart."""
    return unicodedata.normalize("NFC", name.replace("\\", "/")).removeprefix("./")


def name_of(info: zipfile.ZipInfo) -> str:
    name = info.orig_filename
    if not info.flag_bits & _IS_UTF8:
        # Many programs write UTF-8 without saying so.
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return normal(name)


def top_folder(archive: zipfile.ZipFile, marker: str) -> str:
    """Where the file `marker` is: at the top, or in the one folder that was zipped."""
    names = {name_of(info) for info in archive.infolist()}
    below = [name.removesuffix(marker) for name in names if name.partition("/")[2] == marker]
    return below[0] if len(below) == 1 and marker not in names else ""


def unsafe(archive: zipfile.ZipFile) -> list[str]:
    """What is wrong with its members, as far as can be told without unpacking them."""
    problems, names = [], Counter[str]()
    for info in archive.infolist():
        name = name_of(info)
        names[name] += 1
        if _UNSAFE.search(name):
            problems.append(f'"{name}" is an unsafe path')
        elif stat.S_ISLNK(info.external_attr >> 16):
            problems.append(f"{name} is a symbolic link")
        elif info.flag_bits & 1:
            problems.append(f"{name} is encrypted")
        elif info.compress_type not in _METHODS:
            problems.append(f"{name} is not packed with Deflate, the usual method")
    return problems + [f"{name} is in the zip {n} times" for name, n in names.items() if n > 1]
