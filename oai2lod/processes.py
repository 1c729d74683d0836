"""Keeping a process from outliving the one that started it."""

import os
import threading
import time
from contextlib import suppress

# Names the process that a command must end with.
PARENT_VARIABLE = "OAI2LOD_PARENT"


def end_with_parent(parent: int) -> None:
    """End this process as soon as that one is gone, even if it was killed without warning."""
    import psutil

    def watch() -> None:
        with suppress(psutil.Error):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, name="parent watch", daemon=True).start()
