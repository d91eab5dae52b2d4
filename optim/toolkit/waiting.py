"""Waits for a solver's thread in a way that Ctrl-C can end."""

from concurrent.futures import Future, wait
from typing import TypeVar

Answer = TypeVar("Answer")
POLL_S = 0.1


def finished(future: Future[Answer]) -> Future[Answer]:
    """On Windows, Python handles no signal while it waits in `future.result()`."""
    while not future.done():
        wait([future], POLL_S)
    return future
