"""How an item of a package is stored: its mapped and native records, and where they came from."""

import re
from typing import NamedTuple

from oai2lod.record import Native

FORMAT = "package"
_HEAD = re.compile(rb'<delivery package="([^"]*)" xslt="([0-9a-f]{64})">\n<mapped bytes="(\d+)">\n')
_BETWEEN, _END = b"\n</mapped>\n<native>\n", b"\n</native>\n</delivery>"


class Delivery(NamedTuple):
    # `provider:collection:package`
    package: str
    # The digest of the stylesheet that the provider made `mapped` with.
    xslt: str
    mapped: bytes
    native: bytes

    def payload(self) -> bytes:
        """In no namespace, so that it changes the meaning of neither record."""
        head = f'<delivery package="{self.package}" xslt="{self.xslt}">\n'
        head += f'<mapped bytes="{len(self.mapped)}">\n'
        return b"".join((head.encode(), self.mapped, _BETWEEN, self.native, _END))

    @classmethod
    def of(cls, payload: bytes | None) -> "Delivery | None":
        if not payload or not (head := _HEAD.match(payload)):
            return None
        end = head.end() + int(head[3])
        mapped, native = payload[head.end() : end], payload[end + len(_BETWEEN) : -len(_END)]
        return cls(head[1].decode(), head[2].decode(), mapped, native)


def opened(stored: Native) -> list[Native]:
    """The mapped record and the native one, or the record itself if no package brought it."""
    if not (delivery := Delivery.of(stored.payload)):
        return [stored]
    return [
        stored._replace(format="mapped", payload=delivery.mapped),
        stored._replace(format="native", payload=delivery.native),
    ]
