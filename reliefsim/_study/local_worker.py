"""A Dask worker in a process of its own, which ends with the process that started it."""

import asyncio
import os
import signal
import sys
import threading
from pathlib import Path


def _end_with_parent() -> None:
    """The parent holds the other end of standard input, which closes even if it is killed.

    The pipe is first moved aside. On Windows, loading a library such as NumPy looks at standard
    input, and would wait for ever behind a read of it.
    """
    pipe = os.dup(0)
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)

    def wait() -> None:
        os.read(pipe, 1)
        os._exit(0)

    threading.Thread(target=wait, daemon=True).start()


async def _work(scheduler: str) -> None:
    import dask
    from distributed import Worker

    from reliefsim._study.cluster import QUIET, silence_dask

    dask.config.set(QUIET)
    silence_dask()
    # With no memory limit, since a run cannot be paused or spilled to disk.
    async with Worker(
        scheduler, nthreads=1, host="127.0.0.1", memory_limit=0, dashboard=False,
        dashboard_address="127.0.0.1:0", local_directory=sys.argv[2],
    ) as worker:  # fmt: skip
        await worker.finished()


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C does
    _end_with_parent()
    asyncio.run(_work(sys.argv[1]))
    os._exit(0)
