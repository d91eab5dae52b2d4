"""The drone scheduling sub-problem of section 4.3: flights for given truck routes."""

import math
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from optim.papers.dtdc.flights import FlightModel, latest_arrivals
from optim.papers.dtdc.instance import Instance, Routes
from optim.papers.dtdc.walker import FLIGHT_MOVES, Walker
from optim.toolkit.milp import Chosen, Limit, Linear, Milp

MOST_VARIABLES = 1500  # beyond this, each site keeps only its best stops, and nothing is proved
START_TRIES = 40  # for each pair of a flown site and a stop


class Outcome(NamedTuple):
    delay: float  # of the best schedule found; infinite if none was
    bound: float  # on the delay of every schedule that would beat the incumbent


def schedule_drones(
    instance: Instance, walker: Walker, routes: Routes, limit: Limit, *, settle_feasibility: bool
) -> Outcome:
    """With `settle_feasibility`, it also looks for a schedule worse than the incumbent."""
    incumbent, data, stops = instance.incumbent, instance.data, [*chain(*routes)]
    flown = [site for site in instance.sites if site not in stops and not data.optional[site]]
    earliest = instance.by_air.copy()
    for truck, route in enumerate(routes):
        earliest[list(route)] = instance.arrivals(truck, route)
    for site in flown:
        earliest[site] = (earliest[stops] + data.out[stops, site]).min(initial=math.inf)
    least = float(instance.delay(earliest[stops + flown], np.array(stops + flown)).sum())  # LBD
    if least == math.inf or 2 * len(flown) > len(stops):
        return Outcome(math.inf, math.inf)
    walker.start_from(routes)
    for temperature in (8.0, 2.0, 0.5, 0.0):
        walker.wander(FLIGHT_MOVES, START_TRIES * len(flown) * len(stops) // 4, temperature)
    walker.offer_best()
    found = walker.best_cost
    cutoff = math.inf if settle_feasibility and found == math.inf else incumbent.cutoff
    if least >= cutoff:
        return Outcome(found, least)

    milp, latest = Milp(incumbent), latest_arrivals(instance, cutoff - least, earliest)
    choices = max(6, MOST_VARIABLES // max(1, 2 * len(flown)))
    served = dict.fromkeys(stops, 1), dict.fromkeys(flown, 1)
    model = FlightModel(instance, milp, *served, earliest, latest, choices)
    for truck, route in enumerate(routes):
        aboard: Linear = int(data.drones[truck])
        for stop in route:  # (51) to (53)
            aboard = aboard + model.landing[stop] - model.leaving[stop]
            milp.require((aboard >= 0) <= int(data.slots[truck]))
        for one, other in pairwise(route):  # (47)
            model.follow(one, other, model.departure[one], data.drive[one, other], 1, 0.0)
    if not data.hand_over:
        model.add_own_truck({s: t for t, route in enumerate(routes) for s in route}, len(routes))

    def take(chosen: Chosen) -> bool:
        nonlocal found
        walker.start_from(routes, model.flights(chosen))
        walker.offer_best()
        found = min(found, walker.best_cost)
        return found <= least + incumbent.gap(least) / 2  # the paper's early stop

    bound = milp.minimise(
        model.delay, take, cutoff=cutoff, limit=limit, heuristics=found == math.inf, exhaustive=True
    )
    return Outcome(found, max(least, bound) if model.is_whole else least)
