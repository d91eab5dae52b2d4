"""A routing case as the kernels' arrays, and a solution as a plan."""

import math
from dataclasses import replace

import numpy as np

from optim.model.energy import Phase
from optim.model.plan import Plan, Route, Sortie, StopRef
from optim.model.problem import Objective, Prices, Problem, Rejoin, Request, VehicleKind
from optim.search.cases import layout
from optim.search.cases.layout import FINISH, Data, Scratch
from optim.search.core.layout import DROP, LAUNCH, MOVE, RECOVER, SERVE, STATUS, TOKEN, Solution
from optim.toolkit.arrays import NONE, Array, table_of
from optim.toolkit.legs import parcel_for, route_through, slackened, usual_cost, usual_leg
from optim.toolkit.tours import neighbours

NEIGHBOURS = 40
SHORTLISTED, COMPARED = 6, 2  # the moves for a site that are kept, and that are timed if they work
# Guides, as shares of the price of a second: finishing early, and having the drone back early.
BUSY_SHARE, AWAY_SHARE = 0.2, 0.05
FAINT = 0.1  # what is left of those where sites are optional, since they favour one kind of plan
NOISE_SHARE = 0.25  # of a usual cost


def encode(problem: Problem) -> Data:
    requests, vehicles = problem.requests, problem.vehicles
    move_s = np.array([problem.drive_s, problem.aircraft[-1].flight_s])
    move_s[:, np.eye(len(problem.drive_s), dtype=bool)] = 0.0
    rules = _rules(problem)
    mean_kg = float(np.mean([request.kg for request in requests] or [0.0])) or 1.0
    flying = [vehicle.kind is VehicleKind.CARGO_DRONE for vehicle in vehicles]
    carried = np.bincount([drone.vehicle for drone in problem.drones], minlength=len(vehicles))
    fleet, nameless = range(len(vehicles)), [replace(vehicle, id="") for vehicle in vehicles]
    range_s = slackened(problem.aircraft[-1].airframe.usable_s)
    return Data(
        move_s=move_s,
        flight_s=np.array(problem.aircraft[0].flight_s),
        requests=table_of(
            layout.REQUEST,
            requests,
            expires_s=(slackened(request.expires_s) for request in requests),
            most_cost=[np.inf] * len(requests),
            reach_s=(_reach_s(problem, request) for request in requests),
            # It is dearer to leave out a heavy load, for which room is harder to find.
            price=(
                r.weight
                if problem.rules.optional_requests
                else rules["fault_price"][0] * (3 + r.kg / mean_kg)
                for r in requests
            ),
        ),
        neighbours=neighbours(problem, NEIGHBOURS),
        vehicles=table_of(
            layout.VEHICLE,
            vehicles,
            way=flying,
            drones=np.where(flying, 0, carried),
            follows=(v - 1 if v and nameless[v] == nameless[v - 1] else None for v in fleet),
            capacity_kg=(slackened(vehicle.capacity_kg) for vehicle in vehicles),
            longest_s=np.where(flying, range_s, math.inf),
        ),
        drones=np.zeros(len(problem.drones)),
        rules=rules,
    )


def _reach_s(problem: Problem, request: Request) -> float:
    frame = problem.aircraft[0].airframe
    if not problem.drones or request.kg > slackened(frame.payload_kg):
        return -1.0
    laden_kg = request.kg if problem.rules.laden_until_recovery else 0.0
    return slackened(frame.usable_s / frame.power(Phase.CRUISE, laden_kg))


def _rules(problem: Problem) -> Array:
    rules, objective, usual_s = problem.rules, problem.objective, usual_leg(problem)
    makespan = objective is Objective.MAKESPAN and len(problem.vehicles) > 1
    summed = objective in (Objective.TOTAL_TIME, Objective.MAKESPAN) and not makespan
    prices = Prices(drive=1.0, wait=1.0) if summed else problem.prices
    second = usual_cost(problem) / usual_s
    guide = second * (FAINT if rules.optional_requests else 1.0)
    flies = any(_reach_s(problem, request) >= 0 for request in problem.requests)
    exact = not flies and objective in (Objective.COST, Objective.TOTAL_TIME, Objective.MAKESPAN)
    return table_of(
        layout.RULES,
        [rules],
        stands=[rules.rejoin is Rejoin.SAME_STOP],
        flies_at_ends=[rules.flights_at_route_ends],
        max_visits=[problem.aircraft[0].max_visits or len(problem.requests)],
        optional=[rules.optional_requests],
        shortlisted=[1 if exact else SHORTLISTED],
        compared=[1 if exact or rules.optional_requests else COMPARED],
        drain_s=[rules.recover_s * rules.recovery_drains],
        drive_price=[prices.drive],
        wait_price=[prices.wait],
        fly_price=[prices.fly],
        fixed_price=[prices.fixed],
        makespan_price=[makespan],
        fault_price=[_dearer_than_any_plan(problem, second)],
        busy_price=[0.0 if summed or objective is Objective.COST else BUSY_SHARE * guide],
        away_price=[AWAY_SHARE * guide],
        noise=[NOISE_SHARE * usual_cost(problem)],
        stranding_price=[math.inf],
    )


def _dearer_than_any_plan(problem: Problem, second: float) -> float:
    times = np.array([problem.drive_s, problem.aircraft[0].flight_s])
    handling_s = problem.rules.launch_s + problem.rules.recover_s
    sites = len(problem.requests) + 1
    longest_s = 4 * sites * (times[times < np.inf].max(initial=0.0) + handling_s)
    return float(second * longest_s + sites * problem.prices.fixed + 1)


def empty_solution(problem: Problem) -> Solution:
    vehicles, sites = len(problem.vehicles), len(problem.requests)
    solution = Solution(
        routes=np.zeros(vehicles, layout.ROUTE),
        tokens=np.zeros((vehicles, 3 * sites + 3), TOKEN),
        gaps=np.zeros((vehicles, 3 * sites + 3), layout.GAP),
        ready_s=np.zeros((0, 0, 0)),
        at_hand_kg=np.zeros((0, 0, 0)),
        drawn_kg=np.zeros((0, 0)),
        stock_kg=np.zeros(0),
        placed=np.zeros(sites, bool),
        sortie_used=np.zeros(len(problem.drones) + sites + 1, bool),
    )
    solution.routes["stale"] = True
    for index, vehicle in enumerate(problem.vehicles):
        if vehicle.end is not None:
            solution.routes[index]["length"] = 1
            fields = ["kind", "node", "request", "sortie"]
            solution.tokens[fields][index, 0] = FINISH, vehicle.end, NONE, NONE
    return solution


def scratch_for(data: Data, solution: Solution) -> Scratch:
    sites = len(data.requests)
    return Scratch(
        status=np.zeros(1, STATUS),
        group=np.zeros(1, np.int64),
        cursor=np.zeros(1, layout.CURSOR),
        ready_s=np.zeros(len(data.drones) * data.rules["stands"][0]),
        flights=np.zeros(len(solution.sortie_used), layout.FLIGHT),
        perturbation=np.zeros(1, layout.PERTURBATION),
        moves=np.zeros(32, MOVE),
        queue=np.zeros(sites + 1, np.int64),
        keys=np.zeros(sites),
    )


def read_plan(problem: Problem, solution: Solution) -> Plan:
    routes, trips = list[Route](), list[Sortie]()
    launches, recoveries = dict[int, tuple[StopRef, list[int]]](), dict[int, tuple[StopRef, int]]()
    for vehicle, (length, used) in enumerate(solution.routes[["length", "used"]].tolist()):
        if not used and len(problem.vehicles) > 1:
            continue
        places, flown, index = list[int](), list[int](), len(routes)
        here = StopRef(index, 0)
        tokens = solution.tokens[["kind", "request", "sortie", "drone"]][vehicle, :length]
        for kind, request, sortie, drone in tokens.tolist():
            if kind == LAUNCH:
                launches[sortie] = here, (flown := [])
            elif kind == DROP:
                flown.append(request + 1)
            elif kind == RECOVER:
                recoveries[sortie] = here, drone
            else:
                here = StopRef(index, here.position + 1)
                places += [request + 1] * (kind == SERVE)
        if places and problem.vehicles[vehicle].kind is VehicleKind.CARGO_DRONE:
            parcels = tuple(parcel_for(problem, place) for place in places)
            trips.append(Sortie(StopRef(index, 0), parcels, StopRef(index, 1)))
            places = []
        routes.append(route_through(problem, vehicle, places))
    for sortie, (launch, flown) in launches.items():
        (recover, drone), parcels = recoveries[sortie], tuple(parcel_for(problem, p) for p in flown)
        trips.append(Sortie(launch, parcels, recover, None if drone == NONE else drone))
    return Plan(tuple(routes), tuple(trips))
