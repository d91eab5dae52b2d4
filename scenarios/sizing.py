"""Sizes a first scenario's example fleet to its need, and estimates the share that it carries."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from geo.frame import Floats
from geo.routing.disruptions import Disruption
from scenarios.model.hours import DAY_S, Rota
from scenarios.model.scenario import Scenario
from scenarios.model.schema import FleetLine
from scenarios.model.sites import Site
from scenarios.readers.round_trips import Needy, RoundTrips

SMALL_TRUCK, LARGE_TRUCK = (3, 14), (10, 40)  # in tonnes and cubic metres
LEAST_TRUCKS, FEW_TRUCKS, MOST_TRUCKS, MOST_LIFTERS = 2, 10, 20, 10
BUSY = 0.7  # the share of its time that a fleet is sized to use, as no plan fills every load
HOP_S = 300  # from one stop to the next, on a trip with several


class Fleet(NamedTuple):
    trucks: int = LEAST_TRUCKS
    tonnes: int = SMALL_TRUCK[0]
    cubic_metres: int = SMALL_TRUCK[1]
    lifters: int = 1


class _Load(NamedTuple):
    """Each has a value for each request and site."""

    kg: Floats
    litres: Floats
    visits: Floats  # the fewest

    @classmethod
    def of(cls, needs: Sequence[Needy], scenario: Scenario) -> "_Load":
        goods, duration_s, rows = scenario.goods, scenario.header.duration, []
        for need in needs:
            if isinstance(need, Site):
                cargo = {good: use * need.person_s(duration_s) for good, use in need.uses.items()}
                visits = duration_s / DAY_S * any(cargo.values())
            else:
                cargo, visits = need.cargo, 1
            rows.append((goods.kg(cargo), goods.litres(cargo), visits))
        return cls(*np.reshape(rows, (-1, 3)).T)

    def where(self, chosen: np.ndarray) -> "_Load":
        return _Load(*(values[chosen] for values in self))

    def work_s(self, trip_s: Floats, kg: float, litres: float, stop_s: float) -> float:
        """Each place takes its share of a trip for each load, and a stop for each further visit."""
        loads = np.maximum(self.kg / kg, self.litres / litres)
        more_stops = np.maximum(np.ceil(loads), self.visits) - loads
        return float((loads * trip_s + more_stops * np.minimum(trip_s, stop_s)).sum())


def _at_work_s(line: FleetLine, scenario: Scenario) -> float:
    end_s = scenario.header.duration
    if not (rota := Rota.of(line.hours, scenario.header.start)):
        return end_s
    return sum(min(s.end_s, end_s) - max(s.start_s, 0) for s in rota.shifts(0, end_s))


def fleet_for(scenario: Scenario, closures: Sequence[Disruption]) -> tuple[Fleet, str]:
    """The scenario has a line of trucks and one of cargo drones, which serve what trucks cannot.

    The sentence says what share of the need the fleet carries.
    """
    truck, lifter = scenario.fleet
    assert lifter.aircraft
    aircraft, work = scenario.aircraft[lifter.aircraft], scenario.operations
    needs: list[Needy] = [*scenario.sites, *scenario.requests()]
    load, trips = _Load.of(needs, scenario), RoundTrips(scenario, closures)
    drive_s, flight_s = trips.of(truck, needs), trips.of(lifter, needs) + aircraft.swap
    by_road = np.isfinite(drive_s)
    by_air = ~by_road & np.isfinite(flight_s)
    driven, flown = load.where(by_road), load.where(by_air)
    small, large = (
        driven.work_s(drive_s[by_road], 1000 * tonnes, 1000 * cubic_metres, HOP_S + work.service)
        / _at_work_s(truck, scenario)
        for tonnes, cubic_metres in (SMALL_TRUCK, LARGE_TRUCK)
    )
    # Where the time goes into many small stops, larger trucks do not help.
    needs_large = small > BUSY * FEW_TRUCKS and large < small * 2 / 3
    trucks, (tonnes, cubic_metres) = (large, LARGE_TRUCK) if needs_large else (small, SMALL_TRUCK)
    lifters = flown.work_s(flight_s[by_air], aircraft.payload, math.inf, math.inf)
    lifters /= _at_work_s(lifter, scenario)
    fleet = Fleet(
        min(MOST_TRUCKS, max(LEAST_TRUCKS, math.ceil(trucks / BUSY))),
        tonnes,
        cubic_metres,
        min(MOST_LIFTERS, max(1, math.ceil(lifters / BUSY))),
    )
    carried_kg = sum(
        part.kg.sum() * count / max(count, busy)
        for part, count, busy in ((driven, fleet.trucks, trucks), (flown, fleet.lifters, lifters))
    )
    return fleet, _verdict(carried_kg, load.kg.sum(), load.kg[~by_road].sum())


def _verdict(carried_kg: float, needed_kg: float, roadless_kg: float) -> str:
    def mass(kg: float) -> str:
        return f"{kg:,.0f} kg" if kg < 10_000 else f"{kg / 1000:,.0f} t"

    need, share = f"the {mass(needed_kg)} that are needed", carried_kg / (needed_kg or math.inf)
    if carried_kg >= 0.995 * needed_kg:
        return f"By a rough estimate, the fleet can carry all of {need}"
    cause = f", of which {mass(roadless_kg)} have no road" * bool(roadless_kg)
    return (
        f"The fleet is too small: by a rough estimate, it can carry {100 * share:.0f} % of "
        f"{need}{cause}; raise `count`, `capacity` or `payload`"
    )
