"""Shortlists the ways to bring one load, by estimates that cost no timing.

An estimate may be wrong in either direction, so it only ranks. A move is left out only when it
surely breaks a rule.
"""

import math

import numpy as np

from optim.search.core.layout import DROP, LAUNCH, SERVE, Solution
from optim.search.core.recreate import EPSILON, file_draft, share
from optim.search.relief import energy
from optim.search.relief.layout import Data, Scratch
from optim.search.relief.loading import best_depot, fitting, portion, stock_of, unused_cargo_kg
from optim.search.relief.prices import drive, joins, served_cost, time_in_hand_s
from optim.toolkit.arrays import NONE, Record
from optim.toolkit.jit import inlined, kernel

REJOIN_WINDOW = 8  # tokens
HAND_OVER_LAUNCHES = 2
DOUBTFUL = 1e15  # ranks a move last that probably makes something else expire
EARLY_RELOAD_CHANCE, APART_CHANCE = 0.1, 0.05


@kernel
def shortlist(
    data: Data,
    solution: Solution,
    scratch: Scratch,
    index: int,
    needed_kg: float,
    loads: int,
    ends_only: bool,
) -> None:
    """Fills `scratch.moves`, best first. Each brings at least its share of `needed_kg`."""
    request = data.requests[index]
    scratch.status[0].moves = 0
    if loads == 1 and not ends_only and _with_its_call(data, solution, scratch, index, needed_kg):
        return
    may_fly = False
    for aircraft in range(len(data.aircraft) if request.site != NONE else 0):
        may_fly = may_fly or needed_kg / loads <= data.aircraft[aircraft].payload_kg + EPSILON
    for vehicle in range(len(data.vehicles)):
        length, carrier = solution.routes[vehicle].length, data.vehicles[vehicle]
        full = length + 4 > solution.tokens.shape[1]
        if full or not data.may_serve[index, vehicle]:
            continue
        full_kg = fitting(data.goods[request.good], carrier.capacity_kg, carrier.capacity_l)
        fetched_kg = _most_fetched_kg(data, solution, vehicle, carrier.start, request)
        for position in range(length if ends_only else 0, length + 1):
            token = solution.tokens[vehicle, position]
            if position < length and token.kind == DROP:
                continue
            gap = solution.gaps[vehicle, position]
            if gap.clock_s > min(request.expires_s, carrier.until_s):
                break
            scratch.status[0].work += 2
            at_hand_kg = solution.at_hand_kg[vehicle, position, request.good]
            most_kg = min(needed_kg, full_kg, max(at_hand_kg, fetched_kg))
            if most_kg < needed_kg / loads - EPSILON or most_kg <= EPSILON < needed_kg:
                continue
            draft = scratch.moves[-1]
            draft.vehicle, draft.position = vehicle, position
            if request.kerb != NONE and carrier.mobile:
                _by_road(data, solution, scratch, index, most_kg, needed_kg / loads)
            if may_fly:
                _by_air(data, solution, scratch, index, needed_kg, loads, most_kg)
                if position < length and token.kind == LAUNCH:
                    _on_the_way(data, solution, scratch, request, needed_kg, loads)
    if may_fly and data.rules[0].hand_over and not ends_only:
        _onto_other_trucks(data, solution, scratch, request)


@inlined
def _with_its_call(data: Data, solution: Solution, scratch: Scratch, index: int, kg: float) -> bool:
    """An item for which there is room at a stop for its call can hardly be brought more cheaply."""
    request, draft = data.requests[index], scratch.moves[-1]
    is_last = index + 1 == len(data.requests) or data.requests[index + 1].call != request.call
    if (request.call == index and is_last) or np.random.random() < APART_CHANCE:
        return False
    for vehicle in range(len(data.vehicles)):
        for position in range(solution.routes[vehicle].length, 0, -1):
            before, gap = solution.tokens[vehicle, position - 1], solution.gaps[vehicle, position]
            if before.kind != SERVE or not joins(data, before.request, index):
                continue
            spare_kg = solution.at_hand_kg[vehicle, gap.trip_end, request.good]
            spare_kg = min(spare_kg, solution.at_hand_kg[vehicle, position, request.good])
            if kg <= spare_kg and data.may_serve[index, vehicle]:
                draft.vehicle, draft.position, draft.kind = vehicle, position, SERVE
                draft.node, draft.kg, draft.reload_first = request.kerb, kg, False
                _offer(data, scratch, request, gap.clock_s, 0.0)
                return True
    return False


@inlined
def _most_fetched_kg(
    data: Data, solution: Solution, vehicle: int, node: int, request: Record
) -> float:
    """With one more loading, and without taking from any other parcel."""
    most_kg = 0.0
    for depot in range(data.loading_node.shape[1] - 1):
        gate = data.loading_node[vehicle, depot]
        if gate != NONE and drive(data, vehicle, node, gate) < math.inf:
            most_kg = max(most_kg, stock_of(data, solution.stock_kg, depot, request))
    most_kg += unused_cargo_kg(data, solution.drawn_kg, vehicle, request.good)
    return fitting(data.goods[request.good], most_kg, math.inf)


@inlined
def _offer(
    data: Data, scratch: Scratch, request: Record, arrival_s: float, side_cost: float
) -> None:
    """Costs are scaled to the whole request, so that loads compare."""
    draft = scratch.moves[-1]
    draft.estimate = served_cost(data, request, arrival_s) + side_cost / share(request, draft.kg)
    file_draft(scratch)


@inlined
def _reach_s(data: Data, solution: Solution, draft: Record, request: Record) -> float:
    """From the drafted gap to the drafted node, by way of a depot if need be."""
    gap = solution.gaps[draft.vehicle, draft.position]
    direct_s = drive(data, draft.vehicle, gap.node, draft.node)
    at_hand_kg = solution.at_hand_kg[draft.vehicle, draft.position, request.good]
    if draft.kg <= at_hand_kg + EPSILON and not draft.reload_first:
        return direct_s
    way = gap.node, draft.node
    _, seconds = best_depot(data, solution.stock_kg, draft.vehicle, *way, request, 0.0)
    return float((direct_s if seconds == math.inf else seconds) + data.rules[0].loading_s)


@inlined
def _detour_s(data: Data, solution: Solution, draft: Record) -> float:
    """How much longer the drive to the next token is from the drafted node than from the gap."""
    if draft.position == solution.routes[draft.vehicle].length:
        return 0.0
    vehicle, start = draft.vehicle, solution.gaps[draft.vehicle, draft.position].node
    end = solution.tokens[vehicle, draft.position].node
    return drive(data, vehicle, draft.node, end) - drive(data, vehicle, start, end)


@inlined
def _reloading_detour_s(data: Data, solution: Solution, draft: Record, request: Record) -> float:
    """The same, after a load so large that the vehicle must go back to a depot for the next."""
    if draft.position == solution.routes[draft.vehicle].length:
        return 0.0
    vehicle, start = draft.vehicle, solution.gaps[draft.vehicle, draft.position].node
    end = solution.tokens[vehicle, draft.position].node
    depot, after_s = best_depot(data, solution.stock_kg, vehicle, draft.node, end, request, 0.0)
    if depot == NONE:
        return 0.0
    gate = data.loading_node[vehicle, depot]
    return after_s - drive(data, vehicle, start, gate) - drive(data, vehicle, gate, end)


@inlined
def _delay_cost(gap: Record, shift_s: float) -> float:
    cost = gap.price * max(0.0, shift_s - gap.absorb_s)
    cost += gap.late_cost if shift_s > gap.on_time_s else 0.0
    return float(cost + DOUBTFUL if shift_s > gap.slack_s else cost)


@kernel
def _by_road(
    data: Data, solution: Solution, scratch: Scratch, index: int, kg: float, least_kg: float
) -> None:
    """As it stands, after an early reload, and with only the cargo that the route can spare."""
    draft, request = scratch.moves[-1], data.requests[index]
    vehicle, position = draft.vehicle, draft.position
    gap, before = solution.gaps[vehicle, position], solution.tokens[vehicle, max(0, position - 1)]
    at_hand_kg = solution.at_hand_kg[vehicle, position, request.good]
    spare_kg = min(at_hand_kg, solution.at_hand_kg[vehicle, gap.trip_end, request.good])
    carrier = data.vehicles[vehicle]
    full_kg = fitting(data.goods[request.good], carrier.capacity_kg, carrier.capacity_l)
    is_same_stop = position > 0 and before.kind == SERVE and joins(data, before.request, index)
    for variant in range(3):
        draft.kind, draft.node, draft.kg, draft.reload_first = SERVE, request.kerb, kg, variant == 1
        if variant == 1:
            tight = kg > spare_kg or np.random.random() < EARLY_RELOAD_CHANCE
            if not tight or kg > at_hand_kg:
                continue
        elif variant == 2:
            if not (least_kg <= spare_kg < kg and spare_kg > EPSILON):
                continue
            draft.kg = spare_kg
        reach_s = max(_reach_s(data, solution, draft, request), request.release_s - gap.free_s)
        arrival_s, shift_s = gap.free_s + reach_s, reach_s + request.service_s
        if is_same_stop and reach_s == 0:
            arrival_s, shift_s = gap.clock_s, 0.0
        in_hours = time_in_hand_s(data, vehicle, draft.node, gap.free_s + shift_s) >= 0
        if reach_s < math.inf and arrival_s <= request.expires_s and in_hours:
            detour_s = _detour_s(data, solution, draft)
            if draft.kg > spare_kg and 2 * draft.kg > full_kg:
                detour_s = max(detour_s, _reloading_detour_s(data, solution, draft, request))
            cost = _delay_cost(gap, shift_s + detour_s)
            if variant == 0 and spare_kg < kg <= at_hand_kg:
                cost += gap.price * data.rules[0].loading_s / 2
            _offer(data, scratch, request, arrival_s, cost)


@inlined
def _outward_energy(data: Data, draft: Record, request: Record) -> float:
    """All that the drafted sortie spends but for the way back and hovering."""
    aircraft, kg = draft.aircraft, draft.kg
    out_s = data.draw_s[aircraft, draft.node, request.site]
    spent_s = energy.climb(data, aircraft, kg)
    spent_s = energy.after_drop(data, aircraft, spent_s, out_s, request.drop_s, kg)
    return spent_s + energy.descent(data, aircraft)


@inlined
def _launched_s(data: Data, solution: Solution, draft: Record, request: Record) -> float:
    gap = solution.gaps[draft.vehicle, draft.position]
    reach_s = _reach_s(data, solution, draft, request)
    pad_free_s = gap.clock_s if reach_s == 0 else gap.free_s + reach_s
    ready_s = solution.ready_s[draft.vehicle, draft.position, draft.aircraft]
    ahead_s = data.aircraft[draft.aircraft].climb_s
    ahead_s += data.flight_s[draft.aircraft, draft.node, request.site]
    return float(
        max(max(pad_free_s, ready_s) + data.rules[0].launch_s, request.release_s - ahead_s)
    )


@inlined
def _stowed_s(
    data: Data, aircraft: int, site: int, node: int, dropped_s: float, pad_s: float, spare_s: float
) -> float:
    """When a drone that leaves the site with this much to spare is aboard; infinite if never."""
    back_s = data.flight_s[aircraft, site, node]
    hover_s = max(0.0, pad_s - dropped_s - back_s) if data.rules[0].hover else 0.0
    draw_s = data.draw_s[aircraft, site, node]
    if not energy.after_return(data, aircraft, 0.0, draw_s, hover_s) <= spare_s:
        return math.inf
    landed_s = max(pad_s, dropped_s + back_s + hover_s + data.aircraft[aircraft].descent_s)
    return float(landed_s + data.rules[0].recover_s)


@kernel
def _by_air(
    data: Data,
    solution: Solution,
    scratch: Scratch,
    index: int,
    needed_kg: float,
    loads: int,
    most_kg: float,
) -> None:
    """A new sortie from where the vehicle stands or from a launch point."""
    request, draft = data.requests[index], scratch.moves[-1]
    vehicle, position, good = draft.vehicle, draft.position, data.goods[request.good]
    for aircraft in range(len(data.aircraft)):
        frame = data.aircraft[aircraft]
        full_kg = min(fitting(good, frame.payload_kg, math.inf), most_kg)
        if solution.ready_s[vehicle, position, aircraft] == math.inf:
            continue
        if needed_kg / loads > full_kg + EPSILON or full_kg <= EPSILON < needed_kg:
            continue
        shared_kg = needed_kg if loads <= request.max_loads else full_kg
        for rank in range(-1, data.launch_points.shape[1] if data.vehicles[vehicle].mobile else 0):
            here = solution.gaps[vehicle, position].node
            node = here if rank < 0 else data.launch_points[index, rank]
            if node == NONE or (rank >= 0 and node == here):
                continue
            draft.kind, draft.node = LAUNCH, node
            draft.aircraft, draft.reload_first = aircraft, False
            for parts in range(
                1, min(loads, request.max_loads) + 1
            ):  # a lighter load flies further
                draft.kg = min(portion(good, shared_kg / parts), full_kg)
                if _with_best_rejoin(data, solution, scratch, request):
                    break


@kernel
def _with_best_rejoin(data: Data, solution: Solution, scratch: Scratch, request: Record) -> bool:
    draft = scratch.moves[-1]
    vehicle, position, aircraft = draft.vehicle, draft.position, draft.aircraft
    frame, gap = data.aircraft[aircraft], solution.gaps[vehicle, position]
    scratch.status[0].work += 3
    spare_s = frame.usable_s - _outward_energy(data, draft, request)
    if not spare_s >= 0:
        return False
    left_s = _launched_s(data, solution, draft, request)
    arrival_s = left_s + frame.climb_s + data.flight_s[aircraft, draft.node, request.site]
    if arrival_s > request.expires_s or arrival_s == math.inf:
        return True
    if time_in_hand_s(data, vehicle, draft.node, left_s) < 0:
        return True
    dropped_s, detour_s = arrival_s + request.drop_s, _detour_s(data, solution, draft)
    stowed_s = _stowed_s(data, aircraft, request.site, draft.node, dropped_s, left_s, spare_s)
    best = _delay_cost(gap, max(0.0, stowed_s - gap.free_s) + detour_s)
    draft.partner, draft.rejoin_position, draft.rejoin = vehicle, position, draft.node

    shift_s = max(0.0, left_s - gap.free_s) + detour_s
    length = solution.routes[vehicle].length
    for later in range(position + 1, min(position + REJOIN_WINDOW, length) + 1):
        if later < length and solution.tokens[vehicle, later].kind == DROP:
            continue
        end = solution.gaps[vehicle, later]
        if end.aboard == 0:  # the route needs this drone back before here
            break
        scratch.status[0].work += 1
        pad_s = end.clock_s + shift_s
        stowed_s = _stowed_s(data, aircraft, request.site, end.node, dropped_s, pad_s, spare_s)
        wait_s = max(0.0, stowed_s - end.free_s - shift_s)
        cost = _delay_cost(gap, shift_s) + _delay_cost(end, wait_s)
        if cost < best:
            best, draft.rejoin_position, draft.rejoin = cost, later, end.node
    if best < math.inf:
        _offer(data, scratch, request, arrival_s, best)
    elif data.rules[0].hand_over and data.vehicles[vehicle].mobile:
        draft.partner = NONE  # no way back, but another truck may yet take it in
        _offer(data, scratch, request, arrival_s, 4 * DOUBTFUL)
    return best < math.inf


@kernel
def _on_the_way(
    data: Data, solution: Solution, scratch: Scratch, request: Record, needed_kg: float, loads: int
) -> None:
    """One more site for the sortie that starts at the drafted position."""
    draft = scratch.moves[-1]
    vehicle, start = draft.vehicle, draft.position
    launch = solution.tokens[vehicle, start]
    aircraft, after = launch.aircraft, start + 1
    room_kg = data.aircraft[aircraft].payload_kg
    while after < solution.routes[vehicle].length and solution.tokens[vehicle, after].kind == DROP:
        room_kg -= solution.tokens[vehicle, after].kg
        after += 1
    room_kg = fitting(data.goods[request.good], room_kg, math.inf)
    if needed_kg / loads > room_kg + EPSILON or room_kg <= EPSILON < needed_kg:
        return
    for position in range(start + 1, after + 1):
        before = solution.tokens[vehicle, position - 1]
        first = position == start + 1
        stay_s = data.aircraft[aircraft].climb_s if first else data.requests[before.request].drop_s
        end = launch.rejoin if position == after else solution.tokens[vehicle, position].node
        out_s = data.flight_s[aircraft, before.node, request.site]
        extra_s = out_s + request.drop_s + data.flight_s[aircraft, request.site, end]
        extra_s -= data.flight_s[aircraft, before.node, end]
        arrival_s = before.at_s + stay_s + out_s
        if extra_s <= launch.slack_s and arrival_s <= request.expires_s:
            draft.kind, draft.position, draft.kg = DROP, position, min(needed_kg, room_kg)
            early_s = max(0.0, request.release_s - arrival_s)
            cost = (extra_s / 2 + early_s) * solution.gaps[vehicle, position].price
            _offer(data, scratch, request, arrival_s + early_s, cost)


@kernel
def _onto_other_trucks(data: Data, solution: Solution, scratch: Scratch, request: Record) -> None:
    """The most promising launches again, each landing on the other truck that suits it best."""
    draft, rank, tried = scratch.moves[-1], 0, 0
    while rank < scratch.status[0].moves and tried < HAND_OVER_LAUNCHES:
        scratch.moves[-1] = scratch.moves[rank]
        rank += 1
        vehicle, aircraft = draft.vehicle, draft.aircraft
        handed_over = draft.partner != vehicle and draft.partner != NONE
        if draft.kind != LAUNCH or handed_over or not data.vehicles[vehicle].mobile:
            continue
        tried += 1
        frame, gap = data.aircraft[aircraft], solution.gaps[vehicle, draft.position]
        spare_s = frame.usable_s - _outward_energy(data, draft, request)
        left_s = _launched_s(data, solution, draft, request)
        arrival_s = left_s + frame.climb_s + data.flight_s[aircraft, draft.node, request.site]
        dropped_s, best = arrival_s + request.drop_s, math.inf
        for other in range(len(data.vehicles)):
            length, carrier = solution.routes[other].length, data.vehicles[other]
            if other == vehicle or not carrier.mobile or length + 4 > solution.tokens.shape[1]:
                continue
            for position in range(length + 1):
                end = solution.gaps[other, position]
                inside = position < length and solution.tokens[other, position].kind == DROP
                if inside or end.claimed >= carrier.slots:
                    continue
                scratch.status[0].work += 1
                site, pad_s = request.site, end.clock_s
                stowed_s = _stowed_s(data, aircraft, site, end.node, dropped_s, pad_s, spare_s)
                cost = _delay_cost(end, max(0.0, stowed_s - end.free_s))
                if cost < best:
                    best, draft.partner = cost, other
                    draft.rejoin_position, draft.rejoin = position, end.node
        shift_s = max(0.0, left_s - gap.free_s) + _detour_s(data, solution, draft)
        _offer(data, scratch, request, arrival_s, best + _delay_cost(gap, shift_s))
