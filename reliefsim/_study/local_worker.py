"""A Dask worker in a process of its own, which ends with the process that started it."""

import asyncio
import os
import signal
import sys
import threading


def _end_with_parent() -> None:
    sys.stdin.buffer.read()  # returns when the parent's end closes, even if it was killed
    os._exit(0)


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
    threading.Thread(target=_end_with_parent, daemon=True).start()
    asyncio.run(_work(sys.argv[1]))
    os._exit(0)
