"""A problem as arrays over places, with times counted from the truck's start."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from optim.legs import Times, legs_of, parcel_for, route_through, shortest_times, slackened
from optim.plan import Plan, Sortie, StopRef
from optim.problem import Matrix, Problem


class Visit(NamedTuple):
    """A flight is made by the drone that is free first, from the truck's latest stop."""

    place: int
    flown: bool


Tour = tuple[Visit, ...]


@dataclass(frozen=True)
class Instance:
    problem: Problem
    drones: tuple[int, ...]
    weight: Times
    deadline: Times
    drive: Matrix
    out: Matrix  # infinite where the round trip is out of range
    round_trip: Matrix
    earliest_stop: Times
    onward: Matrix  # the least time from leaving a stop to reaching a site by any means

    @classmethod
    def of(cls, problem: Problem) -> "Instance":
        legs, start_s = legs_of(problem, 0), problem.vehicles[0].start_s
        deadline = np.array([0, *(slackened(r.expires_s) - start_s for r in problem.requests)])
        round_trip = legs.out + legs.back.T
        # No tour lasts longer than this, and a far later deadline would upset the solvers.
        dearest = np.nan_to_num(np.stack([legs.move, round_trip]), posinf=0.0).max(axis=(0, 1))
        deadline = np.minimum(deadline, slackened(dearest.sum()))
        shortest = shortest_times(legs.move)
        earliest = np.where(shortest[0] <= deadline, shortest[0], np.inf)
        flyable = (round_trip <= legs.endurance) & (earliest[:, None] + legs.out <= deadline)
        flyable &= round_trip < np.inf
        out = np.where(flyable, legs.out, np.inf)
        np.fill_diagonal(shortest, np.inf)
        onward = shortest.copy()
        for stop in range(len(out)):
            np.minimum(onward, shortest[:, stop, None] + out[stop], out=onward)
        return cls(
            problem,
            legs.drones,
            np.array([0, *(request.weight for request in problem.requests)], dtype=float),
            deadline,
            np.where(earliest[:, None] + legs.move <= deadline, legs.move, np.inf),
            out,
            np.where(flyable, round_trip, np.inf),
            earliest,
            onward,
        )

    @property
    def places(self) -> range:
        return range(len(self.weight))

    @property
    def reachable_weight(self) -> float:
        """A bound that needs no search."""
        reached = np.isfinite(self.drive).any(axis=0) | np.isfinite(self.out).any(axis=0)
        return float(self.weight[reached].sum())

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
