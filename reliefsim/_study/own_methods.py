"""A user's own planning methods, packed so that any worker can run them."""

import hashlib
import inspect
import runpy
import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import cloudpickle

from optim.model.method import Method, Solve
from optim.registry import is_built_in, methods, register
from scenarios.model.blocks import suggest
from scenarios.model.findings import Findings, Place


class OwnMethod(NamedTuple):
    pickled: bytes
    digest: str


def own_methods(
    policies: Mapping[str, Mapping[str, Any]], usual: str, top: Place, findings: Findings
) -> dict[str, OwnMethod]:
    """Those that a script has registered, and those named like `mine.py:plan`."""
    found = {}
    for policy, changes in policies.items():
        name = str(changes.get("method", usual)).strip()
        try:
            if name not in found and ".py" in name:
                found[name] = _from_file(name, findings)
            elif name not in found and name in methods() and not is_built_in(name):
                solve = methods()[name].solve
                found[name] = _packed(solve, _fingerprint(solve))
        except ValueError as error:
            findings.error(top / policy / "method", str(error))
    findings.raise_errors()
    return found


def _from_file(name: str, findings: Findings) -> OwnMethod:
    file, _, function = name.rpartition(":")
    if not file.endswith(".py"):
        raise ValueError(f"name the function too, like {name.rstrip(':')}:plan")
    path = findings.file(file)
    try:
        defined = runpy.run_path(str(path))
    except (Exception, SystemExit) as error:
        raise ValueError(f"{file} does not run ({type(error).__name__}: {error})") from error
    functions = {key: value for key, value in defined.items() if callable(value) and key[0] != "_"}
    if function not in functions:
        raise ValueError(f"{file} has no function {function!r}; {suggest(function, [*functions])}")
    register(Method(name, functions[function]))
    return _packed(functions[function], path.read_bytes())


def _fingerprint(solve: Solve) -> bytes:
    """Its source and the plain values that it closes over. Pickles differ between processes."""
    parts = [getattr(solve, "__qualname__", type(solve).__qualname__)]
    parts += map(repr, (getattr(solve, "args", ()), getattr(solve, "keywords", {})))
    inner = getattr(solve, "func", solve)  # of a partial
    with suppress(OSError, TypeError):
        parts.append(inspect.getsource(inner))
    if inspect.isfunction(inner):
        used = inspect.getclosurevars(inner)
        values = [*used.nonlocals.values(), *used.globals.values(), *inner.__code__.co_consts]
        parts += [repr(value) for value in values if isinstance(value, int | float | str)]
        parts.append(inner.__code__.co_code.hex())
    return "\n".join(parts).encode()


def _packed(solve: Solve, code: bytes) -> OwnMethod:
    # By value, since a worker has not got the user's files.
    module = sys.modules.get(getattr(getattr(solve, "func", solve), "__module__", ""))
    ours = module is None or module.__name__.partition(".")[0] in ("optim", "__main__")
    try:
        if module and not ours:
            cloudpickle.register_pickle_by_value(module)
        return OwnMethod(cloudpickle.dumps(solve), hashlib.sha256(code).hexdigest())
    except Exception as error:
        cure = "let it open files and connections itself"
        raise ValueError(f"cannot be sent to the workers ({error}); {cure}") from error
    finally:
        if module and not ours:
            cloudpickle.unregister_pickle_by_value(module)
