"""The rules that a plan can break without being timed."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from optim.evaluate.timeline import exceeds
from optim.model.plan import Parcel, Plan, Route, Sortie, StopRef
from optim.model.problem import PadUse, Problem, Rejoin, VehicleKind


def broken_references(problem: Problem, plan: Plan) -> Iterator[str]:
    """Faults that leave nothing to time."""
    requests = range(len(problem.requests))
    for route in plan.routes:
        if route.vehicle not in range(len(problem.vehicles)):
            yield "a route has no vehicle left to drive it"
        if not route.stops:
            yield "a route has no stops"
        for stop in route.stops:
            if stop.node not in range(len(problem.drive_s)):
                yield f"there is no node {stop.node}"
            if stop.delivery and stop.delivery.request not in requests:
                yield f"the stop at node {stop.node} serves no known request"
            if stop.loading and stop.loading.depot not in range(len(problem.depots)):
                yield f"the stop at node {stop.node} loads at no known depot"
            if stop.goods_kg and len(stop.goods_kg) != len(problem.goods):
                yield f"the loading list at node {stop.node} does not have an amount for each good"
    for sortie in plan.sorties:
        for end in filter(None, (sortie.launch, sortie.recover)):
            routes = plan.routes
            if not (
                0 <= end.route < len(routes) and 0 <= end.position < len(routes[end.route].stops)
            ):
                yield f"a sortie uses stop {end.position} of route {end.route}, which is missing"
        for parcel in sortie.parcels:
            if parcel.request not in requests or problem.requests[parcel.request].site is None:
                yield "a sortie visits a place that no drone may serve"
        if sortie.drone is not None and sortie.drone not in range(len(problem.drones)):
            yield f"there is no drone {sortie.drone}"
        elif sortie.launch is None and (
            sortie.drone is None or problem.drones[sortie.drone].inbound is None or sortie.parcels
        ):
            yield "a sortie has no launch, but is not a flight under way"


def broken_rules(problem: Problem, plan: Plan) -> Iterator[str]:
    for vehicle, routes in Counter(route.vehicle for route in plan.routes).items():
        if routes > 1:
            yield f"{problem.vehicles[vehicle].id} has {routes} routes"
    for route in plan.routes:
        yield from _check_route(problem, route)
    for sortie in plan.sorties:
        if sortie.launch is not None:
            yield from _check_sortie(problem, plan, sortie, sortie.launch)
    yield from _check_pad_use(problem, plan)
    yield from _check_flights_under_way(problem, plan)
    yield from _check_demand(problem, plan)
    yield from _check_stock(problem, plan)


def _check_route(problem: Problem, route: Route) -> Iterator[str]:
    vehicle, stops = problem.vehicles[route.vehicle], route.stops
    if stops[0].node != vehicle.start:
        yield f"{vehicle.id} must start at node {vehicle.start}"
    if vehicle.end is not None and (len(stops) < 2 or stops[-1].node != vehicle.end):
        yield f"{vehicle.id} must end at node {vehicle.end}"
    for position, stop in enumerate(stops):
        if stop.delivery:
            request = problem.requests[stop.delivery.request]
            if request.kerb != stop.node or vehicle.kind is VehicleKind.CARGO_DRONE:
                yield f"{vehicle.id} cannot unload for {request.id} at node {stop.node}"
        elif not (problem.rules.free_stops or _is_route_end(problem, route, position)):
            yield f"{vehicle.id} stops at node {stop.node} without serving it"
        if stop.loading and problem.loading_node(route.vehicle, stop.loading.depot) != stop.node:
            yield f"{vehicle.id} cannot load at node {stop.node}"


def _is_route_end(problem: Problem, route: Route, position: int) -> bool:
    closed = problem.vehicles[route.vehicle].end is not None
    return position == 0 or (closed and position == len(route.stops) - 1)


def _check_sortie(problem: Problem, plan: Plan, sortie: Sortie, launch: StopRef) -> Iterator[str]:
    rules, recover = problem.rules, sortie.recover
    kinds = {problem.vehicles[plan.routes[end.route].vehicle].kind for end in (launch, recover)}
    name = f"the sortie from stop {launch.position} of route {launch.route}"
    if not sortie.parcels:
        yield f"{name} serves nobody"
    if launch.route == recover.route and recover.position < launch.position:
        yield f"{name} rejoins at an earlier stop"
    if kinds == {VehicleKind.CARGO_DRONE} and launch.route == recover.route:
        return
    if kinds != {VehicleKind.TRUCK}:
        yield f"{name} uses a vehicle that cannot carry its drone"
    rejoin = Rejoin.SAME_STOP if launch == recover else Rejoin.LATER_STOP
    if (rejoin if launch.route == recover.route else Rejoin.OTHER_TRUCK) not in rules.rejoin:
        yield f"{name} rejoins where the {rules.model} model does not allow it"
    if not rules.flights_at_route_ends and any(
        _is_route_end(problem, plan.routes[end.route], end.position) for end in (launch, recover)
    ):
        yield f"{name} uses the depot"


def _check_pad_use(problem: Problem, plan: Plan) -> Iterator[str]:
    launches = Counter(sortie.launch for sortie in plan.sorties if sortie.launch)
    recoveries = Counter(sortie.recover for sortie in plan.sorties)
    limited = {
        PadUse.ANY: Counter[StopRef](),
        PadUse.ONE_OF_EACH: launches | recoveries,
        PadUse.ONE: launches + recoveries,
    }[problem.rules.pad_use]
    for stop, uses in limited.items():
        if uses > 1:
            yield f"too many launches or recoveries at stop {stop.position} of route {stop.route}"


def _check_flights_under_way(problem: Problem, plan: Plan) -> Iterator[str]:
    for index, drone in enumerate(problem.drones):
        if drone.inbound:
            ends = [s.recover for s in plan.sorties if s.launch is None and s.drone == index]
            meetings = [
                (plan.routes[route].vehicle, plan.routes[route].stops[position].node)
                for route, position in ends
            ]
            if meetings != [(drone.vehicle, drone.inbound.node)]:
                yield f"{drone.id} is under way and must be met at node {drone.inbound.node}"


def parcels_of(plan: Plan) -> list[Parcel]:
    driven = [stop.delivery for route in plan.routes for stop in route.stops if stop.delivery]
    return driven + [parcel for sortie in plan.sorties for parcel in sortie.parcels]


def _check_demand(problem: Problem, plan: Plan) -> Iterator[str]:
    loads = defaultdict(list)
    for parcel in parcels_of(plan):
        loads[parcel.request].append(parcel.kg)
    for index, request in enumerate(problem.requests):
        kg = sum(loads[index])
        if not loads[index]:
            if not (problem.rules.optional_requests or request.waypoint):
                yield f"{request.id} is not served"
        elif len(loads[index]) > request.max_loads:
            yield f"{request.id} is served in more than {request.max_loads} load(s)"
        elif exceeds(kg, request.kg) or min(loads[index]) < 0:
            yield f"{request.id} gets {kg:g} kg instead of {request.kg:g} kg"
        elif problem.rules.partial:
            continue
        elif exceeds(request.kg, kg) and len(loads[index]) == request.max_loads:
            yield f"{request.id} gets {kg:g} kg of {request.kg:g} kg, and no load is left"


def _check_stock(problem: Problem, plan: Plan) -> Iterator[str]:
    """What is put back does not count, since it may come too late for another vehicle."""
    drawn_kg = defaultdict[tuple[int, int], float](float)
    for stop in (stop for route in plan.routes for stop in route.stops):
        if stop.loading:
            for good, kg in enumerate(stop.goods_kg or [stop.loading.kg]):
                drawn_kg[stop.loading.depot, good] += max(0.0, kg)
    for (depot, good), kg in drawn_kg.items():
        if exceeds(kg, problem.stock_kg(depot)[good]):
            yield f"more is loaded at {problem.depots[depot].id} than it holds"
