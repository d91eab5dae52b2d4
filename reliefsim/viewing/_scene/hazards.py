"""Closures, floods, zones and wind: when each was true, and when it was known."""

import math
from typing import Any

import shapely

from geo.network.streets import Stretch
from reliefsim._text.depths import shade_of
from reliefsim.viewing._scene.shapes import MapShapes
from sim.results import events as log
from sim.results.history import History, Period


def hazards(history: History, shapes: MapShapes) -> list[dict[str, Any]]:
    floods = [
        _when(water.period)
        | {"shade": shade_of(water.depth_m)}
        | _where(water.area, water.stretches, shapes)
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
    return _where(getattr(began, "area", None), period.stretches, shapes)


def _where(area: str | None, stretches: log.Stretches, shapes: MapShapes) -> dict[str, Any]:
    if area:
        return {"rings": shapes.rings(shapes.network.frame.shape_to_metres(shapely.from_wkt(area)))}
    return {"lines": [shapes.stretch(Stretch(int(s), *ends)) for s, *ends in stretches]}
