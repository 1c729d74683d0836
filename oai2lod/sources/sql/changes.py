"""Telling from ids and modified dates alone which rows must be read again.

Asking for rows newer than the last harvest would miss those imported with an old date, those of a
transaction that ended late, and changed children. So the rows are shared out among buckets, and a
bucket is read again whenever the digest of its ids, dates and children has changed.
"""

import hashlib
import zlib
from array import array
from base64 import b64decode, b64encode

BUCKETS = 16384


class Digests:
    def __init__(self) -> None:
        self._sums = array("Q", bytes(8 * BUCKETS))
        self._undated: set[int] = set()

    def add(self, id: str, content: bytes, is_dated: bool) -> None:
        # A sum does not depend on the order of the rows.
        digest = int.from_bytes(hashlib.blake2b(content, digest_size=8).digest())
        self._sums[bucket(id)] = (self._sums[bucket(id)] + digest) % 2**64
        if not is_dated:
            self._undated.add(bucket(id))

    def dump(self) -> str:
        return b64encode(zlib.compress(self._sums.tobytes())).decode()

    def changed_since(self, dumped: str) -> set[int]:
        before = array("Q", zlib.decompress(b64decode(dumped)))
        return self._undated | {n for n in range(BUCKETS) if self._sums[n] != before[n]}


def bucket(id: str) -> int:
    return zlib.crc32(id.encode()) % BUCKETS
