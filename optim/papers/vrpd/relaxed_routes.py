"""The least reduced cost of finishing a route under looser rules, compiled.

A relaxed route may repeat a site, unless that is among the nearest to every stop since (an
ng-route). Loads are rounded down to whole sizes, and a drone's wait and hover count only where the
truck drives a single leg meanwhile. So no real route finishes for less.
"""

import math
from typing import NamedTuple

from optim.papers.vrpd.instance import Truck
from optim.toolkit.arrays import NONE, Array
from optim.toolkit.jit import entry_point, inlined, kernel

ONE_LEG, FURTHER = range(2)  # how far the truck has driven since the launch


class Table(NamedTuple):
    least: Array  # ONE_LEG or FURTHER, room left, stop, launch (the stop if aboard), memory
    prices: Array  # by place
    size: Array  # by place, at least 1
    neighbours: Array  # stop, rank: the sites that a memory can hold there
    after_driving: Array  # stop, next stop, memory: the next memory, or NONE for a repeat
    after_flying: Array  # stop, site, memory
    may_be_away: Array  # stop, launch


@inlined
def flight_cost(truck: Truck, launch: int, site: int, recover: int, driven: float) -> float:
    """With the truck's wait for it. Infinite if it is out of range."""
    flight, reach = truck.out[launch, site] + truck.back[site, recover], truck.reach[site]
    if flight > reach or (truck.hover and driven > reach):
        return math.inf
    return truck.fly * flight + truck.wait * max(0.0, flight - driven)


@inlined
def _relaxed_flight(truck: Truck, legs: int, launch: int, site: int, recover: int) -> float:
    if legs == ONE_LEG:
        return flight_cost(truck, launch, site, recover, truck.move[launch, recover])
    flight = truck.out[launch, site] + truck.back[site, recover]
    return truck.fly * flight if flight <= truck.reach[site] else math.inf


@inlined
def _drive(truck: Truck, table: Table, stop: int, to: int) -> float:
    leg = truck.move[stop, to]
    return truck.drive * leg - table.prices[to] if leg < math.inf else math.inf


@entry_point
def fill(truck: Truck, table: Table) -> None:
    least, end = table.least, len(table.prices) - 1
    for room in range(least.shape[1]):
        for stop in range(end + 1):
            for launch in range(end + 1):
                if launch == stop or table.may_be_away[stop, launch]:
                    _fill_state(truck, table, room, stop, launch)
        for stop in range(end):  # the last leg takes no room, so it comes after the rest
            for launch in range(end):
                if launch == stop or table.may_be_away[stop, launch]:
                    _add_last_leg(truck, table, room, stop, launch)


@kernel
def _fill_state(truck: Truck, table: Table, room: int, stop: int, launch: int) -> None:
    least, end, memories = table.least, len(table.prices) - 1, table.least.shape[4]
    here = least[FURTHER, room, stop, launch]
    for memory in range(memories):
        here[memory] = 0.0 if launch == end else math.inf
    for to in range(1, end):
        cost, left = _drive(truck, table, stop, to), room - table.size[to]
        if cost < math.inf and left >= 0 and to != launch:
            step = table.after_driving[stop, to]
            if launch == stop:
                _lower(here, cost, least[FURTHER, left, to, to], step)
            if table.may_be_away[to, launch]:
                _lower(here, cost, least[_legs(stop, launch), left, to, launch], step)
    for memory in range(memories):
        least[ONE_LEG, room, stop, launch, memory] = here[memory]
    for site in range(1, end if launch != stop else 0):
        left = room - table.size[site]
        if left >= 0:
            for legs in range(2):
                cost = _relaxed_flight(truck, legs, launch, site, stop) - table.prices[site]
                if cost < math.inf:
                    onward, step = least[FURTHER, left, stop, stop], table.after_flying[stop, site]
                    _lower(least[legs, room, stop, launch], cost, onward, step)


@kernel
def _add_last_leg(truck: Truck, table: Table, room: int, stop: int, launch: int) -> None:
    least, end = table.least, len(table.prices) - 1
    cost = _drive(truck, table, stop, end)
    if cost == math.inf:
        return
    step = table.after_driving[stop, end]
    for legs in range(2):
        here = least[legs, room, stop, launch]
        if launch == stop:
            _lower(here, cost, least[FURTHER, room, end, end], step)
        if table.may_be_away[end, launch]:
            _lower(here, cost, least[_legs(stop, launch), room, end, launch], step)


@inlined
def _legs(stop: int, launch: int) -> int:
    """After one more."""
    return ONE_LEG if launch == stop else FURTHER


@inlined
def _lower(here: Array, cost: float, onward: Array, step: Array) -> None:
    for memory in range(len(here)):
        if step[memory] != NONE:
            here[memory] = min(here[memory], cost + onward[step[memory]])


@entry_point
def trace(truck: Truck, table: Table, first: int, visits: Array) -> float:
    """The best relaxed route with this first stop: adds its visits, and returns its value."""
    least, end = table.least, len(table.prices) - 1
    state, value = (FURTHER, least.shape[1] - 1, 0, 0, 0), math.inf
    while state[3] != end:
        legs, room, stop, launch, memory = state
        best, served = math.inf, 0
        for place in range(first, first + 1) if stop == 0 else range(1, end + 1):
            left = room - table.size[place]
            for way in range(3 if left >= 0 and place != launch else 0):
                cost, step = _drive(truck, table, stop, place), table.after_driving
                if way == 0 and launch == stop:
                    then, at, away = FURTHER, place, place
                elif way == 1 and table.may_be_away[place, launch]:
                    then, at, away = _legs(stop, launch), place, launch
                elif way == 2 and launch != stop and place != end:
                    cost = _relaxed_flight(truck, legs, launch, place, stop) - table.prices[place]
                    then, at, away, step = FURTHER, stop, stop, table.after_flying
                else:
                    continue
                onward = (then, left, at, away, int(step[stop, place, memory]))
                if onward[4] != NONE and cost + least[onward] < best:
                    best, served, state = cost + least[onward], place, onward
        if best == math.inf:
            return best
        value = truck.fixed + best if stop == 0 else value
        visits[served] += 1
    return value
