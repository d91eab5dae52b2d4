"""Solves the allocation sub-problem over enumerated columns, compiled.

Under tabu constraints its solutions come in order of their delay. So one depth-first search lists
all those in a band of delay, in place of one integer program each.
"""

import math
from typing import NamedTuple

from optim.papers.dtdc.instance import Data
from optim.toolkit.arrays import NONE, Array
from optim.toolkit.jit import entry_point, kernel

MOST_SITES = 63  # a set of them is one word


class Pool(NamedTuple):
    """Routes, by rising reduced cost."""

    reduced: Array
    sites: Array
    sizes: Array
    delay: Array
    team: Array
    stops: Array  # route, position; padded in front with NONE


class Search(NamedTuple):
    data: Data
    off_road_delay: Array
    first_truck: Array  # by team
    idle: Array  # by team: how many trucks are not yet used
    fewest_stops: int
    band: Array  # the reduced costs' most; the least and most delay; the incumbent's cutoff
    cursor: Array  # the depth, and then the route being tried at each
    arrival: Array  # by stop; infinite off the road
    truck_at: Array
    found: Array  # scheme, truck: its route, or NONE
    bounds: Array  # by scheme: on its delay once the drones are scheduled


@entry_point
def advance(search: Search, pool: Pool, work: int) -> int:
    """Lists schemes until the depth is negative, or it is out of work or room. Says how many."""
    cursor, count, trucks = search.cursor[1:], 0, search.found.shape[1]
    longest = pool.stops.shape[1]
    while search.cursor[0] >= 0 and work > 0 and count < len(search.found):
        depth, taken, stops, reduced = search.cursor[0], 0, 0, 0.0
        for route in cursor[:depth]:
            taken, stops = taken | pool.sites[route], stops + pool.sizes[route]
            reduced += pool.reduced[route]
        needed = max(1, -((stops - search.fewest_stops) // longest))  # more routes, none cheaper
        shortest = search.fewest_stops - stops - (trucks - depth - 1) * longest
        most, route = (search.band[0] - reduced) / needed, cursor[depth] + 1
        while depth < trucks and route < len(pool.reduced) and pool.reduced[route] <= most:
            fits = not taken & pool.sites[route] and pool.sizes[route] >= shortest
            if fits and search.idle[pool.team[route]]:
                break
            route += 1
        else:
            work -= route - cursor[depth] + 10
            search.cursor[0] -= 1
            if depth:
                search.idle[pool.team[cursor[depth - 1]]] += 1
            continue
        work -= route - cursor[depth] + 10
        search.cursor[0], cursor[depth], cursor[depth + 1] = depth + 1, route, route
        search.idle[pool.team[route]] -= 1
        if stops + pool.sizes[route] >= search.fewest_stops:
            search.bounds[count] = _bound(search, pool, depth + 1, taken | pool.sites[route])
            work -= 50
            if search.bounds[count] < search.band[3]:
                for truck in range(trucks):
                    search.found[count, truck] = cursor[truck] if truck <= depth else NONE
                count += 1
    return count


@kernel
def _bound(search: Search, pool: Pool, routes: int, driven: int) -> float:
    """Each flown site's earliest launch, and the least wait that the worst of them must cause.

    Infinite for a scheme that is outside the band, or lacks stops.
    """
    data, sites, chosen = search.data, len(search.arrival), search.cursor[1 : routes + 1]
    delay, off_road, spare_stops, longest = 0.0, 0.0, 0, pool.stops.shape[1]
    for route in chosen:
        delay += pool.delay[route]
    for site in range(sites):
        search.arrival[site] = math.inf
        if driven >> site & 1:
            spare_stops += 1
        elif not data.optional[site]:
            off_road, spare_stops = off_road + search.off_road_delay[site], spare_stops - 2
    if spare_stops < 0 or not search.band[1] <= delay + off_road < search.band[2]:
        return math.inf
    for route in chosen:
        truck = search.first_truck[pool.team[route]]
        clock, at = data.start[truck], sites + truck
        for stop in pool.stops[route, longest - pool.sizes[route] :]:
            search.arrival[stop], search.truck_at[stop] = clock + data.drive[at, stop], route
            clock, at = search.arrival[stop] + data.service[stop], stop
    worst = 0.0
    for site in range(sites):
        if not driven >> site & 1 and not data.optional[site]:
            alone, with_wait = _least_for(search, pool, site)
            delay, worst = delay + alone, max(worst, with_wait - alone if alone < math.inf else 0.0)
            if delay + worst >= search.band[3]:
                return math.inf
    return delay + worst


@kernel
def _least_for(search: Search, pool: Pool, site: int) -> tuple[float, float]:
    """The site's least delay, and its least with what the landing does to that truck's route."""
    data, arrival, alone, with_wait = search.data, search.arrival, math.inf, math.inf
    for launch in range(len(arrival)):
        reached = arrival[launch] + data.out[launch, site]
        delay = data.weight[site] * max(0.0, reached - data.due[site])
        if reached == math.inf or delay >= with_wait:
            continue
        for landing in range(len(arrival)):
            route = search.truck_at[landing]
            flight = data.out[launch, site] + data.back[site, landing]
            if arrival[landing] == math.inf or landing == launch or flight > data.endurance:
                continue
            same = route == search.truck_at[launch]
            if arrival[landing] < arrival[launch] if same else not data.hand_over:
                continue
            overhead = arrival[launch] + flight + data.drop[site]
            wait, cost = max(0.0, overhead - arrival[landing] - data.service[landing]), delay
            position = pool.stops.shape[1] - 1
            while wait > 0 and pool.stops[route, position] != landing:
                stop, position = pool.stops[route, position], position - 1
                late = max(0.0, arrival[stop] + wait - data.due[stop])
                cost += data.weight[stop] * min(wait, late)
            alone, with_wait = min(alone, delay), min(with_wait, cost)
    return alone, with_wait
