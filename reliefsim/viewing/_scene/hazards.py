"""Closures, floods, zones and wind: when each was true, and when it was known."""

import math
from typing import Any

import shapely

from geo.network.streets import Stretch
from reliefsim._text.depths import shade_of
from reliefsim.viewing._scene.shapes import DETAIL_M, MapShapes
from sim.results import events as log
from sim.results.history import History, Period

WATER_DETAIL_M = 5.0  # smooths the steps of a fine raster, which are most of its outline


def hazards(history: History, shapes: MapShapes) -> list[dict[str, Any]]:
    floods = [
        _when(water.period)
        | {"shade": shade_of(water.depth_m)}
        | _where(water.area, water.stretches, shapes, WATER_DETAIL_M)
        for water in history.waters
    ]
    return floods + [
        _when(period) | _look(period, shapes)
        for _, period in history.lasting(log.RoadsHit, log.ZoneDeclared, log.WindBlew)
    ]


def _when(period: Period) -> dict[str, Any]:
    return {
        "kind": period.began.kind,
        "from_s": period.began.time_s,
        "until_s": period.until_s if period.until_s < math.inf else None,
        "known_s": period.known_s,
    }


def _look(period: Period, shapes: MapShapes) -> dict[str, Any]:
    if isinstance(began := period.began, log.WindBlew):
        return {"speed_mps": began.speed_mps, "from_degrees": began.from_}
    return _where(getattr(began, "area", None), period.stretches, shapes, DETAIL_M)


def _where(
    area: str | None, stretches: log.Stretches, shapes: MapShapes, detail_m: float
) -> dict[str, Any]:
    if area:
        metres = shapes.network.frame.shape_to_metres(shapely.from_wkt(area))
        return {"rings": shapes.rings(metres, detail_m)}
    return {"lines": [shapes.stretch(Stretch(int(s), *ends)) for s, *ends in stretches]}
