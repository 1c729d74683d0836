"""What some tests need from outside the checkout. Without it they skip, but in CI they fail."""

import importlib
import os
import shutil
import socket
import sys
from functools import cache
from pathlib import Path

import pytest
from lxml import etree

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"


def missing(what):
    if os.environ.get("CI"):
        pytest.fail(f"CI must provide {what}")
    pytest.skip(f"needs {what}")


def shared(path):
    """A file or folder of the shared data, tools and schemas beside the checkout."""
    if not (SHARED / path).exists():
        missing(f"../shared/{path}")
    return SHARED / path


def program(name, package):
    found = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    if not found:
        missing(f"{name}, from Debian's {package}")
    return found


def script(name):
    """The program that the Python package of this name installs."""
    found = shutil.which(name, path=Path(sys.executable).parent)
    if not found:
        missing(f"the Python package {name}")
    return found


def posix():
    """For signals, users and limits. No CI could provide them on Windows, so it always skips."""
    if os.name != "posix":
        pytest.skip("needs a POSIX system")


def module(name):
    try:
        return importlib.import_module(name)
    except ImportError:
        missing(f"the Python package {name}")


@cache
def schema(path):
    """An XML schema of ../shared/schemas. conftest.py names the catalog that keeps it offline."""
    return etree.XMLSchema(etree.parse(shared(f"schemas/{path}")))


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]
