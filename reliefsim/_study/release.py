"""Tells releases apart by their code, since two of them may plan differently."""

import hashlib
from functools import cache
from pathlib import Path

import sim


@cache
def release() -> str:
    root, digest = Path(sim.__file__).parent.parent, hashlib.sha256()
    for package in ("sim", "optim", "geo", "scenarios"):
        for source in sorted((root / package).rglob("*.py"), key=Path.as_posix):
            digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]
