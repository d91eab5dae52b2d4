"""Times the routes of a relief operation exactly as `schedule` does, and prices them."""

import math

from optim.search.core.edits import culprit
from optim.search.core.layout import DROP, LAUNCH, MEET, RECOVER, SERVE, Solution
from optim.search.core.recreate import EPSILON, share
from optim.search.relief import energy
from optim.search.relief.layout import Data, Scratch
from optim.search.relief.loading import at_hand_kg, start_loading, supply
from optim.search.relief.prices import delay_price, drive, joins, served_cost, time_in_hand_s
from optim.toolkit.arrays import NONE, Record
from optim.toolkit.jit import inlined, kernel

USUAL_SHIFT_S = 600.0  # a wait for a release that is this long halves the price of a delay


@kernel
def time_route(data: Data, solution: Solution, scratch: Scratch, vehicle: int, keep: bool) -> float:
    """The change in cost of this route and those that exchange drones with it.

    Infinite if a rule is broken; `status.culprit` is then a request to remove. With `keep`, the
    times go into the solution.
    """
    status = scratch.status[0]
    status.stamp += 1
    status.group = 0
    for store in range(len(scratch.stock_kg)):
        scratch.stock_kg[store] = solution.stock_kg[store]
    _join(data, solution, scratch, vehicle)
    moved = True
    while moved:
        moved, member = False, 0
        while member < status.group:
            timed = scratch.group[member]
            before, members = scratch.cursors[timed].position, status.group
            if not _advance(data, solution, scratch, timed, keep):
                status.culprit = culprit(solution, timed, scratch.cursors[timed].position)
                return math.inf
            moved = moved or scratch.cursors[timed].position > before or status.group > members
            member += 1
        moved = moved and status.group > 1
    change = 0.0
    for member in range(status.group):
        timed = scratch.group[member]
        at, route = scratch.cursors[timed], solution.routes[timed]
        if at.position < route.length:  # trucks and drones wait for each other in a circle
            status.culprit = culprit(solution, timed, at.position)
            return math.inf
        free_s = max(at.clock_s, at.unloading_until_s)
        if time_in_hand_s(data, timed, at.node, free_s) < 0:
            for position in range(route.length - 1, -1, -1):
                if solution.tokens[timed, position].kind != MEET:
                    status.culprit = culprit(solution, timed, position)
                    return math.inf
        busy_s = free_s - data.vehicles[timed].start_s
        at.overhead += data.rules[0].busy_price * busy_s
        change += at.cost + at.overhead - route.cost - route.overhead
    if keep:
        for member in range(status.group):
            _keep(data, solution, scratch, scratch.group[member])
    return change


@kernel
def _join(data: Data, solution: Solution, scratch: Scratch, vehicle: int) -> None:
    status, at, start = scratch.status[0], scratch.cursors[vehicle], data.vehicles[vehicle]
    scratch.group[status.group] = vehicle
    status.group += 1
    at.stamp, at.position, at.node, at.unloaded = status.stamp, 0, start.start, NONE
    at.clock_s, at.unloading_until_s = start.start_s, start.unloading_until_s
    at.cost, at.overhead, at.aboard, at.claimed = 0.0, 0.0, 0, 0
    while data.carried[vehicle, at.claimed] != NONE:
        drone = data.carried[vehicle, at.claimed]
        at.claimed += 1
        if not data.drones[drone].under_way:
            scratch.aboard[vehicle, at.aboard] = drone
            scratch.ready_s[drone] = data.drones[drone].ready_s
            at.aboard += 1
    for rank in range(start.packs):
        scratch.packs[vehicle, rank] = data.packs[vehicle, rank]
    for rank in range(start.chargers):
        scratch.chargers_free_s[vehicle, rank] = data.chargers_free_s[vehicle, rank]
    start_loading(solution, scratch, vehicle)


@kernel
def _advance(data: Data, solution: Solution, scratch: Scratch, vehicle: int, keep: bool) -> bool:
    """Goes on until the route ends or needs a drone that another has yet to launch."""
    status, at = scratch.status[0], scratch.cursors[vehicle]
    length = solution.routes[vehicle].length
    while True:
        if keep:
            _note_gap(data, solution, scratch, vehicle)
        if at.position == length:
            return True
        token = solution.tokens[vehicle, at.position]
        status.work += 2
        if token.partner != NONE and scratch.cursors[token.partner].stamp != status.stamp:
            _join(data, solution, scratch, token.partner)
        if token.kind == RECOVER and scratch.flights[token.sortie].stamp != status.stamp:
            return True
        after, kg = at.position + 1, token.kg
        while after < length and solution.tokens[vehicle, after].kind == DROP:
            kg += solution.tokens[vehicle, after].kg
            after += 1
        needs_goods = token.kind in (SERVE, LAUNCH) and at.position >= at.supplied
        if needs_goods and not supply(data, solution, scratch, vehicle, after, keep):
            return False
        if token.node != at.node:
            leg_s = drive(data, vehicle, at.node, token.node)
            if leg_s == math.inf:
                return False
            at.clock_s, at.node = max(at.clock_s, at.unloading_until_s) + leg_s, token.node
        if token.kind == SERVE:
            request, is_new_stop = (
                data.requests[token.request],
                not joins(data, at.unloaded, token.request),
            )
            if is_new_stop:
                at.clock_s = max(at.clock_s, at.unloading_until_s)
            _wait_until(at, token, request.release_s, keep)
            if is_new_stop:
                at.unloading_until_s = at.clock_s + request.service_s
            valid = _hand_over(data, at, token, at.clock_s, keep)
        elif token.kind == LAUNCH:
            valid = _fly(data, solution, scratch, vehicle, after, kg, keep)
        else:
            valid = _recover(data, scratch, vehicle, token, keep)
        if not valid:
            return False
        at.position, at.unloaded = after, token.request


@inlined
def _wait_until(at: Record, token: Record, earliest_s: float, keep: bool) -> None:
    if keep:
        token.wait_s = max(0.0, earliest_s - at.clock_s)
    at.clock_s = max(at.clock_s, earliest_s)


@inlined
def _hand_over(data: Data, at: Record, token: Record, at_s: float, keep: bool) -> bool:
    request = data.requests[token.request]
    at.cost += share(request, token.kg) * served_cost(data, request, at_s)
    if keep:
        token.at_s, token.slack_s = at_s, request.expires_s - at_s
    return bool(at_s <= request.expires_s)


@kernel
def _fly(
    data: Data,
    solution: Solution,
    scratch: Scratch,
    vehicle: int,
    after: int,
    kg: float,
    keep: bool,
) -> bool:
    at = scratch.cursors[vehicle]
    launch = solution.tokens[vehicle, at.position]
    aircraft, slot, ready_s = launch.aircraft, NONE, math.inf
    frame = data.aircraft[aircraft]
    for rank in range(at.aboard):
        drone = scratch.aboard[vehicle, rank]
        if data.drones[drone].aircraft == aircraft and scratch.ready_s[drone] < ready_s:
            slot, ready_s = rank, scratch.ready_s[drone]
    drops = after - at.position - 1
    if slot == NONE or kg > frame.payload_kg + EPSILON or drops > frame.max_visits:
        return False
    flight = scratch.flights[launch.sortie]
    flight.drone = scratch.aboard[vehicle, slot]
    at.aboard -= 1
    at.claimed -= 1
    scratch.aboard[vehicle, slot] = scratch.aboard[vehicle, at.aboard]
    at.clock_s = max(at.clock_s, ready_s) + data.rules[0].launch_s
    node, ahead_s, earliest_s = at.node, frame.climb_s, 0.0
    for position in range(at.position + 1, after if data.rules[0].foresees else 0):
        index = solution.tokens[vehicle, position].request
        if joins(data, solution.tokens[vehicle, position - 1].request, index):
            continue
        request = data.requests[index]
        ahead_s += data.flight_s[aircraft, node, request.site]
        earliest_s = max(earliest_s, request.release_s - ahead_s)
        node, ahead_s = request.site, ahead_s + request.drop_s
    _wait_until(at, launch, earliest_s, keep)

    node, clock_s = at.node, at.clock_s + frame.climb_s
    energy_s, arrival_s = energy.climb(data, aircraft, kg), clock_s
    for position in range(at.position + 1, after):
        drop = solution.tokens[vehicle, position]
        if not joins(data, solution.tokens[vehicle, position - 1].request, drop.request):
            leg_s = data.flight_s[aircraft, node, drop.node]
            draw_s, drop_s = (
                data.draw_s[aircraft, node, drop.node],
                data.requests[drop.request].drop_s,
            )
            energy_s = energy.after_drop(data, aircraft, energy_s, draw_s, drop_s, kg)
            node, arrival_s, clock_s = drop.node, clock_s + leg_s, clock_s + leg_s + drop_s
        if arrival_s == math.inf or not _hand_over(data, at, drop, arrival_s, keep):
            at.position = position
            return False
        kg -= drop.kg
    flight.overhead_s = clock_s + data.flight_s[aircraft, node, launch.rejoin]
    draw_s = data.draw_s[aircraft, node, launch.rejoin]
    flight.energy_s = energy.after_return(data, aircraft, energy_s, draw_s, 0.0)
    flight.stamp, flight.left_s = scratch.status[0].stamp, at.clock_s
    scratch.status[0].work += 4
    if keep:
        launch.drone, launch.at_s = flight.drone, at.clock_s
        launch.slack_s = frame.usable_s - flight.energy_s
    return bool(flight.energy_s <= frame.usable_s)


@kernel
def _recover(data: Data, scratch: Scratch, vehicle: int, token: Record, keep: bool) -> bool:
    at, rules, since_s = scratch.cursors[vehicle], data.rules[0], data.vehicles[vehicle].start_s
    if token.kind == MEET:
        drone = token.sortie
        overhead_s, energy_s = data.drones[drone].overhead_s, data.drones[drone].energy_s
    else:
        flight = scratch.flights[token.sortie]
        drone, overhead_s, energy_s = flight.drone, flight.overhead_s, flight.energy_s
        at.claimed += 1
        since_s = flight.left_s if token.partner == vehicle else since_s
    aircraft = data.drones[drone].aircraft
    frame = data.aircraft[aircraft]
    hover_s = max(0.0, at.clock_s - overhead_s) if rules.hover else 0.0
    energy_s = energy.after_return(data, aircraft, energy_s, 0.0, hover_s)
    energy_s += energy.descent(data, aircraft)
    spare_s = frame.usable_s - energy_s
    at.overhead += rules.energy_price * energy_s
    if token.kind == RECOVER and (spare_s < 0 or at.claimed > data.vehicles[vehicle].slots):
        return False
    if spare_s < 0 and hover_s > 0:
        at.overhead += rules.stranding_price * (1 + min(hover_s, -spare_s) / frame.endurance_s)
    held_up_s = rules.hold_up * (at.clock_s - since_s) - max(0.0, overhead_s - at.clock_s)
    margin_s = max(0.0, held_up_s) * data.power[aircraft, energy.HOVER, 0] * rules.hover
    margin_s += rules.energy_doubt * energy_s
    risk = rules.mishaps * (at.clock_s - since_s)
    risk += 1 - max(0.0, spare_s) / margin_s if margin_s > max(0.0, spare_s) else 0.0
    at.overhead += rules.diversion_price * risk
    landed_s = max(at.clock_s, overhead_s + hover_s + frame.descent_s)
    if keep:
        token.drone, token.wait_s = drone, max(0.0, overhead_s - at.clock_s)
        token.slack_s = token.wait_s + spare_s / data.power[aircraft, energy.HOVER, 0]
        token.slack_s = token.slack_s if rules.hover else math.inf
    at.clock_s = landed_s + rules.recover_s
    recharge_s = frame.recharge_s * min(1.0, energy_s / frame.endurance_s)
    charged_s = _exchange_pack(data, scratch, vehicle, aircraft, recharge_s)
    scratch.ready_s[drone] = max(at.clock_s, charged_s) + frame.swap_s
    scratch.aboard[vehicle, at.aboard] = drone
    at.aboard += 1
    return True


@inlined
def _exchange_pack(
    data: Data, scratch: Scratch, vehicle: int, aircraft: int, recharge_s: float
) -> float:
    carrier, now_s = data.vehicles[vehicle], scratch.cursors[vehicle].clock_s
    if carrier.chargers == NONE:
        return float(now_s)
    charger, spent_s = 0, math.inf
    for rank in range(1, carrier.chargers):
        if scratch.chargers_free_s[vehicle, rank] < scratch.chargers_free_s[vehicle, charger]:
            charger = rank
    if carrier.chargers:
        spent_s = max(now_s, scratch.chargers_free_s[vehicle, charger]) + recharge_s
        scratch.chargers_free_s[vehicle, charger] = spent_s
    fresh, fresh_s = NONE, spent_s
    for rank in range(carrier.packs):
        pack = scratch.packs[vehicle, rank]
        if pack.aircraft == aircraft and pack.charged_s < fresh_s:
            fresh, fresh_s = rank, pack.charged_s
    if fresh != NONE:
        scratch.packs[vehicle, fresh].charged_s = spent_s
    return fresh_s


@kernel
def _note_gap(data: Data, solution: Solution, scratch: Scratch, vehicle: int) -> None:
    at = scratch.cursors[vehicle]
    gap = solution.gaps[vehicle, at.position]
    gap.node, gap.aboard, gap.claimed = at.node, at.aboard, at.claimed
    for good in range(len(data.goods)):
        solution.at_hand_kg[vehicle, at.position, good] = at_hand_kg(data, scratch, vehicle, good)
    gap.clock_s, gap.free_s = at.clock_s, max(at.clock_s, at.unloading_until_s)
    for aircraft in range(len(data.aircraft)):
        solution.ready_s[vehicle, at.position, aircraft] = math.inf
    for rank in range(at.aboard):
        drone = scratch.aboard[vehicle, rank]
        first = (vehicle, at.position, data.drones[drone].aircraft)
        solution.ready_s[first] = min(solution.ready_s[first], scratch.ready_s[drone])


@kernel
def _keep(data: Data, solution: Solution, scratch: Scratch, vehicle: int) -> None:
    at, route = scratch.cursors[vehicle], solution.routes[vehicle]
    route.cost, route.overhead, route.stale = at.cost, at.overhead, False
    for store in range(solution.drawn_kg.shape[1]):
        drawn_kg = scratch.drawn_kg[vehicle, store]
        if store < len(solution.stock_kg):
            solution.stock_kg[store] += solution.drawn_kg[vehicle, store] - drawn_kg
        solution.drawn_kg[vehicle, store] = drawn_kg

    price, trip_end, reloads_at = data.rules[0].busy_price, route.length, NONE
    slack_s = time_in_hand_s(data, vehicle, at.node, max(at.clock_s, at.unloading_until_s))
    aloft, hover_slack_s, absorb_s = 0, math.inf, 0.0
    on_time_s, late_cost = math.inf, 0.0
    for position in range(route.length, -1, -1):
        gap = solution.gaps[vehicle, position]
        token = solution.tokens[vehicle, position]
        if position < route.length:
            if token.kind in (SERVE, DROP):
                request = data.requests[token.request]
                price += share(request, token.kg) * delay_price(data, request, token.at_s)
                early_s = request.due_s - token.at_s
                if 0 <= early_s <= on_time_s:
                    late_cost = late_cost if early_s == on_time_s else 0.0
                    late_cost += share(request, token.kg) * request.weight * data.rules[0].late_s
                    on_time_s = early_s
                slack_s = min(slack_s, token.slack_s)
            elif token.kind != LAUNCH:
                aloft, absorb_s = aloft + 1, token.wait_s
                hover_slack_s = min(hover_slack_s, token.slack_s)
            elif aloft > 1:
                aloft -= 1
            else:
                aloft, hover_slack_s, absorb_s = 0, math.inf, 0.0
            if token.kind in (SERVE, LAUNCH) and token.wait_s > 0:
                price, slack_s = price / (1 + token.wait_s / USUAL_SHIFT_S), slack_s + token.wait_s
                on_time_s += token.wait_s
            if token.kind in (SERVE, DROP) and token.depot != NONE:
                reloads_at = token.head
            if position == reloads_at:
                trip_end = position
        gap.price, gap.absorb_s, gap.trip_end = price, absorb_s, trip_end
        gap.on_time_s, gap.late_cost = on_time_s + absorb_s, late_cost
        gap.slack_s = min(slack_s + absorb_s, hover_slack_s)
    scratch.status[0].work += route.length
