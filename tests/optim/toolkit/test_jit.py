"""The cache of compiled kernels is never stale, and serves other processes."""

import ast
import os
import shutil
import subprocess
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import pytest

import optim
from optim.toolkit.jit import sources_of

TOP = Path(optim.__file__).parents[1]
WITH_ENTRY_POINTS = [
    ".".join(path.relative_to(TOP).with_suffix("").parts)
    for path in sorted(TOP.glob("optim/**/*.py"))
    if "\n@entry_point" in path.read_text(encoding="utf-8")
]


def imported_by(name, found):
    """By Python's own parser and finder, and so in any form of import."""
    module = import_module(name)
    if name.startswith("optim.") and module not in found:
        found.add(module)
        for node in ast.walk(ast.parse(Path(module.__file__).read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                names = [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                source = import_module("." * node.level + (node.module or ""), module.__package__)
                inner = [f"{source.__name__}.{alias.name}" for alias in node.names]
                names = [source.__name__, *filter(find_spec, inner * hasattr(source, "__path__"))]
            else:
                continue
            for other in names:
                imported_by(other, found)
    return found


@pytest.mark.parametrize("name", WITH_ENTRY_POINTS)
def test_the_key_covers_every_module_that_a_kernel_can_reach(name):
    reached = [module for module in imported_by(name, set()) if not hasattr(module, "__path__")]

    keyed = sources_of(Path(import_module(name).__file__))

    assert len(reached) > 1
    assert set(keyed) == {Path(module.__file__) for module in reached}


def test_the_two_loops_of_ruin_and_recreate_share_no_kernels_of_their_own():
    for kind, other in (("cases", "relief"), ("relief", "cases")):
        folders = {path.parent.name for path in sources_of(TOP / f"optim/search/{kind}/loop.py")}

        assert {kind, "core"} <= folders
        assert other not in folders


@pytest.mark.wide
def test_another_process_uses_the_cache_until_a_distant_callee_changes(tmp_path):
    shutil.copytree(TOP / "optim", tmp_path / "optim", ignore=shutil.ignore_patterns("__pycache__"))
    jit = "from optim.toolkit.jit import entry_point, kernel\n"
    (tmp_path / "optim/exact/top.py").write_text(
        f"{jit}from optim.model.far import step\n"
        "def build(chosen): return kernel(lambda x: chosen(x))\n"
        "loop = build(step)\n"
        "@entry_point\ndef run(x): return loop(x)\n"
    )

    def answer_and_cache_hits(factor):
        far = f"{jit}@kernel\ndef step(x): return {factor} * x\n"
        (tmp_path / "optim/model/far.py").write_text(far)
        script = "from optim.exact.top import run; print(run(7), len(run.stats.cache_hits))"
        env = os.environ | {"RELIEFSIM_CACHE": str(tmp_path / "cache"), "PYTHONPATH": str(tmp_path)}
        command = [sys.executable, "-B", "-c", script]
        return subprocess.check_output(command, cwd=tmp_path, env=env, text=True).split()

    answers = [answer_and_cache_hits(factor) for factor in (2, 2, 3)]

    assert answers == [["14", "0"], ["14", "1"], ["21", "0"]]
