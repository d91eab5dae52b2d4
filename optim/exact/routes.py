"""One kind of vehicle's best route for every set of sites."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from optim.exact.carrier import Carrier
from optim.exact.chains import Link, chains_of, links_of
from optim.exact.paths import order_of, paths_from
from optim.exact.sets import Pace, places_in, sums_by_set
from optim.exact.sorties import Launch
from optim.exact.stages import stage_costs
from optim.toolkit.legs import Times
from optim.toolkit.tandems import Stage, Tour


class Routes(NamedTuple):
    costs: Times  # by set
    tour: Callable[[int], Tour]


def routes_of(carrier: Carrier, pace: Pace) -> Routes:
    costs, tour = (_with_a_drone if carrier.flies else _alone)(carrier, pace)
    fits = sums_by_set(carrier.kg[1:]) <= carrier.capacity_kg
    costs = np.where(fits, costs + carrier.fixed, math.inf)
    costs[0] = 0.0
    return Routes(costs, lambda sites: tuple(_in_full(carrier, stage) for stage in tour(sites)))


def _alone(carrier: Carrier, pace: Pace) -> Routes:
    paths = paths_from(carrier.move, 0, range(1, carrier.sites + 1), carrier.sites, pace)
    times, costs = paths.least[0], np.full(1 << carrier.sites, math.inf)
    allowed = (times < math.inf) & (times <= carrier.longest)
    costs[allowed] = carrier.tariff.drive * times[allowed]
    return Routes(costs, lambda sites: (Stage((0, *order_of(paths, sites, 0), 0)),))


def _with_a_drone(carrier: Carrier, pace: Pace) -> Routes:
    chains = chains_of(stage_costs(carrier, pace), carrier.revisits, pace)

    def stage(link: Link) -> Stage:
        between = [place for place in places_in(link.sites) if place != link.end]
        if not between:
            return Stage((link.start, link.end))
        return Launch(carrier, link.start, between, lambda: None).stage(link.end)

    return Routes(chains.least[0], lambda sites: tuple(map(stage, links_of(chains, sites))))


def _in_full(carrier: Carrier, stage: Stage) -> Stage:
    legs = ((*carrier.detours.get(leg, ()), leg[1]) for leg in pairwise(stage.stops))
    return Stage((stage.stops[0], *(stop for leg in legs for stop in leg)), stage.flown)
