"""A draft plan, its delay, and the random moves that the metaheuristics share, compiled."""

import math
from typing import NamedTuple

import numpy as np

from optim.papers.dtdc.instance import Data
from optim.toolkit.arrays import NONE, Array
from optim.toolkit.jit import below, entry_point, inlined, kernel

RELOCATE, EXCHANGE, SWAP, REVERSE, CROSS_TAILS, FLY, DRIVE, RELAUNCH, RELAND = range(9)
ORDER, LAUNCH, LANDING = range(3)  # the rows of a draft
NEAR_SHARE = 0.75  # of the moves, which pair a site with one close by

# In ORDER each truck's start is followed by its stops. Sites that a drone serves stay in that row,
# and are skipped, as are launch points without a flight. The other rows give each flight's stops.
Draft = Array


class Walk(NamedTuple):
    data: Data
    near: Array  # site, rank
    fault_price: float
    current: Draft
    trial: Draft
    chosen: Draft
    best: Draft
    costs: Array  # of the current draft and of the best
    flight_at: Array  # by stop: the site whose flight leaves or lands there
    truck_at: Array  # by stop
    arrival: Array  # by site
    trucks: Array  # truck: its position in ORDER, its last stop, and its drones aboard
    clock: Array  # by truck


@entry_point
def cost_of(walk: Walk, draft: Draft) -> float:
    """The delay, plus a price for each broken rule. Infinite if flights share a stop."""
    data, sites = walk.data, len(walk.arrival)
    for site in range(sites):
        walk.flight_at[site], walk.arrival[site] = NONE, -1.0
    for site in range(sites):
        for row in range(LAUNCH, LANDING + 1 if draft[LAUNCH, site] != NONE else 0):
            stop = draft[row, site]
            if walk.flight_at[stop] != NONE or draft[LAUNCH, stop] != NONE:
                return math.inf
            walk.flight_at[stop] = site
    for position in range(draft.shape[1]):
        truck = draft[ORDER, position] - sites
        if truck >= 0:
            walk.trucks[truck, 0], walk.trucks[truck, 1] = position + 1, truck + sites
            walk.trucks[truck, 2], walk.clock[truck] = data.drones[truck], data.start[truck]
    cost, stuck = 0.0, False
    while True:
        moved, waiting = False, False
        for truck in range(len(walk.clock)):
            before = walk.trucks[truck, 0]
            cost += _drive_on(walk, draft, truck, stuck and not moved)
            at = walk.trucks[truck, 0]
            moved |= at > before
            waiting |= at < draft.shape[1] and draft[ORDER, at] < sites
        if not waiting:
            return cost
        stuck = not moved


@inlined
def _drive_on(walk: Walk, draft: Draft, truck: int, stuck: bool) -> float:
    """As far as a landing whose launch is yet to be timed, or past it if all trucks are stuck."""
    data, state, sites, cost, faults = walk.data, walk.trucks[truck], len(walk.arrival), 0.0, 0
    while state[0] < draft.shape[1] and draft[ORDER, state[0]] < sites:
        stop = draft[ORDER, state[0]]
        site = walk.flight_at[stop]
        lands = site != NONE and draft[LANDING, site] == stop
        if lands and walk.arrival[site] < 0:
            if not stuck:
                break
            stuck, faults = False, faults + 1
        state[0] += 1
        if draft[LAUNCH, stop] != NONE or (data.optional[stop] and site == NONE):
            continue
        leg = data.drive[state[1], stop]
        arrival = walk.clock[truck] + (leg if leg < math.inf else 0.0)
        state[1], walk.truck_at[stop], faults = stop, truck, faults + (leg == math.inf)
        walk.clock[truck] = arrival + data.service[stop]
        cost += data.weight[stop] * max(0.0, arrival - data.due[stop])
        if site == NONE:
            continue
        launch = draft[LAUNCH, site]
        in_range = data.out[launch, site] + data.back[site, draft[LANDING, site]] <= data.endurance
        if lands:
            overhead = walk.arrival[site] + data.drop[site] + data.back[site, stop]
            walk.clock[truck] = max(walk.clock[truck], overhead if in_range else 0.0)
            state[2] += 1
            faults += state[2] > data.slots[truck]
            faults += not data.hand_over and walk.truck_at[launch] != truck
        else:
            walk.arrival[site] = arrival + (data.out[stop, site] if in_range else 0.0)
            cost += data.weight[site] * max(0.0, walk.arrival[site] - data.due[site])
            state[2] -= 1
            faults += (state[2] < 0) + (not in_range)
    return cost + faults * walk.fault_price


@inlined
def _copy(source: Draft, target: Draft) -> None:
    for row in range(3):
        for position in range(source.shape[1]):
            target[row, position] = source[row, position]


@inlined
def _position(draft: Draft, node: int) -> int:
    position = 0
    while draft[ORDER, position] != node:
        position += 1
    return position


@inlined
def _route_end(draft: Draft, position: int, sites: int) -> int:
    while position < draft.shape[1] and draft[ORDER, position] < sites:
        position += 1
    return position


@kernel
def _reverse(draft: Draft, first: int, end: int) -> None:
    order = draft[ORDER]
    for step in range((end - first) // 2):
        order[first + step], order[end - 1 - step] = order[end - 1 - step], order[first + step]


@kernel
def _trade(draft: Draft, first: int, first_end: int, second: int, second_end: int) -> None:
    """Two stretches that do not overlap change places. Either may be empty."""
    if (second, second_end) < (first, first_end):
        first, first_end, second, second_end = second, second_end, first, first_end
    if first_end <= second:
        _reverse(draft, first, first_end)
        _reverse(draft, first_end, second)
        _reverse(draft, second, second_end)
        _reverse(draft, first, second_end)


@inlined
def _partner(walk: Walk, site: int, choices: int) -> int:
    if np.random.random() < NEAR_SHARE:
        return int(walk.near[site, below(walk.near.shape[1])])
    return below(choices)


@kernel
def _propose(walk: Walk, move: int) -> int:
    """Changes a copy of the current draft. Returns the site that it is about, or NONE."""
    draft, sites = walk.trial, len(walk.arrival)
    site = below(sites)
    for _ in range(sites if move >= DRIVE else 0):
        site = site if walk.current[LAUNCH, site] != NONE else below(sites)
    other = _partner(
        walk, site, draft.shape[1] if move in (RELOCATE, CROSS_TAILS, DRIVE) else sites
    )
    flown = walk.current[LAUNCH, site] != NONE
    if other == site or (move != EXCHANGE and flown != (move >= DRIVE)):
        return NONE
    _copy(walk.current, draft)
    here, there = _position(draft, site), _position(draft, other)
    gap = there + (other >= sites or below(2))
    if move == RELOCATE:
        _trade(draft, here, min(here + 1 + below(3), _route_end(draft, here, sites)), gap, gap)
    elif move == DRIVE:
        draft[LAUNCH, site] = draft[LANDING, site] = NONE
        _trade(draft, here, here + 1, gap, gap)
    elif move in (SWAP, EXCHANGE):  # in an exchange, the two sites also trade their flights
        draft[ORDER, here], draft[ORDER, there] = other, site
        for row in range(LAUNCH, LANDING + 1 if move == EXCHANGE else 0):
            draft[row, site], draft[row, other] = draft[row, other], draft[row, site]
            _rename(draft, row, sites, site, other)
    elif move == REVERSE:
        first = min(here, there)
        _reverse(draft, first, min(max(here, there) + 1, _route_end(draft, first, sites)))
    elif move == CROSS_TAILS:
        _trade(draft, here, _route_end(draft, here, sites), gap, _route_end(draft, gap, sites))
    elif move == FLY:
        draft[LAUNCH, site], draft[LANDING, site] = other, _partner(walk, site, sites)
    else:  # a flight that already uses the new stop gets the old one
        old = draft[LAUNCH if move == RELAUNCH else LANDING, site]
        _rename(draft, LAUNCH, sites, old, other)
        _rename(draft, LANDING, sites, old, other)
        if walk.data.optional[other] and below(2):  # a launch point may join any route
            gap = 1 + below(draft.shape[1])
            _trade(draft, there, there + 1, gap, gap)
    return site


@inlined
def _rename(draft: Draft, row: int, sites: int, one: int, other: int) -> None:
    for site in range(sites):
        if draft[row, site] == one or draft[row, site] == other:
            draft[row, site] = one + other - draft[row, site]


@inlined
def _go_to(walk: Walk, draft: Draft, cost: float) -> None:
    _copy(draft, walk.current)
    walk.costs[0] = cost
    if cost < walk.costs[1]:
        _copy(draft, walk.best)
        walk.costs[1] = cost


@entry_point
def wander(walk: Walk, moves: Array, tries: int, most: int, temperature: float, seed: int) -> None:
    """Makes up to `most` moves that pass the Metropolis test. At 0 it never takes a worse one."""
    np.random.seed(seed)
    for _ in range(tries):
        if most > 0 and _propose(walk, moves[below(len(moves))]) != NONE:
            cost = cost_of(walk, walk.trial)
            if cost <= walk.costs[0] - temperature * math.log(1 - np.random.random()):
                _go_to(walk, walk.trial, cost)
                most -= 1


@entry_point
def step_to_best(walk: Walk, moves: Array, tries: int, tabu: Array, seed: int) -> int:
    """To the best of some neighbours. A move of a tabu site must beat the best draft so far."""
    np.random.seed(seed)
    least, moved = math.inf, NONE
    for _ in range(tries):
        site = _propose(walk, moves[below(len(moves))])
        if site != NONE:
            cost = cost_of(walk, walk.trial)
            allowed = cost < walk.costs[1] or not tabu[site]
            if allowed and cost < least and cost != walk.costs[0]:
                least, moved = cost, site
                _copy(walk.trial, walk.chosen)
    if moved != NONE:
        _go_to(walk, walk.chosen, least)
    return moved
