"""Some vehicles' next trips as a problem in a paper's model.

The models have no handling times, so these are folded into the travel times. A flight leg exists
only between a stop and a site that the real aircraft can fly to, with that parcel, and back.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from optim.adapter.lifting import Choice, Drop, Landing, Takeoff
from optim.adapter.triage import Offer, Trip
from optim.cases.formats import paper_airframe
from optim.evaluate.schedule import schedule
from optim.model.actions import Deliver, Launch, Recover, actions_by_vehicle
from optim.model.energy import Phase
from optim.model.plan import Plan
from optim.model.problem import (
    Aircraft,
    Drone,
    Matrix,
    Objective,
    PadUse,
    Problem,
    Rejoin,
    Request,
    Rules,
    Vehicle,
    VehicleKind,
)

LEAST_WEIGHT = 1e-3  # of the heaviest, so that a request without weight is still worth serving
FAR_SITE_SLACK = 1.5  # on the time to a site beyond the horizon


@dataclass(frozen=True)
class Fit:
    """How a method is used in the simulator."""

    rules: Rules
    objective: Objective
    vehicles: int  # at once
    loads: int  # at once, among those vehicles
    horizon_s: float | None = None  # with deadlines: it is asked for the most within this long
    cargo_drones: bool = False  # without them, one is planned alone as a truck that cannot move
    multi_drop: bool = False  # a carried drone may serve several sites, so its endurance counts

    @property
    def is_pooled(self) -> bool:
        """Drones change trucks, so the model treats all goods and drones as everyone's."""
        return Rejoin.OTHER_TRUCK in self.rules.rejoin


class _Node(NamedTuple):
    real: int
    stay_s: float
    kg: float | None = None  # None at a stop; at a site, its parcel


class Frame:
    def __init__(
        self, problem: Problem, trips: Sequence[Trip], fit: Fit, *, as_offered: bool = False
    ) -> None:
        """With `as_offered`, a load can go only by the means that is known to be in time."""
        self._real, self._trips, self._fit, self._as_offered = problem, trips, fit, as_offered
        self._origin_s = min(trip.opening.timeline.clock_s for trip in trips)
        timelines = [trip.opening.timeline for trip in trips]
        self._nodes = [_Node(t.node, t.free_s - t.clock_s) for t in timelines]
        self._offers = [offer for trip in trips for offer in trip.offers]
        requests = [self._request(offer) for offer in self._offers]
        requests += [w for index in range(len(trips)) for w in self._waypoints(index)]
        if fit.is_pooled:
            requests = [replace(request, only_vehicle=None) for request in requests]
        heaviest = max(request.weight for request in requests) or 1.0
        drones = [
            Drone(problem.drones[drone].id, index, index)
            for index, trip in enumerate(trips)
            for drone in trip.drones
        ]
        self.problem = Problem(
            self._drive_s(),
            tuple(
                r if r.waypoint else replace(r, weight=max(r.weight / heaviest, LEAST_WEIGHT))
                for r in requests
            ),
            tuple(map(self._vehicle, range(len(trips)))),
            tuple(map(self._aircraft, range(len(trips)))),
            tuple(drones),
            rules=replace(fit.rules, hover=problem.rules.hover and fit.multi_drop),
            objective=fit.objective,
            prices=problem.prices,
        )
        if fit.horizon_s is not None:
            self.problem = replace(self.problem, requests=self._with_deadlines(fit.horizon_s))

    def _add(self, real: int | None, stay_s: float, kg: float | None = None) -> int | None:
        if real is None:
            return None
        self._nodes.append(_Node(real, stay_s, kg))
        return len(self._nodes) - 1

    def _request(self, offer: Offer) -> Request:
        index, kg = offer.request, offer.kg
        items = ((self._real.requests[item], part_kg) for item, part_kg in offer.parcels)
        real, vehicles = self._real.requests[index], [trip.vehicle for trip in self._trips]
        by_air = offer.launch is not None or not self._as_offered
        by_road = offer.launch is None or any(self._may_drive(t, offer) for t in self._trips)
        return Request(
            real.id,
            site=self._add(real.site if by_air else None, real.drop_s, kg),
            kerb=self._add(real.kerb if by_road else None, real.service_s),
            kg=kg,
            weight=sum(r.weight * (part_kg / r.kg if r.kg else 1.0) for r, part_kg in items),
            due_s=0.0,  # a trip that is merely on time may keep the next one waiting
            only_vehicle=None if real.only_vehicle is None else vehicles.index(real.only_vehicle),
        )

    def _may_drive(self, trip: Trip, offer: Offer) -> bool:
        """To a load that was offered by air, before it expires."""
        request, timeline = self._real.requests[offer.request], trip.opening.timeline
        if request.kerb is None or self._as_offered:
            return False
        drive_s = self._real.move_s(trip.vehicle, timeline.node, request.kerb)
        return drive_s < math.inf and timeline.free_s + drive_s <= request.expires_s

    def _waypoints(self, index: int) -> list[Request]:
        """Launch points for the first load and for those that the truck cannot bring itself."""
        trip, rules = self._trips[index], self._fit.rules
        launches = Counter(
            offer.launch
            for offer in (() if self._flies_a_route(index) else trip.offers)
            if offer.launch is not None
            and (offer is trip.offers[0] or not self._may_drive(trip, offer))
        )
        nodes = []
        for node, flights in launches.items():
            stops = {PadUse.ANY: 1, PadUse.ONE_OF_EACH: flights + 1, PadUse.ONE: 2 * flights}
            starts_there = rules.flights_at_route_ends and node == trip.opening.timeline.node
            nodes += [node] * (stops[rules.pad_use] - starts_there)
        # Or a model that knows no hovering would as soon fetch its drone after all else is done.
        urgency = LEAST_WEIGHT / 10 if self._fit.objective is Objective.DELAY else 0.0
        waypoint = Request(
            "launch point", None, None, weight=urgency, due_s=0.0, only_vehicle=index, waypoint=True
        )
        return [replace(waypoint, kerb=self._add(node, 0.0)) for node in nodes]

    def _flies_a_route(self, index: int) -> bool:
        return self._trips[index].is_cargo and self._fit.cargo_drones

    def _vehicle(self, index: int) -> Vehicle:
        trip, flies = self._trips[index], self._flies_a_route(index)
        timeline = trip.opening.timeline
        load_kg, slots = timeline.load_kg, len(trip.drones)
        if self._fit.is_pooled:
            aboard = sum(drone.vehicle == trip.vehicle for drone in self._real.drones)
            load_kg, slots = math.inf, slots + max(0, timeline.vehicle.slots - aboard)
        return Vehicle(
            timeline.vehicle.id,
            VehicleKind.CARGO_DRONE if flies else VehicleKind.TRUCK,
            start=index,
            end=index if flies else None,
            start_s=timeline.clock_s - self._origin_s,
            capacity_kg=load_kg,
            load_kg=load_kg,
            slots=slots,
        )

    def _between(self, real_s: Matrix) -> Matrix:
        real = [node.real for node in self._nodes]
        return np.where(np.equal.outer(real, real), 0.0, real_s[np.ix_(real, real)])

    def _drive_s(self) -> Matrix:
        real_s = self._real.drive_s_of(self._trips[0].vehicle)
        return self._between(real_s) + [[node.stay_s] for node in self._nodes]

    def _aircraft(self, index: int) -> Aircraft:
        trip, rules = self._trips[index], self._real.rules
        flight_s = np.full((len(self._nodes),) * 2, np.inf)
        if not trip.drones:
            return Aircraft(paper_airframe(0.0, 0.0), flight_s)
        real = self._real.aircraft[self._real.drones[trip.drones[0]].aircraft]
        frame, cruise_s = real.airframe, self._between(real.flight_s)
        draw_s = self._between(real.draw_s)
        leaving_s, landing_s = rules.launch_s + frame.climb_s, frame.descent_s + rules.recover_s
        for site, (_, drop_s, kg) in enumerate(self._nodes):
            for other, node in enumerate(self._nodes if kg is not None else ()):
                out_s, back_s = cruise_s[other, site], cruise_s[site, other]
                legs_s = draw_s[other, site], draw_s[site, other]
                if node.kg is not None:
                    flight_s[site, other] = drop_s + back_s
                elif frame.round_trip_energy(*legs_s, drop_s, kg or 0.0) <= frame.usable_s:
                    flight_s[other, site] = leaving_s + out_s
                    flight_s[site, other] = drop_s + back_s + landing_s + frame.swap_s
        laden_s = frame.usable_s / frame.power(Phase.CRUISE, frame.payload_kg)
        if self._flies_a_route(index):
            round_trips = flight_s[index] + flight_s[:, index]
        elif self._fit.multi_drop:
            laden_s += rules.launch_s + rules.recover_s + frame.swap_s
            launches = {offer.launch for offer in trip.offers}
            offered = [node.real in launches and node.kg is None for node in self._nodes]
            round_trips = (flight_s + flight_s.T)[offered]
        else:
            return Aircraft(paper_airframe(frame.payload_kg, math.inf), flight_s, max_visits=1)
        # What was offered is in range, even where the rough limit for a full load says otherwise.
        endurance_s = max([laden_s, *round_trips[round_trips < np.inf]])
        return Aircraft(paper_airframe(frame.payload_kg, endurance_s), flight_s)

    def _with_deadlines(self, horizon_s: float) -> tuple[Request, ...]:
        """A far site gets the time that it needs, so that a vehicle never idles for want of it."""
        problem = self.problem
        stop_s = problem.drive_s[0].copy()
        stop_s[0] = 0.0
        stop_s[[node.kg is not None for node in self._nodes]] = np.inf
        site_s = (stop_s[:, None] + problem.aircraft[0].flight_s).min(axis=0)
        dated = []
        for request, offer in zip(problem.requests, self._offers, strict=False):
            soonest_s = stop_s[request.kerb] if offer.launch is None else site_s[request.site]
            expires_s = self._real.requests[offer.request].expires_s - self._origin_s
            deadline_s = min(expires_s, max(horizon_s, FAR_SITE_SLACK * soonest_s))
            dated.append(replace(request, expires_s=deadline_s if deadline_s < math.inf else 0.0))
        latest_s = max(request.expires_s for request in dated)
        return (*dated, *(replace(w, expires_s=latest_s) for w in problem.requests[len(dated) :]))

    def choices(self, plan: Plan) -> dict[int, list[Choice]]:
        """What the method chose, by real vehicle, node and drone."""
        timed = schedule(self.problem, plan)
        if timed.violations:
            raise ValueError(f"the plan breaks a rule of its model: {timed.violations[0]}")
        drones = [drone for trip in self._trips for drone in trip.drones]
        chosen: dict[int, list[Choice]] = {trip.vehicle: [] for trip in self._trips}
        for index, actions in actions_by_vehicle(plan).items():
            steps = chosen[self._trips[index].vehicle]
            for action in actions:
                node = self._nodes[action.node].real
                match action:
                    case Deliver(_, (request, _)) if request < len(self._offers):
                        steps.append(Drop(node, self._offers[request]))
                    case Launch(_, sortie, _, parcels):
                        offers = tuple(self._offers[parcel.request] for parcel in parcels)
                        steps.append(Takeoff(node, offers, drones[timed.drones[sortie]]))
                    case Recover(_, sortie, _):
                        first = self._offers[plan.sorties[sortie].parcels[0].request]
                        steps.append(Landing(node, first))
        return chosen
