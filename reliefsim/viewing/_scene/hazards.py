"""Closures, zones and wind: when each was true, and when it was known."""

import math
from typing import Any

import shapely

from geo.network.streets import Stretch
from reliefsim.viewing._scene.shapes import MapShapes
from sim.results import events as log
from sim.results.history import History, Period


def hazards(history: History, shapes: MapShapes) -> list[dict[str, Any]]:
    return [
        {
            "kind": began.kind,
            "from_s": began.time_s,
            "until_s": period.until_s if period.until_s < math.inf else None,
            "known_s": period.known_s,
        }
        | _look(period, shapes)
        for began, period in history.lasting(log.RoadsHit, log.ZoneDeclared, log.WindBlew)
    ]


def _look(period: Period, shapes: MapShapes) -> dict[str, Any]:
    if isinstance(began := period.began, log.WindBlew):
        return {"speed_mps": began.speed_mps, "from_degrees": began.from_}
    if area := getattr(began, "area", None):
        return {"rings": shapes.rings(shapes.network.frame.shape_to_metres(shapely.from_wkt(area)))}
    return {"lines": [shapes.stretch(Stretch(int(s), *ends)) for s, *ends in period.stretches]}
