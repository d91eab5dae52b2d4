"""Turns each vehicle's stages (single legs and sorties) into a `Plan`."""

from collections.abc import Mapping, Sequence

from optim.model.plan import Plan, Route, Sortie, Stop, StopRef
from optim.model.problem import Problem, Rejoin, VehicleKind
from optim.toolkit.legs import parcel_for
from optim.toolkit.tandems import Stage, Tour


def plan_of_tours(problem: Problem, tours: Mapping[int, Tour]) -> Plan:
    routes, sorties = list[Route](), list[Sortie]()
    may_stand = Rejoin.SAME_STOP in problem.rules.rejoin
    for vehicle, tour in tours.items():
        if problem.vehicles[vehicle].kind is VehicleKind.CARGO_DRONE:
            tour = (Stage((0, 0), tour[0].stops[1:-1]),)
        # Flights from one stop keep their order only if they name their drone.
        drone = next((i for i, d in enumerate(problem.drones) if d.vehicle == vehicle), None)
        driven, places = {stop for stage in tour for stop in stage.stops}, [0]
        for stops, flown in tour:
            launch = StopRef(len(routes), len(places) - 1)
            if not (may_stand and len(set(stops)) == 1):
                places += stops[1:]
            # A truck that may revisit can pass the drone's site, and then serves it for nothing.
            if parcels := tuple(parcel_for(problem, site) for site in flown if site not in driven):
                recover = StopRef(len(routes), len(places) - 1)
                sorties.append(Sortie(launch, parcels, recover, drone))
        routes.append(_route(problem, vehicle, places[1:-1]))
    return Plan(tuple(routes), tuple(sorties))


def _route(problem: Problem, vehicle: int, places: Sequence[int]) -> Route:
    """A site is served at the first visit."""
    start, end = problem.vehicles[vehicle].start, problem.vehicles[vehicle].end
    assert end is not None
    stops = [Stop(start)]
    for position, place in enumerate(places):
        node = problem.requests[place - 1].kerb if place else start
        assert node is not None
        serves = place and places.index(place) == position
        stops.append(Stop(node, parcel_for(problem, place) if serves else None))
    return Route(vehicle, (*stops, Stop(end)))
