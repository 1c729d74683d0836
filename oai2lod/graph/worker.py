"""A process that answers queries and can be killed, since nothing else stops a query.

It reads one JSON request a line. It writes the result in pieces, each after a line with its length,
and then one line of JSON.
"""

import faulthandler
import json
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from io import BufferedWriter, RawIOBase
from pathlib import Path
from typing import IO, Any

from oai2lod.errors import Oai2lodError
from oai2lod.graph.query import NotAcceptable, Query, answer
from oai2lod.graph.snapshots import GraphFolder, Snapshot
from oai2lod.processes import become_worker

Answering = Callable[[Query, IO[bytes]], bool]
_PIECE = 2**16


class _Pieces(RawIOBase):
    def writable(self) -> bool:
        return True

    def write(self, data: Any, /) -> int:
        piece = data[:_PIECE]
        sys.stdout.buffer.write(b"%d\n%b" % (len(piece), piece))
        return len(piece)


def main(data_dir: str, base: str, parent: str) -> None:
    # Pages come first when there are more queries than cores.
    with suppress(AttributeError, OSError):
        os.nice(10)
    become_worker(int(parent))
    answering: Answering | None = None
    nowhere = os.open(os.devnull, os.O_WRONLY)
    output = BufferedWriter(_Pieces(), _PIECE)
    _reply({})
    for line in sys.stdin.buffer:
        request = json.loads(line)
        # Needs no Python thread to run, so it ends a query even if the parent is gone.
        faulthandler.dump_traceback_later(request["timeout"] + 5, file=nowhere, exit=True)
        try:
            answering = answering or _answering(GraphFolder(Path(data_dir), base), request)
            reply: dict[str, Any] = {"is_graph": answering(Query(*request["query"]), output)}
        except NotAcceptable as error:
            reply = {"unacceptable": True, "is_graph": error.is_graph}
        except (Oai2lodError, OSError) as error:
            reply = {"failed": str(error), "kind": type(error).__name__}
        output.flush()
        _reply(reply)
        faulthandler.cancel_dump_traceback_later()


def _answering(folder: GraphFolder, request: dict[str, Any]) -> Answering:
    if request["store"]:
        from oai2lod.config.graph import GraphSettings
        from oai2lod.graph import relay
        from oai2lod.graph.outside import OutsideGraph

        graph = OutsideGraph(folder.data_dir, folder.base, GraphSettings(**request["store"]))
        return lambda query, output: relay.answer(graph, query, output, request["timeout"])
    snapshot: Snapshot | None = None

    def from_snapshot(query: Query, output: IO[bytes]) -> bool:
        nonlocal snapshot
        if snapshot and snapshot.state != folder.current():
            snapshot.close()
            snapshot = None
        snapshot = snapshot or Snapshot(folder)
        return answer(snapshot.store, query, output)

    return from_snapshot


def _reply(reply: dict[str, Any]) -> None:
    sys.stdout.buffer.write(json.dumps(reply).encode() + b"\n")
    sys.stdout.buffer.flush()


if __name__ == "__main__":
    main(*sys.argv[1:])
