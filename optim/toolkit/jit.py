"""How the kernels are compiled and cached."""

import hashlib
import inspect
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.extending import overload

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they can skip reference counting, which would dominate their time.
_INNER = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}

# numba compiles a function again for each constant that it is called with. These hide the constant.
flag = cast(Callable[[bool], bool], np.bool_)
integer = cast(Callable[[int], int], np.int64)

_SHARED_SOURCES = ("toolkit/jit.py", "toolkit/labels.py", "evaluate/objectives.py")
_OVERRIDES: dict[tuple[Callable[..., Any], type], Callable[..., Any]] = {}


def _cache_folder(function: Callable[..., Any]) -> Path:
    """Keyed on every source, since numba misses an edit to a callee in another file."""
    own = Path(inspect.getfile(inspect.unwrap(function))).parent
    digest = hashlib.sha256(f"{numba.__version__} {own}".encode())
    top = Path(__file__).parents[1]
    folders = [own, own.with_name("core")]
    sources = sorted(source for folder in folders for source in folder.glob("*.py"))
    for source in [*sources, *(top / name for name in _SHARED_SOURCES)]:
        digest.update(source.read_bytes())
    root = os.environ.get("RELIEFSIM_CACHE") or platformdirs.user_cache_dir("reliefsim")
    return Path(root, "kernels", digest.hexdigest()[:16])


def must_compile(entry: Callable[..., Any]) -> bool:
    return not getattr(entry, "signatures", True) and not any(_cache_folder(entry).glob("*/*.nbc"))


def kernel(function: Function) -> Function:
    """For a function that only other kernels call."""
    return cast(Function, numba.njit(error_model="numpy", **_INNER)(function))


def inlined(function: Function) -> Function:
    return cast(Function, numba.njit(error_model="numpy", forceinline=True, **_INNER)(function))


def overridable(default: Function) -> Function:
    """A kernel that `overrides` can replace for another class of its first argument.

    The choice is made while compiling, so each caller compiles only the version that it uses.
    """

    def version_for(kind: type) -> Any:
        return _OVERRIDES.get((chosen, kind), default)

    def chosen(first: Any, *others: Any) -> Any:
        return version_for(type(first))(first, *others)

    def compiled(first: Any, *others: Any) -> Any:
        version = version_for(first.instance_class)
        return lambda first, *others: version(first, *others)

    overload(chosen, jit_options={"forceinline": True, **_INNER}, strict=False)(compiled)
    return cast(Function, chosen)


def overrides(chosen: Callable[..., Any], kind: type) -> Callable[[Function], Function]:
    def register(version: Function) -> Function:
        _OVERRIDES[chosen, kind] = version
        return version

    return register


def entry_point(function: Function) -> Function:
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    config: Any = numba.config
    default, config.CACHE_DIR = config.CACHE_DIR, str(_cache_folder(function))
    try:
        dispatcher.enable_caching()
    except (RuntimeError, AttributeError):
        pass  # nowhere to write, or compiling is switched off: both only cost time
    finally:
        config.CACHE_DIR = default
    return cast(Function, dispatcher)


@inlined
def below(limit: int) -> int:
    """A random whole number. An entry point that draws any must seed NumPy first."""
    return int(np.random.random() * limit)
