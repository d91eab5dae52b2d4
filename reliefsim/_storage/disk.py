"""Writing, moving and locking files in ways that hold on Windows too."""

import errno
import os
import re
import secrets
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from scenarios.model.findings import refusal

WINDOWS = sys.platform == "win32"
DEVICE = re.compile(r"(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[0-9¹²³]) *(\..*)?", re.IGNORECASE)
LOCK = ".lock"
MOVE_PAUSES_S = (0.02, 0.1, 0.3, 0.6, 1.0)
_NOT_ON_WINDOWS = re.compile(r'[<>:"|?*\x00-\x1f]|[^.][. ]+$')


def is_full(error: OSError) -> bool:
    return error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def check_name(path: Path) -> None:
    """Windows takes some names for devices, and changes or refuses others."""
    for name in path.parts[bool(path.anchor) :] if WINDOWS else ():
        if DEVICE.fullmatch(name) or _NOT_ON_WINDOWS.search(name):
            raise refusal(path, f"Windows does not allow the name {name!r}; choose another")


def allowed_name(name: str) -> str:
    """One that Windows takes too, as a folder may be sent on to it."""
    name = re.sub(r'[<>:"|?*\x00-\x1f]', "-", name)
    return f"_{name}" if DEVICE.fullmatch(name) else name


@contextmanager
def scratch_in(parent: Path) -> Iterator[Path]:
    """A hidden folder, which is removed unless it has been moved.

    One from `tempfile` would hand its owner-only rights on to what is made in it, on Windows.
    And there `tempfile` tries two billion names if it may not write in the parent.
    """
    scratch = parent / f".saving-{secrets.token_hex(4)}"
    scratch.mkdir()
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def write_file(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def move(source: Path, target: Path) -> None:
    """Windows refuses while a reader or a virus scanner has a file open, which is seldom long."""
    for pause_s in MOVE_PAUSES_S if WINDOWS else ():
        try:
            source.replace(target)
            return
        except PermissionError:
            time.sleep(pause_s)
    source.replace(target)


@contextmanager
def locked(folder: Path, wait_s: float, busy: str) -> Iterator[None]:
    """Keeps other threads and programs out. The system lifts the lock if its holder is killed."""
    from filelock import FileLock, Timeout  # it is slow to import, and a plain run needs no lock

    try:
        held = FileLock(folder / LOCK).acquire(timeout=wait_s)
    except Timeout as error:
        raise refusal(folder, busy) from error
    with held:
        yield
