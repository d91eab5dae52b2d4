"""The dynamic programme of section 5.7.1, compiled, one stage at a time.

A state is a set of sites served, the truck's stop, and where its drone was launched. A stage serves
one more site: the truck drives there (5-58), or the drone comes back from it (5-59).
"""

import math
from typing import NamedTuple

import numpy as np

from optim.papers.vrpd.instance import Truck
from optim.papers.vrpd.relaxed_routes import FURTHER, ONE_LEG, Table, flight_cost
from optim.toolkit.arrays import NONE, Array, Record
from optim.toolkit.jit import entry_point, inlined, kernel

MOST_PLACES = 63  # a set of them is one word
STATE = np.dtype(
    [
        ("served", "i8"),
        ("cost", "f8"),
        ("driven", "f8"),  # since the launch
        ("parent", "i4"),
        ("rival", "i4"),  # the previous state in its slot of the hash table
        ("stop", "i1"),
        ("launch", "i1"),  # the stop, if the drone is aboard
        ("place", "i1"),  # the last one served
    ],
    align=True,
)
CUT = np.dtype([("sites", "i8"), ("divisor", "i8"), ("dual", "f8")])  # no divisor: a capacity cut


class Search(NamedTuple):
    truck: Truck
    table: Table  # its prices are the duals; it may have no entries
    size_per_kg: float
    longest: Array  # by launch: the time aloft beyond which more makes no difference
    limit: float  # a route is of interest if its cost less its duals is below this
    cuts: Array
    rewards: float  # the duals of all capacity cuts
    allowed: int
    droppable: int  # the sites without which a route is still allowed
    clashes: Array  # by place: the set that it may not share a route with
    gains: Array  # by place: its dual less its estimated cost


class Stage(NamedTuple):
    states: Array
    slots: Array  # a power of two
    filled: Array  # one element


class _Tally(NamedTuple):
    spare_kg: float
    open_size: int  # of the sites not yet served
    open_rounded_up: int  # the part of that which is not load
    duals: float


@inlined
def _tally(search: Search, served: int) -> _Tally:
    spare_kg, size, rounded_up, duals = search.truck.capacity, 0, 0, 0.0
    for place in range(1, len(search.clashes) - 1):
        if served >> place & 1:
            spare_kg -= search.truck.kg[place]
            duals += search.table.prices[place]
        else:
            size += search.table.size[place]
            rounded_up += search.truck.kg[place] * search.size_per_kg < 1
    return _Tally(spare_kg, size, rounded_up, duals)


@inlined
def _adding(search: Search, tally: _Tally, place: int) -> _Tally:
    size, kg = search.table.size[place], search.truck.kg[place]
    return _Tally(
        tally.spare_kg - kg,
        tally.open_size - size,
        tally.open_rounded_up - (size > 0 and kg * search.size_per_kg < 1),
        tally.duals + search.table.prices[place],
    )


@inlined
def _least_to_finish(search: Search, tally: _Tally, state: Record) -> float:
    table, stop, launch, memory = search.table, state.stop, state.launch, 0
    if launch == len(table.prices) - 1:
        return 0.0
    if table.least.shape[1] == 0:
        return -math.inf
    room = min(int(tally.spare_kg * search.size_per_kg) + tally.open_rounded_up, tally.open_size)
    for rank in range(table.neighbours.shape[1]):
        memory |= (state.served >> table.neighbours[stop, rank] & 1) << rank
    legs = ONE_LEG if state.driven == search.truck.move[launch, stop] else FURTHER
    return table.least[legs, min(room, table.least.shape[1] - 1), stop, launch, memory]


@entry_point
def expand(search: Search, states: Array, first: int, last: int, stage: Stage) -> int:
    """Extends these states into the next stage. Stops early if that is full, and says where."""
    truck, end = search.truck, len(search.clashes) - 1
    for parent in range(first, last):
        if stage.filled[0] + 3 * (end + 1) > len(stage.states):
            return parent
        state = states[parent]
        tally, stop, launch = _tally(search, state.served), state.stop, state.launch
        for place in range(1, end + 1):
            if (
                not (search.allowed & ~state.served) >> place & 1
                or state.served & search.clashes[place]
                or truck.kg[place] > tally.spare_kg
            ):
                continue
            then, leg = _adding(search, tally, place), truck.move[stop, place]
            step = (parent, state.served | (1 << place if place < end else 0), place)
            if leg < math.inf:
                cost, driven = state.cost + truck.drive * leg, state.driven + leg
                if launch == stop:
                    _offer(search, stage, then, step, place, place, cost, 0.0)
                too_late = truck.hover and driven > search.longest[launch]
                if search.table.may_be_away[place, launch] and not too_late:
                    _offer(search, stage, then, step, place, launch, cost, driven)
            if launch != stop:
                cost = state.cost + flight_cost(truck, launch, place, stop, state.driven)
                if cost < math.inf:
                    _offer(search, stage, then, step, stop, stop, cost, 0.0)
    return last


@inlined
def _offer(
    search: Search,
    stage: Stage,
    tally: _Tally,
    step: tuple[int, int, int],
    stop: int,
    launch: int,
    cost: float,
    driven: float,
) -> None:
    new = stage.states[stage.filled[0]]
    new.parent, new.served, new.place = step
    new.stop, new.launch, new.cost, new.driven = stop, launch, cost, driven
    if cost - tally.duals + _least_to_finish(search, tally, new) >= search.limit + search.rewards:
        return
    slot = _slot(stage, new.served, new)
    index = stage.slots[slot]
    while index != NONE:
        old = stage.states[index]
        if old.served == new.served and old.stop == stop and old.launch == launch:
            if _lead(search, old, new) >= 0:
                return
            if _lead(search, new, old) >= 0:
                old.cost, old.driven, old.parent, old.place = cost, driven, new.parent, new.place
                return
        index = old.rival
    new.rival, stage.slots[slot] = stage.slots[slot], stage.filled[0]
    stage.filled[0] += 1


@inlined
def _slot(stage: Stage, served: int, state: Record) -> int:
    key = np.uint64(served) * np.uint64(0x9E3779B97F4A7C15)
    key += np.uint64(state.stop * 64 + state.launch) * np.uint64(0xC2B2AE3D27D4EB4F)
    key = (key ^ key >> np.uint64(32)) * np.uint64(0x9E3779B97F4A7C15)
    return int(np.int64(key >> np.uint64(32)) & len(stage.slots) - 1)


@inlined
def _lead(search: Search, one: Record, other: Record) -> float:
    """The least that one state saves over another with the same stop and launch, whatever follows.

    A truck that has driven less may wait longer; one that has driven more may be too late.
    """
    longest = search.longest[one.launch]
    shorter_by = min(other.driven, longest) - min(one.driven, longest)
    if search.truck.hover and shorter_by < 0:
        return -math.inf
    return float(other.cost - one.cost - search.truck.wait * max(0.0, shorter_by))


@entry_point
def rehash(stage: Stage) -> None:
    for index in range(stage.filled[0]):
        state = stage.states[index]
        slot = _slot(stage, state.served, state)
        state.rival, stage.slots[slot] = stage.slots[slot], index


@kernel
def _cut_duals(cuts: Array, served: int, untouched_too: bool) -> float:
    """(5-55)."""
    duals = 0.0
    for cut in cuts:
        common, count = cut.sites & served, 0
        if cut.divisor == 0:
            duals += cut.dual if common or untouched_too else 0.0
            continue
        while common:
            common, count = common & common - 1, count + 1
        duals += cut.dual * (count // cut.divisor)
    return duals


@inlined
def _does_better_without_a_site(search: Search, state: Record, earlier: Stage) -> bool:
    """That state is lighter and has more choice, so it dominates this one."""
    droppable = state.served & search.droppable & ~(1 << state.stop | 1 << state.launch)
    for place in range(1, len(search.clashes) - 1):
        if not droppable >> place & 1:
            continue
        fewer = state.served ^ 1 << place
        index = earlier.slots[_slot(earlier, fewer, state)]
        while index != NONE:
            old = earlier.states[index]
            if old.served == fewer and old.stop == state.stop and old.launch == state.launch:
                lead = _lead(search, old, state) - search.table.prices[place]
                for cut in search.cuts[: len(search.cuts) * (lead >= 0)]:
                    lead -= cut.dual * (cut.divisor == 0 and cut.sites & state.served == 1 << place)
                if lead >= 0:
                    return True
            index = old.rival
    return False


@entry_point
def rank(search: Search, states: Array, earlier: Stage, ranks: Array) -> None:
    """How promising each state is. Less is better, and infinity means that it is of no use.

    A finished route ranks by its reduced cost. Another ranks by the table's bound if there is one,
    and otherwise by the estimated gains.
    """
    truck, end = search.truck, len(search.clashes) - 1
    for index in range(len(states)):
        state, ranks[index] = states[index], math.inf
        finished = state.launch == end
        if not finished and _does_better_without_a_site(search, state, earlier):
            continue
        tally = _tally(search, state.served)
        reduced = state.cost - tally.duals - _cut_duals(search.cuts, state.served, not finished)
        least = reduced + _least_to_finish(search, tally, state)
        if least > -math.inf:
            ranks[index] = least if least < search.limit else math.inf
            continue
        gain, wanted_kg = 0.0, 1e-9
        for place in range(1, end):
            if search.gains[place] > 0 and not state.served >> place & 1:
                gain, wanted_kg = gain + search.gains[place], wanted_kg + truck.kg[place]
        home = truck.drive * min(truck.move[state.stop, end], 1e9)
        ranks[index] = reduced + home - gain * min(1.0, tally.spare_kg / wanted_kg)
