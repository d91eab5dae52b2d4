"""Closures, zones and wind: when each was true, and when it was known."""

from collections.abc import Iterator, Sequence
from typing import Any

import shapely

from geo.network.streets import Stretch
from reliefsim.viewing._scene.geometry import Chart
from sim.results.table import Row


def hazards(rows: Sequence[Row], chart: Chart) -> list[dict[str, Any]]:
    ends, finds = (
        {row.detail["id"]: row.time_s for row in rows if row.kind == kind}
        for kind in ("over", "discover")
    )
    return [
        {
            "kind": row.kind,
            "from_s": row.time_s,
            "until_s": ends.get(name, ends.get(row.detail["id"])),
            "known_s": row.time_s if row.detail["known"] else finds.get(name),
        }
        | shape
        for row in rows
        if row.kind in ("close", "slow", "no_fly", "wind")
        for name, shape in _parts(row, chart)
    ]


def _parts(row: Row, chart: Chart) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each street of a random closure is found and reopened on its own."""
    name, detail = row.detail["id"], row.detail
    if row.kind == "wind":
        yield name, {"speed_mps": detail["speed_mps"], "from_degrees": detail["from"]}
    elif "area" in detail:
        area = chart.network.frame.shape_to_metres(shapely.from_wkt(detail["area"]))
        yield name, {"rings": chart.rings(area)}
    else:
        stretches = [Stretch(int(street), start, end) for street, start, end in row.stretches]
        if "random" in detail:
            yield from ((f"{name}.{s.street}", {"lines": [chart.stretch(s)]}) for s in stretches)
        else:
            yield name, {"lines": list(map(chart.stretch, stretches))}
