"""reliefsim installs packages with everyday names, which a user's own files can hide."""

import sys
from importlib.util import find_spec
from pathlib import Path

_PACKAGES = ("sim", "optim", "geo", "scenarios")


def refuse_shadowed_packages() -> None:
    home = Path(__file__).resolve().parents[1]
    as_command = sys.argv[:1] == ["-m"] and "reliefsim" in sys.orig_argv
    if as_command and Path(sys.path[0]).resolve() == Path.cwd().resolve() != home:
        del sys.path[0]  # `python -m` adds the working folder, which the command has no use for
    for name in _PACKAGES:
        spec = find_spec(name)
        if spec and spec.origin and Path(spec.origin).resolve().parents[1] != home:
            found = Path(spec.origin)
            raise ImportError(
                f"{found.parent if found.stem == '__init__' else found} hides reliefsim's own "
                f"{name!r} package; rename it, or start Python from another folder"
            )
