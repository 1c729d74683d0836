"""Settings for a process that does nothing but serve."""

import ctypes
import gc
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from oai2lod.archive.sqlite import limit_caches
from oai2lod.processes import limit_heaps

_TRIM_EVERY = 2


def tune_for_serving() -> None:
    # By default glibc keeps a heap for each thread, and in each what the largest answer took.
    limit_heaps(count=1, largest_block=4 * 2**20, most_unused=8 * 2**20)
    with suppress(AttributeError, OSError, TypeError):
        trim = ctypes.CDLL(None).malloc_trim
        threading.Thread(target=_give_back, args=[trim], daemon=True).start()
    limit_caches(3 * 2**20)
    # A page waits for Python's lock after each look-up, this long if a search holds it.
    sys.setswitchinterval(0.0005)
    # Or every full collection would go through all the modules, and hold up each request.
    gc.freeze()


def _give_back(trim: Callable[[int], int]) -> None:
    """Unasked, glibc returns only what is free at the very end of the heap."""
    while True:
        time.sleep(_TRIM_EVERY)
        trim(0)
