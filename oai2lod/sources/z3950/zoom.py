"""The part of libyaz's ZOOM interface that searching and fetching need."""

import ctypes
import ctypes.util
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from ctypes import POINTER, byref, c_char_p, c_int, c_size_t, c_void_p
from functools import cache
from itertools import chain, takewhile
from typing import Any, NamedTuple

from oai2lod.errors import SourceError

_FILES = ("libyaz.so.5", "libyaz.5.dylib", "/opt/homebrew/lib/libyaz.dylib")
# To be searched for. Windows looks along the PATH only then, and has the version in the name.
_NAMES = ("yaz", "yaz5")
_FORM_OPTIONS = (b"preferredRecordSyntax", b"elementSetName")
_EXPLAINED = (c_void_p, POINTER(c_char_p), POINTER(c_char_p), POINTER(c_char_p))
# Each function's result, then its arguments.
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "connection_create": (c_void_p, c_void_p),
    "connection_option_set": (None, c_void_p, c_char_p, c_char_p),
    "connection_connect": (None, c_void_p, c_char_p, c_int),
    "connection_error_x": (c_int, *_EXPLAINED),
    "connection_search_pqf": (c_void_p, c_void_p, c_char_p),
    "connection_destroy": (None, c_void_p),
    "query_create": (c_void_p,),
    "query_prefix": (c_int, c_void_p, c_char_p),
    "query_destroy": (None, c_void_p),
    "resultset_option_set": (None, c_void_p, c_char_p, c_char_p),
    "resultset_size": (c_size_t, c_void_p),
    "resultset_records": (None, c_void_p, POINTER(c_void_p), c_size_t, c_size_t),
    "resultset_cache_reset": (None, c_void_p),
    "resultset_destroy": (None, c_void_p),
    "record_error": (c_int, *_EXPLAINED),
    "record_get": (c_void_p, c_void_p, c_char_p, POINTER(c_int)),
}
# libyaz's own codes for a connection that failed, was garbled, was lost or timed out, and Bib-1's
# for a temporary fault, a result set that is dropped or in use, and a locked database.
_PASSING = frozenset({10000, 10003, 10004, 10007, 2, 27, 28, 29, 30})


class Diagnostic(Exception):
    """What the server, or libyaz, says went wrong."""

    def __init__(self, code: int, message: str) -> None:
        super().__init__(message)
        self.code = code
        self.may_pass = code in _PASSING


class Form(NamedTuple):
    syntax: str
    element_set: str


class Retrieved(NamedTuple):
    syntax: str
    data: bytes


@cache
def library() -> ctypes.CDLL:
    for name in filter(None, chain(_FILES, map(ctypes.util.find_library, _NAMES))):
        try:
            yaz = ctypes.CDLL(name)
        except OSError:
            continue
        for short, (result, *arguments) in _SIGNATURES.items():
            function = getattr(yaz, f"ZOOM_{short}")
            function.restype, function.argtypes = result, arguments
        return yaz
    raise SourceError(
        "Z39.50 needs the library libyaz, which is not installed. Install it with "
        "`apt install libyaz5` (Debian, Ubuntu), `dnf install libyaz` (Fedora), `brew install yaz` "
        "(macOS), or Index Data's YAZ installer, with its bin folder on the PATH (Windows)"
    )


def is_query(text: str) -> bool:
    """Whether this is Prefix Query Format."""
    yaz = library()
    query = yaz.ZOOM_query_create()
    try:
        return bool(yaz.ZOOM_query_prefix(query, text.encode()) == 0)
    finally:
        yaz.ZOOM_query_destroy(query)


def _diagnostic(explain: Any, subject: int) -> Diagnostic | None:
    message, detail = c_char_p(), c_char_p()
    if code := explain(subject, byref(message), byref(detail), byref(c_char_p())):
        words = [part.value.decode(errors="replace") for part in (message, detail) if part.value]
        return Diagnostic(code, ": ".join(words) + (f" (diagnostic {code})" * (code < 10000)))
    return None


class Results:
    """One search, on a connection of its own. Every method raises Diagnostic."""

    def __init__(self) -> None:
        self._yaz = library()
        self._connection = self._yaz.ZOOM_connection_create(None)
        self._results = None
        self.size = 0

    def search(self, address: str, query: str, options: Mapping[str, str]) -> None:
        for name, value in options.items():
            self._yaz.ZOOM_connection_option_set(self._connection, name.encode(), value.encode())
        self._yaz.ZOOM_connection_connect(self._connection, address.encode(), 0)
        self._check()
        self._results = self._yaz.ZOOM_connection_search_pqf(self._connection, query.encode())
        self._check()
        self.size = self._yaz.ZOOM_resultset_size(self._results)

    def fetch(self, start: int, count: int, form: Form) -> list[Retrieved | Diagnostic]:
        """Up to `count` records from position `start`, counted from 0."""
        for option, value in zip(_FORM_OPTIONS, form, strict=True):
            self._yaz.ZOOM_resultset_option_set(self._results, option, value.encode())
        handles = (c_void_p * count)()
        self._yaz.ZOOM_resultset_records(self._results, handles, start, count)
        try:
            self._check()
            return [self._record(handle) for handle in takewhile(bool, handles)]
        finally:
            # Or else a later fetch would be answered from what this one got.
            self._yaz.ZOOM_resultset_cache_reset(self._results)

    def close(self) -> None:
        self._yaz.ZOOM_resultset_destroy(self._results)
        self._yaz.ZOOM_connection_destroy(self._connection)

    def _record(self, handle: int) -> Retrieved | Diagnostic:
        if diagnostic := _diagnostic(self._yaz.ZOOM_record_error, handle):
            return diagnostic
        return Retrieved(self._get(handle, b"syntax").decode(), self._get(handle, b"raw"))

    def _get(self, handle: int, form: bytes) -> bytes:
        length = c_int()
        address = self._yaz.ZOOM_record_get(handle, form, byref(length))
        # A structured record, such as GRS-1, has no length.
        return ctypes.string_at(address, length.value) if address and length.value > 0 else b""

    def _check(self) -> None:
        if diagnostic := _diagnostic(self._yaz.ZOOM_connection_error_x, self._connection):
            raise diagnostic


@contextmanager
def search(address: str, query: str, options: Mapping[str, str]) -> Iterator[Results]:
    with closing(Results()) as results:
        results.search(address, query, options)
        yield results
