"""Hands a named tuple of arrays to kernels by its address.

numba otherwise spells out every field of every array as an argument of each call. That is hundreds
of arguments for the planner, and compiling them takes minutes.
"""

from typing import Any

from numba import config, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    models,
    register_model,
)


class _Reference(types.Type):  # type: ignore[misc]
    def __init__(self, arrays: Any) -> None:
        self.arrays = arrays
        super().__init__(f"reference to {arrays}")


register_model(_Reference)(models.OpaqueModel)


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return dict(zip(reference.arrays.fields, reference.arrays, strict=True)).get(name)


@lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _read(context: Any, builder: Any, reference: _Reference, address: Any, name: str) -> Any:
    arrays = builder.bitcast(address, context.get_value_type(reference.arrays).as_pointer())
    field = cgutils.gep_inbounds(builder, arrays, 0, reference.arrays.fields.index(name))
    return builder.load(field)


@intrinsic  # type: ignore[untyped-decorator]
def _address_of(_: Any, arrays: Any) -> Any:
    def store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(cgutils.alloca_once_value(builder, arguments[0]), cgutils.voidptr_t)

    return _Reference(arrays)(arrays), store


# In a kernel, it gives a stand-in with the same fields, which lasts until that kernel returns.
by_reference: Any = (lambda arrays: arrays) if config.DISABLE_JIT else _address_of
