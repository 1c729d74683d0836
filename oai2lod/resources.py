"""Where the stylesheets and the vocabulary are."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel has them inside the package; a checkout has them beside it.
_ROOT = _PACKAGE if (_PACKAGE / "stylesheets").is_dir() else _PACKAGE.parent

STYLESHEETS = _ROOT / "stylesheets"
VOCAB = _ROOT / "vocab"


def built_in_files() -> list[Path]:
    """Without the hidden ones that a file manager leaves."""
    return sorted(file for folder in (STYLESHEETS, VOCAB) for file in folder.rglob("[!.]*.*"))
