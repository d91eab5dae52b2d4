"""A connection to Dask: to workers of our own on this machine, or to a cluster that exists."""

import logging
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

import dask
import psutil
from dask.system import CPU_COUNT
from distributed import Client, LocalCluster

from scenarios.model.findings import refusal

CONNECT_S = 10
WORKER_BYTES = 2**30
DEATHS_A_WORKER = 3  # in a row, with none seen alive in between
QUIET: dict[str, Any] = {
    "distributed.worker.profile.enabled": False,
    # Dask's histories would grow with every run.
    "distributed.admin.low-level-log-length": 10,
    "distributed.admin.log-length": 10,
    "distributed.admin.system-monitor.log-length": 10,
    "distributed.scheduler.dashboard.tasks.task-stream-length": 10,
    "distributed.scheduler.worker-ttl": None,  # a solver may hold the interpreter for minutes
}


class Cluster(NamedTuple):
    client: Client
    tend: Callable[[], None] = lambda: None  # to call now and then


class StudyStopped(OSError):
    """The runs that had finished are stored."""


def silence_dask() -> None:
    """What matters reaches the user as a failed run or a sentence."""
    if not os.environ.get("RELIEFSIM_DEBUG"):
        for name in ("distributed", "tornado.application"):
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)


def usual_workers() -> int:
    return max(1, min(CPU_COUNT, psutil.virtual_memory().available // WORKER_BYTES))


@contextmanager
def existing(address: str) -> Iterator[Cluster]:
    with _quietly():
        try:
            client = Client(address, timeout=CONNECT_S, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            cure = "check that it is running, and write its address like tcp://name:8786"
            raise refusal(
                "`scheduler`", f"no Dask scheduler answers at {address}; {cure}"
            ) from error
        with client:
            yield Cluster(client)


@contextmanager
def local(workers: int) -> Iterator[Cluster]:
    """Dask's own worker processes import the user's script again, and so start the study again."""
    with ExitStack() as stack:
        stack.enter_context(_quietly())
        stack.enter_context(dask.config.set(QUIET))
        scratch = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        scheduler = LocalCluster(
            n_workers=0, host="127.0.0.1", protocol="tcp://", dashboard_address=None,
            silence_logs=False, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        )  # fmt: skip
        address = stack.enter_context(scheduler).scheduler_address
        client = stack.enter_context(Client(address, set_as_default=False))
        processes = [_start(address, scratch) for _ in range(workers)]
        stack.callback(_stop, processes)
        stillborn = 0

        def replace_the_dead() -> None:
            nonlocal stillborn
            stillborn *= not client.nthreads()
            for index, process in enumerate(processes):
                if process.poll() is not None:
                    _stop([process])
                    processes[index], stillborn = _start(address, scratch), stillborn + 1
            if stillborn > DEATHS_A_WORKER * workers:
                raise StudyStopped("The workers die as they start; RELIEFSIM_DEBUG=1 shows why")

        yield Cluster(client, replace_the_dead)


@contextmanager
def _quietly() -> Iterator[None]:
    loggers = {
        logger: logger.level
        for logger in map(logging.getLogger, ("distributed", "tornado.application"))
    }
    silence_dask()
    try:
        yield
    finally:
        for logger, level in loggers.items():
            logger.setLevel(level)


def _start(address: str, scratch: str) -> subprocess.Popen[bytes]:
    # -P keeps a user's own sim.py out of the way. Each worker gets one core.
    command = [sys.executable, "-P", "-m", "reliefsim._study.local_worker", address, scratch]
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    errors = None if os.environ.get("RELIEFSIM_DEBUG") else subprocess.DEVNULL
    return subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=errors or 2, stderr=errors, env=os.environ | threads
    )


def _stop(processes: list[subprocess.Popen[bytes]]) -> None:
    for process in processes:
        process.kill()
        process.communicate()
