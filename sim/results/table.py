"""The event log: one flat table from which every result is computed."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, BinaryIO

FORMAT = 1
Numbers = Sequence[Sequence[float]]


@dataclass(frozen=True)
class Row:
    """A movement is written when it ends, and anything else when it begins."""

    kind: str
    time_s: float
    end_s: float
    vehicle: str | None = None
    host: str | None = None  # the truck or depot at the other end
    request: str | None = None
    pack: str | None = None
    kg: float | None = None
    metres: float | None = None
    charge_from: float | None = None  # shares of a full pack
    charge_to: float | None = None
    path: Numbers = ()  # longitude, latitude, altitude, second
    stretches: Numbers = ()  # street, from fraction, to fraction, and for a drive two seconds
    detail: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # Parquet gives back floats, and a saved log must keep its digest.
        for name in _NUMBERS:
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, round(float(value), 9) + 0.0)


_NUMBERS = ("time_s", "end_s", "kg", "metres", "charge_from", "charge_to")
_LISTS = ("path", "stretches")


def _record(row: Row) -> dict[str, Any]:
    lists = {name: [[float(x) for x in part] for part in getattr(row, name)] for name in _LISTS}
    return vars(row) | lists | {"detail": json.dumps(row.detail, sort_keys=True)}


def digest(rows: Iterable[Row]) -> str:
    running = hashlib.sha256()
    for row in rows:
        running.update(json.dumps(list(_record(row).values())).encode())
    return running.hexdigest()


def to_arrow(rows: Iterable[Row]) -> Any:
    import pyarrow as pa

    types = dict.fromkeys(_NUMBERS, pa.float64())
    types |= dict.fromkeys(_LISTS, pa.list_(pa.list_(pa.float64())))
    columns = [(column.name, types.get(column.name, pa.string())) for column in fields(Row)]
    schema = pa.schema(columns, metadata={"format": str(FORMAT)})
    return pa.Table.from_pylist([_record(row) for row in rows], schema)


def write_log(rows: Iterable[Row], file: BinaryIO) -> None:
    from pyarrow import parquet

    parquet.write_table(to_arrow(rows), file, compression="zstd")


def read_log(path: Path) -> list[Row]:
    from pyarrow import parquet

    with path.open("rb") as file:
        records = parquet.ParquetFile(file).read(use_threads=False).to_pylist()
    return [Row(**record | {"detail": json.loads(record["detail"])}) for record in records]
