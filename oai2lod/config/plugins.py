"""Other packages' classes: whether one can be used, and which release of it this is."""

import sys
from functools import cache
from hashlib import sha256
from importlib.metadata import packages_distributions, version
from pathlib import Path
from typing import Any

from oai2lod.config.settings import mistake

_distributions = cache(packages_distributions)


def is_foreign(thing: object) -> bool:
    """Whether its class is a plug-in's, whose results are checked before they are used."""
    return not type(thing).__module__.startswith("oai2lod.")


def check_class(found: Any, base: type, key: str) -> None:
    """Raises a mistake at `key` unless `found` is a complete subclass of `base`."""
    name = getattr(found, "__name__", repr(found))
    if not (isinstance(found, type) and issubclass(found, base)):
        raise mistake(f"{name} must be a subclass of oai2lod.{base.__name__}", key)
    if methods := sorted(getattr(found, "__abstractmethods__", ())):
        lacking = " and ".join(f"{method}()" for method in methods)
        raise mistake(f"{name} must define {lacking}", key)


@cache
def release(module: str) -> list[str]:
    """Changes when an installed module is edited, or its package is upgraded."""
    file = getattr(sys.modules.get(module), "__file__", None)
    code = Path(file).read_bytes() if file and Path(file).is_file() else b""
    packages = sorted(set(_distributions().get(module.partition(".")[0], ())))
    return [sha256(code).hexdigest(), *(f"{name} {version(name)}" for name in packages)]
