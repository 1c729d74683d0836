"""Bringing a graph up in rounds, in a thread beside a job."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress


@contextmanager
def in_rounds(
    catch_up: Callable[[], None],
    pause: Callable[[], float],
    abandoned: threading.Event,
    patience: float | None = None,
) -> Iterator[None]:
    """Until the block ends, or a round fails. The caller's own last round reports what lasts.

    If the block fails, `abandoned` is set, and the round under way gets `patience` to notice.
    """
    finished = threading.Event()

    def repeat() -> None:
        with suppress(Exception):
            while not finished.wait(pause()):
                catch_up()

    thread = threading.Thread(target=repeat, name="graph", daemon=True)
    thread.start()
    try:
        yield
        finished.set()
        thread.join()
    except BaseException:
        finished.set()
        abandoned.set()
        thread.join(patience)
        raise
