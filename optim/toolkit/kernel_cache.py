"""numba's cache on disk, made so that a damaged or unusable one only costs time."""

import hashlib
import pickle
import secrets
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile

_CHECKSUM_BYTES = hashlib.sha256().digest_size


def keep_in(folder: Path, dispatcher: Any, function: Callable[..., Any]) -> None:
    """In place of `dispatcher.enable_caching()`."""
    config: Any = numba.config
    default, config.CACHE_DIR = config.CACHE_DIR, str(folder)
    try:
        with suppress(RuntimeError, OSError, ValueError):  # there is nowhere to write
            if sys.platform == "win32":
                _try_writing(folder)
            dispatcher._cache = _ForgivingCache(function)
    finally:
        config.CACHE_DIR = default


def _try_writing(folder: Path) -> None:
    """numba tries with `tempfile`, which on Windows goes on through two billion names."""
    (probe := folder / f".{secrets.token_hex(6)}").mkdir(parents=True)
    probe.rmdir()


def holds_a_kernel(folder: Path) -> bool:
    with suppress(OSError, ValueError):
        return any(_is_whole(file.read_bytes()) for file in folder.glob("*/*.nbc"))
    return False


def _is_whole(content: bytes) -> bool:
    return hashlib.sha256(content[:-_CHECKSUM_BYTES]).digest() == content[-_CHECKSUM_BYTES:]


class _CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """Each file ends with a checksum, since damaged machine code would crash the process."""

    def _dump(self, content: Any) -> bytes:
        pickled: bytes = super()._dump(content)
        return pickled + hashlib.sha256(pickled).digest()

    def _load_data(self, name: str) -> Any:
        content = Path(self._data_path(name)).read_bytes()
        return pickle.loads(content) if _is_whole(content) else None


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # a damaged index raises many kinds
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # a full disk, or a damaged index that cannot be replaced
            super().save_overload(signature, compiled)
