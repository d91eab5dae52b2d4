"""Times and prices routes under a paper's rules, exactly as `schedule` does."""

import math

from optim.search.cases.gaps import look_back, note_gap
from optim.search.cases.layout import AT_END, AT_SITE, AT_START, FINISH, Data, Scratch
from optim.search.core.edits import culprit
from optim.search.core.layout import DROP, LAUNCH, SERVE, Solution
from optim.toolkit.arrays import NONE, Record
from optim.toolkit.jit import inlined, kernel


@kernel
def time_route(data: Data, solution: Solution, scratch: Scratch, vehicle: int, keep: bool) -> float:
    """No drone changes trucks here, so each route is timed alone."""
    status, rules, at = scratch.status[0], data.rules[0], scratch.cursor[0]
    route, scratch.group[0], status.group = solution.routes[vehicle], vehicle, 1
    if not _advance(data, solution, scratch, vehicle, keep):
        status.culprit = culprit(solution, vehicle, at.position)
        return math.inf
    at.cost += rules.drive_price * at.driven_s + rules.wait_price * (at.clock_s - at.driven_s)
    at.cost += rules.fixed_price if at.served else 0.0
    at.overhead += rules.busy_price * at.clock_s
    change, others_s = at.cost + at.overhead - route.cost - route.overhead, 0.0
    for other in range(len(solution.routes) if rules.makespan_price else 0):
        others_s = max(others_s, 0.0 if other == vehicle else solution.routes[other].finish_s)
    change += rules.makespan_price * (max(others_s, at.clock_s) - max(others_s, route.finish_s))
    if keep:
        route.cost, route.overhead, route.stale = at.cost, at.overhead, False
        route.finish_s, route.load_kg, route.used = at.clock_s, at.load_kg, at.served > 0
        look_back(data, solution, vehicle)
    status.work += 12 + 2 * route.length * keep
    return float(change)


@inlined
def _advance(data: Data, solution: Solution, scratch: Scratch, vehicle: int, keep: bool) -> bool:
    """To the route's end, or to the token that breaks a rule."""
    at = scratch.cursor[0]
    at.stop, at.aboard = AT_START, data.vehicles[vehicle].drones
    at.position = at.node = at.launches = at.recoveries = at.served = 0
    at.clock_s = at.arrived_s = at.driven_s = at.load_kg = at.cost = at.overhead = 0.0
    for drone in range(len(scratch.ready_s)):
        scratch.ready_s[drone] = 0.0
    while True:
        if keep:
            note_gap(data, solution, scratch, vehicle)
        if at.position == solution.routes[vehicle].length:
            return True
        token = solution.tokens[vehicle, at.position]
        scratch.status[0].work += 1
        if token.kind in (SERVE, FINISH):
            valid = _stop(data, at, vehicle, token, keep)
        elif token.kind == LAUNCH:
            valid = _fly(data, solution, scratch, vehicle, keep)
        else:
            valid = _recover(data, solution, scratch, vehicle, keep)
        if not valid:
            return False
        at.position += 1


@inlined
def _stop(data: Data, at: Record, vehicle: int, token: Record, keep: bool) -> bool:
    """A missing road is priced, so that sites that need each other can go in one at a time."""
    carrier, rules = data.vehicles[vehicle], data.rules[0]
    leg_s = data.move_s[carrier.way, at.node, token.node]
    if leg_s == math.inf:
        if rules.optional:
            return False
        leg_s, at.cost = 0.0, at.cost + rules.fault_price
    at.clock_s = at.arrived_s = at.clock_s + leg_s
    at.node, at.driven_s, at.launches, at.recoveries = token.node, at.driven_s + leg_s, 0, 0
    at.stop = AT_END if token.kind == FINISH else AT_SITE
    if token.kind == FINISH:
        return bool(at.clock_s <= carrier.longest_s)
    return _hand_over(data, at, vehicle, token, at.clock_s, keep)


@inlined
def _hand_over(
    data: Data, at: Record, vehicle: int, token: Record, at_s: float, keep: bool
) -> bool:
    request = data.requests[token.request]
    at.load_kg += request.kg
    at.served += 1
    if keep:
        token.at_s = at_s
    return bool(at_s <= request.expires_s and at.load_kg <= data.vehicles[vehicle].capacity_kg)


@inlined
def _may_launch(rules: Record, at: Record) -> bool:
    if at.launches or not at.aboard:
        return False
    return bool(at.stop == AT_SITE or (at.stop == AT_START and rules.flies_at_ends))


@inlined
def _fly(data: Data, solution: Solution, scratch: Scratch, vehicle: int, keep: bool) -> bool:
    """As far as the sortie's last site, whose token the cursor is left at."""
    at, rules = scratch.cursor[0], data.rules[0]
    launch = solution.tokens[vehicle, at.position]
    flight = scratch.flights[launch.sortie]
    flight.drone = 0
    if rules.stands:
        for drone in range(1, len(scratch.ready_s)):
            if scratch.ready_s[drone] < scratch.ready_s[flight.drone]:
                flight.drone = drone
        flight.left_s = max(at.arrived_s, scratch.ready_s[flight.drone])
    elif not _may_launch(rules, at):
        return False
    else:
        flight.left_s = at.clock_s = at.clock_s + (rules.launch_s if at.stop == AT_SITE else 0.0)
    at.launches, at.aboard = at.launches + 1, at.aboard - 1
    flight.launch, flight.node = at.position, at.node
    flight.dropped_s, flight.flown_s = flight.left_s, 0.0
    if keep:
        launch.node, launch.drone, launch.at_s = at.node, flight.drone, flight.left_s
    last = solution.routes[vehicle].length - 1
    while at.position < last and solution.tokens[vehicle, at.position + 1].kind == DROP:
        at.position += 1
        scratch.status[0].work += 1
        drop = solution.tokens[vehicle, at.position]
        request, leg_s = data.requests[drop.request], data.flight_s[flight.node, drop.node]
        flight.node, flight.flown_s = drop.node, flight.flown_s + leg_s
        flight.reach_s, flight.dropped_s = request.reach_s, flight.dropped_s + leg_s
        if leg_s == math.inf or not _hand_over(data, at, vehicle, drop, flight.dropped_s, keep):
            return False
    return True


@inlined
def _recover(data: Data, solution: Solution, scratch: Scratch, vehicle: int, keep: bool) -> bool:
    at, rules = scratch.cursor[0], data.rules[0]
    token = solution.tokens[vehicle, at.position]
    flight = scratch.flights[token.sortie]
    if not rules.stands and (at.launches or at.recoveries):
        return False
    if at.stop != AT_SITE and not rules.flies_at_ends:
        return False
    leg_s = data.flight_s[flight.node, at.node]
    overhead_s, flown_s = flight.dropped_s + leg_s, flight.flown_s + leg_s
    wait_s = overhead_s - at.clock_s
    used_s = flown_s + rules.drain_s + (max(0.0, -wait_s) if rules.hover else 0.0)
    at.recoveries, at.aboard = at.recoveries + 1, at.aboard + 1
    if leg_s == math.inf or used_s > flight.reach_s:
        return False
    at.clock_s = max(at.clock_s, overhead_s) + rules.recover_s
    at.cost += rules.fly_price * flown_s
    at.overhead += rules.away_price * (at.clock_s - flight.left_s)
    if rules.stands:
        scratch.ready_s[flight.drone] = overhead_s
    if keep:
        # Each end notes the other's side of the sortie, for the estimates. A negative wait is the
        # drone's; a launch's slack is the flight left, and a recovery's how late the truck may be.
        launch, spare_s = solution.tokens[vehicle, flight.launch], flight.reach_s - used_s
        token.node, token.rejoin, launch.rejoin = at.node, flight.node, at.node
        token.wait_s = launch.wait_s = wait_s
        launch.slack_s = flight.reach_s - flown_s - rules.drain_s
        token.slack_s = spare_s + max(0.0, wait_s) if rules.hover else math.inf
        token.drone = flight.drone if rules.stands else NONE
    return True
