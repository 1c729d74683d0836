"""Checking a zip that somebody else has made."""

import lzma
import re
import stat
import zipfile
import zlib
from collections import Counter

from oai2lod.sources.filenames import of_member

# What `zipfile` raises on a file that is broken, encrypted or packed in a way that it lacks.
DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(EOFError, OSError, RuntimeError, ValueError, OverflowError),
)
_UNSAFE = re.compile(r"^/|^[A-Za-z]:|(?:^|/)\.\.(?:/|$)|[\x00-\x1f]")
# With the others, a little input can unpack to more than fits into memory in one step.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


def top_folder(archive: zipfile.ZipFile, marker: str) -> str:
    """Where the file `marker` is: at the top, or in the one folder that was zipped."""
    names = {of_member(info) for info in archive.infolist()}
    below = [name.removesuffix(marker) for name in names if name.partition("/")[2] == marker]
    return below[0] if len(below) == 1 and marker not in names else ""


def unsafe(archive: zipfile.ZipFile) -> list[str]:
    """What is wrong with its members, as far as can be told without unpacking them."""
    problems, names = [], Counter[str]()
    for info in archive.infolist():
        name = of_member(info)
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
