"""Reads a plan in the JSON form of a case, so that `schedule` can judge it."""

from collections.abc import Mapping, Sequence
from typing import Any

from optim.model.plan import Parcel, Plan, Route, Sortie, Stop, StopRef
from optim.model.problem import Problem, Rejoin, VehicleKind

_NONE = -1


def read_plan(problem: Problem, answer: Mapping[str, Any]) -> Plan:
    """Reads a plan as it stands, right or wrong: `schedule` judges it."""
    parcels = {r.site: Parcel(index, r.kg) for index, r in enumerate(problem.requests)}

    def flown(nodes: Sequence[int]) -> tuple[Parcel, ...]:
        return tuple(parcels.get(node, Parcel(_NONE, 0.0)) for node in nodes)

    served = {node for sortie in answer.get("sorties", []) for node in sortie["visits"]}

    def driven(node: int) -> Stop:
        """Where a truck may revisit, it only passes through a site that is served otherwise."""
        passes = problem.rules.free_stops and node in served
        served.add(node)
        return Stop(node, None if passes else parcels.get(node))

    unused = list(range(len(problem.vehicles)))
    routes: list[Route] = []
    trips = []
    for given in answer["routes"]:
        nodes = given["stops"]
        vehicle = next((v for v in unused if problem.vehicles[v].kind == given["vehicle"]), _NONE)
        unused = [other for other in unused if other != vehicle]
        if given["vehicle"] == VehicleKind.CARGO_DRONE and len(nodes) > 2:
            index = len(routes)
            trips.append(Sortie(StopRef(index, 0), flown(nodes[1:-1]), StopRef(index, 1)))
            nodes = [nodes[0], nodes[-1]]
        routes.append(Route(vehicle, tuple(map(driven, nodes))))

    def stop(reference: Sequence[int]) -> StopRef:
        # In this format only trucks host sorties; a cargo drone's trip is its route.
        route, position = reference
        if route in range(len(routes)) and answer["routes"][route]["vehicle"] != VehicleKind.TRUCK:
            return StopRef(route, _NONE)
        return StopRef(route, position)

    # Only where drones queue for one stop does it matter which of them flies.
    named = Rejoin.SAME_STOP in problem.rules.rejoin
    sorties = [
        Sortie(
            stop(s["launch"]), flown(s["visits"]), stop(s["recover"]), s["drone"] if named else None
        )
        for s in answer.get("sorties", [])
    ]
    return Plan(tuple(routes), (*sorties, *trips))
