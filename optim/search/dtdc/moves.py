"""Makes one random move. Most bring a site next to one of its neighbours."""

import math

import numpy as np

from optim.search.dtdc import edits
from optim.search.dtdc.layout import State
from optim.search.dtdc.timing import edit
from optim.toolkit.arrays import NONE
from optim.toolkit.jit import below, flag, inlined

# The chances of the moves of a stop, each added to those before it. The rest make it a flight.
TRADE, RELOCATE, CROSS, REHOST = 0.25, 0.55, 0.75, 0.95
FLIGHT_TRADE, FLIGHT_REHOST = 0.45, 0.9  # likewise for a flight, which the rest make a stop
ANYWHERE_CHANCE = 0.15
LONGEST_TURN = 8  # stops


@inlined
def make_move(state: State) -> None:
    """Edits nothing if the move that it draws does not apply."""
    sites, chance = len(state.nodes) - 1, np.random.random()
    index = below(sites)
    visit, other = state.visits[index], _partner(state, index)
    if other == index:
        return
    if chance < (TRADE if visit.launch == NONE else FLIGHT_TRADE):
        _trade(state, index, other)
        return
    if state.visits[other].launch != NONE:
        other = state.visits[other].launch if below(2) else state.visits[other].landing
    if other == index:
        return
    if visit.launch != NONE:
        if chance >= FLIGHT_REHOST:
            _drive(state, index, other)
        elif other < sites:
            edits.trade_flights(state, visit.launch if below(2) else visit.landing, other)
    elif chance < RELOCATE:
        _relocate(state, index, other)
    elif chance < CROSS:
        _cross(state, index, other)
    elif chance < REHOST:
        other = visit.after if below(2) else other
        if 0 <= other < sites:
            edits.trade_flights(state, index, other)
    elif other < sites:
        _fly(state, index, other)


@inlined
def _partner(state: State, index: int) -> int:
    chance = np.random.random()
    if chance < ANYWHERE_CHANCE:
        return int(len(state.visits) * chance / ANYWHERE_CHANCE)
    rank = int(state.neighbours.shape[1] * ((1 - chance) / (1 - ANYWHERE_CHANCE)) ** 2 * 0.999)
    return int(state.nodes[state.neighbours[state.visits[index].node - 1, rank] + 1].visit)


@inlined
def _trade(state: State, index: int, other: int) -> None:
    """Two sites trade places. Two stops may take their launches and landings along."""
    if state.visits[other].launch == NONE and (state.visits[other].node == 0 or not below(3)):
        other = state.visits[other].after
    if other in (NONE, index):
        return
    edits.trade_sites(state, index, other)
    if state.visits[index].launch == state.visits[other].launch == NONE and not below(3):
        edits.trade_flights(state, index, other)


@inlined
def _beside(state: State, stop: int) -> int:
    """The stop or the one before it."""
    return stop if state.visits[stop].node == 0 or below(2) else int(state.visits[stop].before)


@inlined
def _relocate(state: State, index: int, other: int) -> None:
    visit, before = state.visits[index], _beside(state, other)
    if before in (index, visit.before):
        return
    if visit.hosts != NONE and below(2):
        _hand_on(state, index)
    was_before, was_after = visit.before, visit.after
    edits.put_after(state, index, before)
    edits.link(state, was_before, was_after)  # timed first, so that a loss can be seen early


@inlined
def _hand_on(state: State, stop: int) -> None:
    """Passes the stop's launch or landing to another of its truck, the nearest that is free."""
    other, onward = stop, below(2)
    while other != NONE and state.visits[other].hosts != NONE:
        other = state.visits[other].after if onward else state.visits[other].before
    if other != NONE and state.visits[other].node != 0:
        edits.trade_flights(state, stop, other)


@inlined
def _cross(state: State, index: int, other: int) -> None:
    """Two trucks trade the ends of their routes. In one route, sites turn round or move along."""
    visit, partner = state.visits[index], state.visits[other]
    if visit.truck != partner.truck:
        before, tail = visit.before, partner.after
        edits.link(state, other, index)
        edits.link(state, before, tail)
        return
    first, last = (index, other) if visit.at_s < partner.at_s else (other, index)
    first = state.visits[first].after if below(2) or not state.visits[first].node else first
    count, stop = 1, first
    while stop not in (last, NONE) and count < LONGEST_TURN:
        count, stop = count + 1, state.visits[stop].after
    if stop != last or not state.visits[last].node:
        return
    way = below(3)
    if way == 0:
        for _ in range(count // 2):
            edits.trade_sites(state, first, last)
            first, last = state.visits[first].after, state.visits[last].before
        return
    stop, carried = first if way == 1 else last, state.visits[last if way == 1 else first].node
    for _ in range(count):
        node = state.visits[stop].node
        edits.give_site(state, stop, carried)
        stop, carried = state.visits[stop].after if way == 1 else state.visits[stop].before, node


@inlined
def _drive(state: State, index: int, other: int) -> None:
    flight = edit(state, index)
    edits.put_after(state, index, _beside(state, other))
    edits.host(state, flight.landing, NONE, flag(False))
    edits.host(state, flight.launch, NONE, flag(False))
    flight.launch = flight.landing = NONE


@inlined
def _fly(state: State, index: int, launch: int) -> None:
    """To the free stop that would wait least for the drone."""
    for stop in (launch, index):
        if state.visits[stop].hosts != NONE:
            _hand_on(state, stop)
    visit, start = state.visits[index], state.visits[launch]
    if visit.hosts != NONE or start.hosts != NONE:
        return
    out_s, rules = state.flight_s[start.node, visit.node], state.rules[0]
    landing, least_s = NONE, math.inf
    for stop in range(len(state.nodes) - 1):
        end = state.visits[stop]
        if end.hosts != NONE or end.launch != NONE or stop in (index, launch):
            continue
        flown_s = out_s + state.flight_s[visit.node, end.node]
        wait_s = max(0.0, start.at_s + flown_s - end.at_s) * (end.after != NONE)
        if flown_s > rules.reach_s or (end.truck != start.truck and not rules.hand_over):
            continue
        lost_s = (wait_s + flown_s / 10) * np.random.random()  # so that any may be tried
        if lost_s < least_s:
            landing, least_s = stop, lost_s
    state.status[0].work += len(state.nodes) // 4
    if landing != NONE:
        edits.host(state, landing, index, flag(False))
        edits.host(state, launch, index, flag(True))
        edits.take_out(state, index)
