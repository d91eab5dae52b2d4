"""Keeps numba from making machine code for a kernel that only other kernels call.

It would optimise each one together with all that it calls, and so go over the innermost kernels
once for every level above them. This way that is done once, for the entry point.
"""

from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_OURS = "_ZN5optim"  # how the name of a function of `optim` begins in LLVM


class _LinkedOnly(JITCodeLibrary):  # type: ignore[misc]
    def add_ir_module(self, module: Any) -> None:
        # A copy of a large kernel in each caller would take minutes to compile, and gain nothing.
        for function in module.functions:
            if function.name.startswith(_OURS) and "alwaysinline" not in function.attributes:
                function.attributes.add("noinline")
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self.finalize()
        return 0

    @property
    def codegen(self) -> Any:
        """Once it is finished, numba would note the kernel's address, and it has none."""
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen


class InnerCompiler(Compiler):  # type: ignore[misc]
    def __init__(self, typing: Any, target: Any, _: Any, *rest: Any) -> None:
        super().__init__(typing, target, _LinkedOnly(target.codegen(), "kernel"), *rest)
