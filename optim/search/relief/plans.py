"""Writes a `Plan` into the kernels' rows of tokens, and reads one back."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from optim.evaluate.structure import broken_references
from optim.evaluate.timeline import exceeds
from optim.model.actions import Action, Deliver, Launch, Load, Recover, actions_by_vehicle, assemble
from optim.model.plan import Parcel, Plan
from optim.model.problem import Problem, VehicleKind
from optim.search.core.layout import DROP, LAUNCH, MEET, RECOVER, SERVE, Solution
from optim.search.core.recreate import EPSILON
from optim.toolkit.arrays import NONE

Token = dict[str, float]


def write_plan(problem: Problem, plan: Plan | None, solution: Solution) -> None:
    """Keeps what still fits its request. The kernels then test its times."""
    if plan is None or any(broken_references(problem, plan)):
        plan = Plan()
    actions = actions_by_vehicle(plan)
    kept = _sound_requests(problem, actions)
    solution.placed[[index for index, is_whole in kept.items() if is_whole]] = True
    ends = {
        a.sortie: (v, a.node) for v, steps in actions.items() for a in steps if type(a) is Recover
    }
    flown = {
        a.sortie: v
        for v, steps in actions.items()
        for a in steps
        if isinstance(a, Launch) and a.drone is not None
        if any(parcel.request in kept for parcel in a.parcels)
    }
    numbers = {sortie: len(problem.drones) + rank for rank, sortie in enumerate(flown)}
    solution.sortie_used[list(numbers.values())] = True

    def tokens(vehicle: int) -> Iterator[Token]:
        steps = actions.get(vehicle, [])
        for before, action in zip([None, *steps], steps, strict=False):
            token: Token = {
                "node": action.node,
                "reload_first": _loads_for(problem, before, action),
            }
            match action:
                case Deliver(_, (request, kg)) if request in kept:
                    yield token | {"kind": SERVE, "request": request, "kg": kg}
                case Launch(_, sortie, int(drone), parcels) if sortie in flown:
                    token["partner"], token["rejoin"] = ends[sortie]
                    token["aircraft"] = problem.drones[drone].aircraft
                    yield token | {"kind": LAUNCH, "sortie": numbers[sortie]}
                    for request, kg in parcels:
                        if request in kept and (site := problem.requests[request].site) is not None:
                            yield {"kind": DROP, "node": site, "request": request, "kg": kg}
                case Recover(_, sortie, _) if sortie in flown:
                    token["partner"] = flown[sortie]
                    yield token | {"kind": RECOVER, "sortie": numbers[sortie]}
                case Recover(_, sortie, int(drone)) if plan.sorties[sortie].launch is None:
                    yield token | {"kind": MEET, "sortie": drone}

    for vehicle, route in enumerate(solution.routes):
        row = _with_every_meeting(problem, vehicle, list(tokens(vehicle)))
        route["length"], route["stale"] = len(row), True
        for slot, token in zip(solution.tokens[vehicle], row, strict=False):
            for name, value in ({"request": NONE, "partner": NONE} | token).items():
                slot[name] = value


def _loads_for(problem: Problem, before: Action | None, action: Action) -> bool:
    """A loading for a later item is not marked, since the lack of that item brings it about."""
    parcels = [action.parcel] if isinstance(action, Deliver) else getattr(action, "parcels", ())
    if not (isinstance(before, Load) and parcels):
        return False
    return problem.stock_kg(before.loading.depot)[problem.requests[parcels[0].request].good] > 0


def _sound_requests(problem: Problem, actions: dict[int, list[Action]]) -> dict[int, bool]:
    """Each with whether all of it is brought."""
    loads, spoilt = defaultdict(list), set()
    for vehicle, steps in actions.items():
        carrier = problem.vehicles[vehicle]
        for action in steps:
            flies = isinstance(action, Launch)
            parcels = getattr(action, "parcels", ()) if flies else ()
            for index, kg in [action.parcel] if isinstance(action, Deliver) else parcels:
                request = problem.requests[index]
                loads[index].append(kg)
                if carrier.kind is VehicleKind.CARGO_DRONE:
                    possible = flies and action.node == carrier.start
                else:
                    possible = flies or action.node == request.kerb
                unnamed = isinstance(action, Launch) and action.drone is None
                is_split = exceeds(kg, problem.goods[request.good].fitting(kg), 0)
                if unnamed or is_split or not (possible and problem.may_serve(vehicle, request)):
                    spoilt.add(index)
    return {
        index: is_whole
        for index, kgs in loads.items()
        if index not in spoilt and len(kgs) <= (request := problem.requests[index]).max_loads
        if not exceeds(sum(kgs), request.kg)
        if (is_whole := not exceeds(request.kg, sum(kgs))) or problem.rules.partial
    }


def _with_every_meeting(problem: Problem, vehicle: int, tokens: list[Token]) -> list[Token]:
    """Flights under way that the plan does not meet in the right place are met first."""
    meetings: list[Token] = [
        {"kind": MEET, "sortie": index, "node": node}
        for _, index, node in sorted(
            (drone.inbound.overhead_s, index, drone.inbound.node)
            for index, drone in enumerate(problem.drones)
            if drone.inbound and drone.vehicle == vehicle
        )
    ]
    kept = []
    for token in tokens:
        if token["kind"] != MEET:
            kept.append(token)
        elif (meeting := {name: token[name] for name in ("kind", "sortie", "node")}) in meetings:
            meetings.remove(meeting)
            kept.append(meeting)
    return meetings + kept


def read_plan(problem: Problem, solution: Solution) -> Plan:
    actions: dict[int, list[Action]] = {}
    for vehicle, length in enumerate(solution.routes["length"].tolist()):
        steps = actions[vehicle] = []
        names = solution.tokens.dtype.names or ()
        rows = solution.tokens[vehicle, :length].tolist()
        tokens = [dict(zip(names, row, strict=True)) for row in rows]
        lists = _loading_lists(problem, vehicle, tokens)
        for position, token in enumerate(tokens):
            kind, node, parcel = token["kind"], token["node"], Parcel(token["request"], token["kg"])
            for parcel_at, goods_kg in lists.items():
                if tokens[parcel_at]["head"] == position:
                    gate = problem.loading_node(vehicle, depot := tokens[parcel_at]["depot"])
                    assert gate is not None
                    steps.append(Load.of(gate, depot, goods_kg))
            if kind == SERVE:
                steps.append(Deliver(node, parcel))
            elif kind == LAUNCH:
                steps.append(Launch(node, token["sortie"], token["drone"], ()))
            elif kind == DROP and isinstance(launch := steps[-1], Launch):
                steps[-1] = launch._replace(parcels=(*launch.parcels, parcel))
            else:
                drone = token["sortie"] if kind == MEET else token["drone"]
                steps.append(Recover(node, token["sortie"], drone))
    return assemble(problem, actions)


def _loading_lists(
    problem: Problem, vehicle: int, tokens: list[dict[str, Any]]
) -> dict[int, list[float]]:
    """By the position of the parcel that calls for each."""
    lists = {
        position: [0.0] * len(problem.goods)
        for position, token in enumerate(tokens)
        if token["kind"] in (SERVE, DROP) and token["depot"] != NONE
    }
    unused_kg = list(problem.cargo_kg(vehicle))
    for parcel in (token for token in tokens if token["kind"] in (SERVE, DROP)):
        good = problem.requests[parcel["request"]].good
        unused_kg[good] -= parcel["kg"] - parcel["loaded_kg"]
        if parcel["source"] != NONE:
            lists[parcel["source"]][good] += parcel["loaded_kg"]
    for first in list(lists)[:1]:
        for good, kg in enumerate(unused_kg):
            lists[first][good] -= kg if EPSILON < kg < math.inf else 0.0
    return lists
