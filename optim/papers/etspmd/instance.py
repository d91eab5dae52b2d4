"""An `etspmd` problem as arrays over places, with times counted from the truck's start."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from optim.model.plan import Plan, Sortie, StopRef
from optim.model.problem import Matrix, Problem
from optim.toolkit.incumbent import unit_near
from optim.toolkit.legs import (
    Times,
    legs_of,
    longest,
    parcel_for,
    route_through,
    shortest_times,
    slackened,
)


class Visit(NamedTuple):
    """A flight is made by the drone that is free first, from the truck's latest stop."""

    place: int
    flown: bool


Tour = tuple[Visit, ...]
SHORTEST = 1e-3  # times are scaled up until no leg takes less
MOST_FOR_EXACT_TIMES = 200  # places; beyond that, cubic work would eat the time limit


@dataclass(frozen=True)
class Instance:
    problem: Problem
    drones: tuple[int, ...]
    unit: float  # of weight
    weight: Times  # 0 where a place is out of reach
    deadline: Times
    drive: Matrix
    out: Matrix  # infinite where the round trip is out of range
    round_trip: Matrix
    earliest_stop: Times
    onward: Matrix  # the least time from leaving a stop to reaching a site by any means

    @classmethod
    def of(cls, problem: Problem, heaviest: float = 1.0) -> "Instance":
        """The weights are scaled so that the greatest is about `heaviest`."""
        legs, start_s = legs_of(problem, 0), problem.vehicles[0].start_s
        deadline = np.array([0, *(slackened(r.expires_s) - start_s for r in problem.requests)])
        round_trip = legs.out + legs.back.T
        # No tour lasts longer than this, and a far later deadline would upset the solvers.
        dearest = longest(np.vstack([legs.move, round_trip]), axis=0)
        deadline = np.minimum(deadline, slackened(dearest.sum()))
        shortest = _least_drives(legs.move)
        earliest = np.where(shortest[0] <= deadline, shortest[0], np.inf)
        flyable = (round_trip <= legs.endurance) & (earliest[:, None] + legs.out <= deadline)
        flyable &= round_trip < np.inf
        out = np.where(flyable, legs.out, np.inf)
        drive = np.where(earliest[:, None] + legs.move <= deadline, legs.move, np.inf)
        weight = np.array([0, *(request.weight for request in problem.requests)], dtype=float)
        weight[np.minimum(drive, out).min(axis=0) == np.inf] = 0
        instance = cls(
            problem,
            legs.drones,
            unit := unit_near(weight.max() / heaviest),
            weight / unit,
            deadline,
            drive,
            out,
            np.where(flyable, round_trip, np.inf),
            earliest,
            _least_onward(shortest, out),
        )
        # The labelling takes times that differ by a billionth for equal.
        times = np.array([drive, out, round_trip])
        least = times.min(initial=SHORTEST, where=times > 1e-100)
        return instance._in_units(unit_near(least / SHORTEST))

    def with_times_up_to(self, latest: float) -> "Instance":
        """The same instance on another clock."""
        return self._in_units(unit_near(self.deadline.max() / latest) * 2)

    def _in_units(self, unit: float) -> "Instance":
        timed = ("deadline", "drive", "out", "round_trip", "earliest_stop", "onward")
        return replace(self, **{name: getattr(self, name) / unit for name in timed})

    @property
    def places(self) -> range:
        return range(len(self.weight))

    @property
    def reachable_weight(self) -> float:
        """A bound that needs no search."""
        return float(self.weight.sum())

    def plan(self, tour: Tour) -> Plan:
        stops, sorties, free = [0], [], [0.0] * len(self.drones)
        while tour and not tour[-1].flown and not self.weight[tour[-1].place]:
            tour = tour[:-1]
        for place, flown in tour:
            if flown:
                drone, here = free.index(min(free)), StopRef(0, len(stops) - 1)
                free[drone] += self.round_trip[stops[-1], place]
                parcel = parcel_for(self.problem, place)
                sorties.append(Sortie(here, (parcel,), here, self.drones[drone]))
            else:
                stops.append(place)
                free = [0.0] * len(free)
        return Plan((route_through(self.problem, 0, stops[1:]),), tuple(sorties))


def _least_drives(drive: Matrix) -> Matrix:
    """A lower bound on the time from each stop to each other, by any way."""
    if len(drive) <= MOST_FOR_EXACT_TIMES:
        return shortest_times(drive)
    least = np.minimum(drive, drive.min(axis=1)[:, None] + drive.min(axis=0))
    np.fill_diagonal(least, 0)
    return least


def _least_onward(drives: Matrix, out: Matrix) -> Matrix:
    drives = np.where(np.eye(len(out), dtype=bool), np.inf, drives)
    if len(out) > MOST_FOR_EXACT_TIMES:
        return np.minimum(drives, drives.min(axis=1)[:, None] + out.min(axis=0))
    return np.minimum(drives, [(row[:, None] + out).min(axis=0) for row in drives])
