"""A plan in the papers' terms (each vehicle's places and flights), and the `Plan` for it."""

from collections.abc import Iterable
from typing import NamedTuple

from optim.model.plan import Plan, Route, Sortie, StopRef
from optim.model.problem import Problem, VehicleKind
from optim.toolkit.legs import parcel_for, route_through

START, END = 0, -1


class Hop(NamedTuple):
    launch: int
    site: int
    recover: int


class Stage(NamedTuple):
    """From one stop with the drone aboard to the next: a single leg, or a sortie."""

    stops: tuple[int, ...]
    flown: tuple[int, ...] = ()


Tour = tuple[Stage, ...]


class Tandem(NamedTuple):
    """One vehicle's work. A cargo drone's places are the sites of its one flight."""

    places: tuple[int, ...] = ()
    flights: tuple[Hop, ...] = ()

    @classmethod
    def along(cls, arcs: Iterable[tuple[int, int]], flights: Iterable[Hop] = ()) -> "Tandem":
        following, places = dict(arcs), [START]
        while following.get(places[-1], END) != END:
            places.append(following.pop(places[-1]))
        return cls(tuple(places[1:]), tuple(flights))

    def without(self, removed: set[int]) -> "Tandem":
        flights = tuple(flight for flight in self.flights if removed.isdisjoint(flight))
        return Tandem(tuple(place for place in self.places if place not in removed), flights)

    @property
    def served(self) -> tuple[int, ...]:
        return (*self.places, *(flight.site for flight in self.flights))


Draft = tuple[Tandem, ...]  # by vehicle


def plan_of(problem: Problem, draft: Draft) -> Plan:
    routes, sorties = list[Route](), list[Sortie]()
    for vehicle, (places, flights) in enumerate(draft):
        if not places and not flights:
            continue
        index = len(routes)
        if problem.vehicles[vehicle].kind is VehicleKind.CARGO_DRONE:
            routes.append(route_through(problem, vehicle, []))
            parcels = tuple(parcel_for(problem, place) for place in places)
            sorties.append(Sortie(StopRef(index, 0), parcels, StopRef(index, 1)))
            continue
        routes.append(route_through(problem, vehicle, list(places)))
        stop = {place: StopRef(index, rank) for rank, place in enumerate((START, *places, END))}
        sorties += _sorties(problem, flights, stop)
    return Plan(tuple(routes), tuple(sorties))


def draft_of(problem: Problem, plan: Plan) -> Draft:
    """For a plan of trucks whose sorties serve one site each."""
    draft = [Tandem()] * len(problem.vehicles)
    for index, route in enumerate(plan.routes):
        places = tuple(stop.delivery.request + 1 for stop in route.stops if stop.delivery)
        stops = (START, *places, END)
        flights = tuple(
            Hop(stops[s.launch.position], s.parcels[0].request + 1, stops[s.recover.position])
            for s in plan.sorties
            if s.launch and s.launch.route == index
        )
        draft[route.vehicle] = Tandem(places, flights)
    return tuple(draft)


def plan_across(problem: Problem, routes: Iterable[list[int]], flights: Iterable[Hop]) -> Plan:
    """From each truck's places, and flights that may land on any truck."""
    driven, stop = list[Route](), dict[int, StopRef]()
    for truck, places in enumerate(routes):
        if places:
            stop |= {place: StopRef(len(driven), rank) for rank, place in enumerate(places, 1)}
            driven.append(route_through(problem, truck, places))
    return Plan(tuple(driven), _sorties(problem, flights, stop))


def _sorties(problem: Problem, hops: Iterable[Hop], stop: dict[int, StopRef]) -> tuple[Sortie, ...]:
    return tuple(
        Sortie(stop[launch], (parcel_for(problem, site),), stop[recover])
        for launch, site, recover in sorted(hops, key=lambda hop: stop[hop.launch])
    )
