"""Shortlists the ways to serve one site, each priced in constant time.

The estimates are exact for trucks alone and for one drone a truck, and near enough to rank
elsewhere. Timing has the last word.
"""

import math

import numpy as np

from optim.search.cases.layout import Data, Scratch
from optim.search.core.layout import DROP, LAUNCH, RECOVER, SERVE, Solution
from optim.search.core.recreate import file_draft
from optim.toolkit.arrays import NONE, Record
from optim.toolkit.jit import inlined, kernel

REJOIN_STOPS = 12
# The cheapest way is often a trap: a site that a drone serves for nothing may be needed as a stop.
ONE_WAY_CHANCE = 0.1  # by road only, and as often by air only
BLINK_CHANCE = 0.02


@kernel
def shortlist(
    data: Data,
    solution: Solution,
    scratch: Scratch,
    index: int,
    needed_kg: float,
    loads: int,
    thorough: bool,
) -> None:
    request, status, draft = data.requests[index], scratch.status[0], scratch.moves[-1]
    status.moves, draft.kg, makespan_s = 0, needed_kg, 0.0
    chance = 0.5 if thorough or request.reach_s < 0 else np.random.random()
    perturbation = scratch.perturbation[0]
    by_air = request.reach_s >= 0 and chance >= ONE_WAY_CHANCE and perturbation.driven <= 0
    perturbation.driven -= 1
    shares, tokens = by_air and data.rules[0].max_visits > 1, solution.tokens
    for vehicle in range(len(data.vehicles)):
        makespan_s = max(makespan_s, solution.routes[vehicle].finish_s)
    for vehicle in range(len(data.vehicles)):
        route, carrier = solution.routes[vehicle], data.vehicles[vehicle]
        spare = (
            not route.used and carrier.follows != NONE and not solution.routes[carrier.follows].used
        )
        if spare or route.load_kg + request.kg > carrier.capacity_kg:
            continue
        draft.vehicle, room_s = vehicle, makespan_s - route.finish_s
        status.work += route.length * (1 + by_air)
        for position in range(route.length + 1):
            gap, draft.position = solution.gaps[vehicle, position], position
            if gap.may_serve:
                _by_road(data, solution, scratch, request, room_s, chance > 1 - ONE_WAY_CHANCE)
            if by_air and gap.may_launch and gap.node != perturbation.barred:
                _by_air(data, solution, scratch, request, room_s)
            if shares and position < route.length and tokens[vehicle, position].kind == LAUNCH:
                _on_the_way(data, solution, scratch, request, room_s)


@inlined
def _offer(data: Data, solution: Solution, scratch: Scratch, cost: float) -> None:
    status, draft = scratch.status[0], scratch.moves[-1]
    if scratch.perturbation[0].noise:
        cost += scratch.perturbation[0].noise * np.random.random()
    draft.estimate = cost + data.rules[0].fixed_price * (not solution.routes[draft.vehicle].used)
    worst = scratch.moves[status.move_limit - 1]
    if status.moves == status.move_limit and draft.estimate >= worst.estimate:
        return
    status.work += 3
    if not status.moves or np.random.random() >= BLINK_CHANCE:
        file_draft(scratch)


@inlined
def _delay_cost(rules: Record, shift_s: float, room_s: float) -> float:
    """Of putting off the rest of the route. `room_s` is what the makespan can absorb."""
    price = rules.wait_price + rules.busy_price
    return float(price * shift_s + rules.makespan_price * max(0.0, shift_s - room_s))


@inlined
def _by_road(
    data: Data, solution: Solution, scratch: Scratch, request: Record, room_s: float, last: bool
) -> None:
    """The new stop takes over any launch or recovery that follows it. `last` ranks it so."""
    draft, rules, site = scratch.moves[-1], data.rules[0], request.site
    vehicle, position = draft.vehicle, draft.position
    gap, route = solution.gaps[vehicle, position], solution.routes[vehicle]
    way = data.vehicles[vehicle].way
    there_s, onward_s, faults = data.move_s[way, gap.node, site], 0.0, 0
    if gap.ahead != NONE:
        onward_s = data.move_s[way, site, gap.ahead]
        direct_s = data.move_s[way, gap.node, gap.ahead]
        if max(onward_s, direct_s) == math.inf:
            faults = (onward_s == math.inf) - (direct_s == math.inf)
            onward_s = 0.0 if onward_s == math.inf else onward_s
            direct_s = 0.0 if direct_s == math.inf else direct_s
        onward_s -= direct_s
    if there_s == math.inf:
        faults, there_s = faults + 1, 0.0
    if gap.clock_s + there_s > request.expires_s or (faults > 0 and rules.optional):
        return
    truck_s, drone_s, flown_s, shift_s = there_s, 0.0, 0.0, 0.0
    doubtful, rest = last, gap
    while position < route.length and not rules.stands:
        token = solution.tokens[vehicle, position]
        if token.kind == RECOVER:
            drone_s = data.flight_s[token.rejoin, site] - data.flight_s[token.rejoin, gap.node]
            shift_s = max(truck_s - gap.wait_s, drone_s - gap.idle_s)
            doubtful |= truck_s > gap.slack_s
            truck_s, drone_s, flown_s, position = 0.0, 0.0, drone_s, position + 1
            rest = solution.gaps[vehicle, position]
            continue
        if token.kind == LAUNCH:
            first = solution.tokens[vehicle, position + 1].node
            drone_s = data.flight_s[site, first] - data.flight_s[gap.node, first]
            shift_s, truck_s, flown_s = shift_s + truck_s, 0.0, flown_s + drone_s
            doubtful |= drone_s > token.slack_s
            rest = solution.gaps[vehicle, position + 1]
        break
    if flown_s == math.inf:
        return
    shift_s += max(truck_s + onward_s - rest.wait_s, drone_s - rest.idle_s)
    if route.finish_s + shift_s > data.vehicles[vehicle].longest_s:
        return
    cost = _delay_cost(rules, shift_s, room_s)
    cost += (rules.drive_price - rules.wait_price) * (there_s + onward_s)
    cost += rules.fly_price * flown_s + rules.fault_price * faults
    doubtful |= truck_s + onward_s > rest.slack_s
    draft.kind, draft.node = SERVE, site
    _offer(data, solution, scratch, cost + doubtful * rules.fault_price / 2)


@inlined
def _by_air(
    data: Data, solution: Solution, scratch: Scratch, request: Record, room_s: float
) -> None:
    """A new sortie, to the stop that suits it best."""
    draft, rules = scratch.moves[-1], data.rules[0]
    vehicle, position = draft.vehicle, draft.position
    gap = solution.gaps[vehicle, position]
    out_s = data.flight_s[gap.node, request.site]
    if out_s > request.reach_s or out_s == math.inf or gap.ready_s + out_s > request.expires_s:
        return
    draft.kind, draft.node, draft.partner, best = LAUNCH, gap.node, vehicle, math.inf
    if rules.stands:
        flown_s = out_s + data.flight_s[request.site, gap.node]
        if flown_s <= request.reach_s and flown_s < math.inf:
            shift_s = max(0.0, gap.ready_s + flown_s - gap.leaves_s)
            if gap.leaves_s > gap.clock_s:  # later flights from this stop share the delay
                shift_s = max(shift_s, flown_s / len(data.drones))
            best = _delay_cost(rules, shift_s, room_s) + rules.away_price * flown_s
            best += (shift_s > gap.slack_s + gap.leaves_s - gap.clock_s) * rules.fault_price / 2
            draft.rejoin_position = position
    else:
        stops, launch_s = 0, gap.ready_s - gap.clock_s
        for later in range(position + 1, solution.routes[vehicle].length + 1):
            kind, end = solution.tokens[vehicle, later - 1].kind, solution.gaps[vehicle, later]
            if kind in (LAUNCH, DROP, RECOVER):
                if kind == LAUNCH and solution.gaps[vehicle, later - 1].aboard == 1:
                    break  # the route needs this drone back before here
                continue
            scratch.status[0].work += 1
            cost = _rejoin_cost(data, request, gap, end, launch_s, room_s)
            if cost < best:
                best, draft.rejoin_position = cost, later
            stops += 1
            if stops == REJOIN_STOPS or rules.away_price * (end.clock_s - gap.clock_s) > best:
                break
    if best < math.inf:
        _offer(data, solution, scratch, best)


@inlined
def _rejoin_cost(
    data: Data, request: Record, start: Record, end: Record, shift_s: float, room_s: float
) -> float:
    """`shift_s` is how much the launch puts off the truck."""
    rules = data.rules[0]
    flown_s = data.flight_s[start.node, request.site] + data.flight_s[request.site, end.node]
    overhead_s, pad_s = start.ready_s + flown_s, end.clock_s + shift_s
    used_s = flown_s + rules.drain_s + (max(0.0, pad_s - overhead_s) if rules.hover else 0.0)
    if not end.may_recover or used_s > request.reach_s or flown_s == math.inf:
        return math.inf
    stowed_s = max(pad_s, overhead_s) + rules.recover_s
    cost = _delay_cost(rules, max(0.0, stowed_s - end.clock_s - end.wait_s), room_s)
    return float(cost + rules.fly_price * flown_s + rules.away_price * (stowed_s - start.ready_s))


@inlined
def _on_the_way(
    data: Data, solution: Solution, scratch: Scratch, request: Record, room_s: float
) -> None:
    """One more site for the sortie that starts at the drafted position."""
    draft, rules = scratch.moves[-1], data.rules[0]
    vehicle, start = draft.vehicle, draft.position
    launch, after = solution.tokens[vehicle, start], start + 1
    while solution.tokens[vehicle, after].kind == DROP:
        after += 1
    if after - start > rules.max_visits:
        return
    for position in range(start + 1, after + 1):
        before = solution.tokens[vehicle, position - 1].node
        end = launch.rejoin if position == after else solution.tokens[vehicle, position].node
        extra_s = data.flight_s[before, request.site] + data.flight_s[request.site, end]
        extra_s -= data.flight_s[before, end]
        if extra_s <= launch.slack_s and extra_s < math.inf:
            shift_s = max(-max(0.0, launch.wait_s), extra_s + min(0.0, launch.wait_s))
            cost = _delay_cost(rules, shift_s, room_s)
            draft.kind, draft.position = DROP, position
            _offer(data, solution, scratch, cost + rules.away_price * shift_s)
