"""The event log as one flat table, which is how it is saved, digested and handed to pandas.

A field that is not one of the columns goes into `detail`, as JSON.
"""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import replace
from keyword import iskeyword
from pathlib import Path
from typing import Any, BinaryIO

from sim.results.events import KINDS, NUMBERS, LogEvent, Unserved
from sim.results.reasons import DIGESTED_AS_NO_TIME

FORMAT = 2
_LISTS = ("path", "stretches")
_COLUMNS = ("time_s", "end_s", "vehicle", "host", "request", "pack", *NUMBERS[2:], *_LISTS)


def _to_row(event: LogEvent) -> dict[str, Any]:
    rest = {name.removesuffix("_"): value for name, value in event.stored_fields().items()}
    row = {"kind": event.kind} | {name: rest.pop(name, None) for name in _COLUMNS}
    lists = {name: [list(map(float, part)) for part in row[name] or ()] for name in _LISTS}
    return row | lists | {"detail": json.dumps(rest, sort_keys=True)}


def _from_row(row: dict[str, Any]) -> LogEvent:
    kind = KINDS[row["kind"]]
    detail = {name + "_" * iskeyword(name): v for name, v in json.loads(row["detail"]).items()}
    used = (name for name in _COLUMNS if row[name] or name in kind.__dataclass_fields__)
    return kind(**{name: row[name] for name in used}, **detail)


def digest(events: Iterable[LogEvent]) -> str:
    running = hashlib.sha256()
    for event in events:
        if isinstance(event, Unserved) and event.reason in DIGESTED_AS_NO_TIME:
            event = replace(event, reason="no_time")
        running.update(json.dumps(list(_to_row(event).values())).encode())
    return running.hexdigest()


def to_arrow(events: Iterable[LogEvent]) -> Any:
    import pyarrow as pa

    types = dict.fromkeys(NUMBERS, pa.float64())
    types |= dict.fromkeys(_LISTS, pa.list_(pa.list_(pa.float64())))
    columns = [(name, types.get(name, pa.string())) for name in ("kind", *_COLUMNS, "detail")]
    schema = pa.schema(columns, metadata={"format": str(FORMAT)})
    return pa.Table.from_pylist(list(map(_to_row, events)), schema)


def write_log(events: Iterable[LogEvent], file: BinaryIO) -> None:
    from pyarrow import parquet

    parquet.write_table(to_arrow(events), file, compression="zstd")


def read_log(path: Path) -> list[LogEvent]:
    from pyarrow import parquet

    with path.open("rb") as file:
        return list(map(_from_row, parquet.ParquetFile(file).read(use_threads=False).to_pylist()))
