"""A process that answers queries and can be killed, since nothing else stops a query.

It reads one JSON request a line, writes the result to the file that the request names, and
replies with one line of JSON.
"""

import faulthandler
import json
import os
import sys
from pathlib import Path
from typing import Any

from oai2lod.errors import Oai2lodError
from oai2lod.graph.guard import BadQuery
from oai2lod.graph.query import NotAcceptable, Query, answer
from oai2lod.graph.snapshots import GraphFolder, Snapshot
from oai2lod.processes import become_worker


def main(data_dir: str, base: str, parent: str) -> None:
    become_worker(int(parent))
    folder = GraphFolder(Path(data_dir), base)
    snapshot: Snapshot | None = None
    nowhere = os.open(os.devnull, os.O_WRONLY)
    _reply({})
    for line in sys.stdin.buffer:
        request = json.loads(line)
        # Needs no Python thread to run, so it ends a query even if the parent is gone.
        faulthandler.dump_traceback_later(request["timeout"] + 5, file=nowhere, exit=True)
        try:
            if snapshot and snapshot.state != folder.state():
                snapshot.close()
                snapshot = None
            snapshot = snapshot or Snapshot(folder)
            with Path(request["file"]).open("wb") as output:
                reply: dict[str, Any] = {
                    "is_graph": answer(snapshot.store, Query(*request["query"]), output)
                }
        except BadQuery as error:
            reply = {"bad": str(error)}
        except NotAcceptable as error:
            reply = {"unacceptable": True, "is_graph": error.is_graph}
        except (Oai2lodError, OSError) as error:
            reply = {"failed": str(error)}
        faulthandler.cancel_dump_traceback_later()
        _reply(reply)


def _reply(reply: dict[str, Any]) -> None:
    print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
