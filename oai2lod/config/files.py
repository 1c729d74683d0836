"""The files that a config names: where they are, and their text however an editor saved it."""

import codecs
import re
from pathlib import Path

from pydantic import ValidationInfo


def resolve_path(path: Path | str, info: ValidationInfo) -> Path:
    """Paths are relative to the config file, whose folder is the validation context's."""
    if re.search(r"[\x00-\x1f]", str(path)):
        # In "C:\temp\new.csv", TOML reads a tab and a line break.
        raise ValueError("write a path that has backslashes in 'single quotes'")
    folder: Path = (info.context or {}).get("folder", Path.cwd())
    path = Path(path)
    # `~old.csv` is a file, not the home of a user.
    return folder / (path.expanduser() if path.parts[:1] == ("~",) else path)


def watch(path: Path, info: ValidationInfo) -> None:
    """Note that the config depends on this file, so that a running server notices an edit."""
    (info.context or {}).get("files", set()).add(path)


def watched(path: str, info: ValidationInfo) -> Path:
    """The file that a setting names, resolved and watched."""
    file = resolve_path(path, info)
    watch(file, info)
    return file


def read_text(path: Path) -> str:
    """With line feeds, from UTF-8 or UTF-16. Raises ValueError."""
    try:
        content = path.read_bytes()
        is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = content.decode("utf-16" if is_wide else "utf-8-sig")
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from error
    except UnicodeDecodeError as error:
        line = len(re.findall(rb"\r\n?|\n", error.object[: error.start])) + 1
        raise ValueError(
            f"{path}, line {line}: this is not UTF-8; save the file as UTF-8"
        ) from error
    if "\0" in text:
        raise ValueError(f"{path} is not a text file; save it as UTF-8")
    return re.sub(r"\r\n?", "\n", text)
