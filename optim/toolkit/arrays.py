"""The NumPy arrays and records that kernels take in place of Python objects."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Record = Any  # one element of a structured array

NONE = -1  # in place of an index


def record(*, integers: str = "", floats: str = "") -> np.dtype[Any]:
    fields = [(name, "f8") for name in floats.split()] + [(name, "i8") for name in integers.split()]
    return np.dtype(fields)


def table_of(dtype: np.dtype[Any], items: Sequence[object], **columns: Iterable[object]) -> Array:
    """A field comes from `columns`, or else from the items' attribute of the same name."""
    table = np.zeros(len(items), dtype)
    for name in dtype.names or ():
        values = columns[name] if name in columns else (getattr(item, name) for item in items)
        table[name] = [NONE if value is None else value for value in values]
    return table
