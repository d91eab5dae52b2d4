"""Compiles the inner loops (kernels) with numba, and keeps them in a cache on disk."""

import hashlib
import inspect
import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs

from optim.model.method import Announce
from optim.toolkit.inner_kernels import InnerCompiler
from optim.toolkit.kernel_cache import holds_a_kernel, keep_in

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they can skip reference counting, which would dominate their time.
_INNER: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_INNER |= {"pipeline_class": InnerCompiler}

# numba compiles a function again for each constant that it is called with. These hide the constant.
flag = cast(Callable[[bool], bool], np.bool_)
integer = cast(Callable[[int], int], np.int64)

_TOP = Path(__file__).parents[2]
_IMPORT = re.compile(r"^from (optim\S*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def sources_of(module: Path) -> list[Path]:
    """The module's file, and all those of `optim` that it imports, directly or not."""
    sources = [module]
    for source in sources:
        for package, names in _IMPORT.findall(source.read_text(encoding="utf-8")):
            path = _TOP.joinpath(*package.split("."))
            files = [
                path.with_suffix(".py"),
                *(path / f"{n}.py" for n in re.findall(r"\w+", names)),
            ]
            sources += [file for file in files if file not in sources and file.is_file()]
    return sources


def _cache_folder(function: Callable[..., Any]) -> Path:
    """Keyed on every source, since numba misses an edit to a callee or a constant elsewhere."""
    module = Path(inspect.getfile(inspect.unwrap(function)))
    digest = hashlib.sha256(f"{numba.__version__} {module}".encode())
    for source in sources_of(module):
        digest.update(source.read_bytes())
    root = os.environ.get("RELIEFSIM_CACHE") or platformdirs.user_cache_dir("reliefsim")
    return Path(root, "kernels", digest.hexdigest()[:16])


def announce_compiling(entry: Callable[..., Any], announce: Announce, what: str, wait: str) -> None:
    """Tells the user of the wait, unless the entry point is loaded or in the cache."""
    if not getattr(entry, "signatures", True) and not holds_a_kernel(_cache_folder(entry)):
        announce(f"Compiling {what} (first run only; {wait})")


def kernel(function: Function) -> Function:
    """For a function that only other kernels call."""
    return cast(Function, numba.njit(error_model="numpy", **_INNER)(function))


def inlined(function: Function) -> Function:
    return cast(Function, numba.njit(error_model="numpy", forceinline=True, **_INNER)(function))


def entry_point(function: Function) -> Function:
    """For a kernel that Python calls. It is cached together with all that it calls."""
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    keep_in(_cache_folder(function), dispatcher, function)
    return cast(Function, dispatcher)


@inlined
def below(limit: int) -> int:
    """A random whole number. An entry point that draws any must seed NumPy first."""
    return int(np.random.random() * limit)
