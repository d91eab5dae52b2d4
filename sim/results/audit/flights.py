"""Checks that no drone takes off in a wind above its limit."""

from collections.abc import Iterator

from sim.results import events as log
from sim.results.audit.violation import Violation
from sim.results.history import History

TICK_S = 0.002


def windy_take_offs(history: History) -> Iterator[Violation]:
    winds = history.lasting(log.WindBlew)
    for leg in (flight.legs[0] for flight in history.flights):
        limit_mps, at_s = history.vehicles[leg.vehicle].max_wind_mps, leg.time_s
        # The latest wind holds. One that begins or ends at this very moment may count either way.
        before, after = (
            [0.0, *(w.speed_mps for w, period in winds if w.time_s <= second < period.until_s)][-1]
            for second in (max(0.0, at_s - TICK_S), at_s + TICK_S)
        )
        if limit_mps is not None and min(before, after) > limit_mps:
            yield Violation.at(leg, "wind", "takes off in a wind above its limit")
