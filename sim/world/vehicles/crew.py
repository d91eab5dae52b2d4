"""A crew's working hours: what it still has time for, and where it goes when they end."""

import math
from collections.abc import Mapping

from geo.network.streets import Position
from scenarios.model.hours import Rota
from sim.results.events import Overran
from sim.world.access import ON_THE_ROAD_M
from sim.world.clock import Process, ms
from sim.world.orders import Deliver, Launch, Load, Order, Place, Recover
from sim.world.vehicles.drone import LEEWAY_S, Drone
from sim.world.vehicles.host import Host
from sim.world.vehicles.vehicle import Surroundings

GRACE_S = 5.0  # after the end of a shift, before it counts as overrun


class Crew:
    def __init__(self, host: Host, around: Surroundings, drones: Mapping[str, Drone]) -> None:
        self._host, self._around, self._drones, self._clock = host, around, drones, around.clock
        # Plans leave this free at the end of a shift, and the crew itself keeps half of it.
        self.margin_s = min(around.noise.margin_s, host.rota.lasts_s / 4) if host.rota else 0.0

    def keep_hours(self, rota: Rota) -> Process:
        host, clock, radio = self._host, self._clock, self._around.radio
        for start_s, end_s in rota.shifts(clock.now_s, clock.end_s):
            if start_s > clock.now_s:
                yield clock.at(ms(start_s))
                host.wake()
                radio.report("shift")
            yield clock.at(ms(end_s))
            for order in [order for order in host.orders if not isinstance(order, Recover)]:
                host.withdraw(order)
            host.wake()
            radio.report("shift")
            yield clock.after(GRACE_S)
            if self._is_out:
                self._around.log.write(Overran(host.name))

    @property
    def _is_out(self) -> bool:
        if cargo_drone := self._drones.get(self._host.name):
            return cargo_drone.is_out or cargo_drone.aloft
        awaits = any(drone.is_expected_by(self._host) for drone in self._drones.values())
        return awaits or not self.is_at_a_depot

    @property
    def works_late(self) -> bool:
        """Off duty it still takes in a drone that is out, but it leaves no depot for that."""
        first = next(iter(self._host.orders), None)
        if not (self._host.is_off_duty and isinstance(first, Recover)):
            return False
        may_go = first.place == self._host.place or not self.is_at_a_depot
        return may_go and self._drones[first.drone].is_expected_by(self._host)

    @property
    def is_at_a_depot(self) -> bool:
        return self._host.place is None or self._host.place in self._gates()

    @property
    def base(self) -> Place:
        """For a truck with hours: its own depot, or else the nearest that it can reach."""
        if self._host.rota is None or (here := self._host.place) is None:
            return None
        gates = self._gates()
        seconds = self._host.router.matrix([here, *gates])[0, 1:]
        ways = [(gate != gates[0], way_s, gate) for gate, way_s in zip(gates, seconds, strict=True)]
        return min((way for way in ways if way[1] < math.inf), default=(None,))[-1]

    @property
    def leave_s(self) -> float:
        """When it must set out for its base from where it is."""
        return self._home_by_s - LEEWAY_S - self._way_s(self._host.place, self.base)

    def has_time_for(self, order: Order) -> bool:
        if self._host.rota is None or isinstance(order, Recover):
            return True
        times, now_s = self._around.operations, self._clock.now_s
        work_s = {Deliver: times.service, Load: times.loading, Launch: times.launch}
        if (way_s := self._way_s(self._host.place, order.place)) == math.inf:
            return now_s < self.leave_s  # it may wait for the road to open
        done_s = now_s + way_s + work_s.get(type(order), 0.0) + self._way_s(order.place, self.base)
        return done_s < self._home_by_s + (-LEEWAY_S if order.standing else LEEWAY_S)

    @property
    def _home_by_s(self) -> float:
        return self._host.shift.end_s - self.margin_s / 2

    def _gates(self) -> list[Position]:
        """Its own depot's comes first."""
        home, walk_m = self._host.home, self._around.operations.walk + ON_THE_ROAD_M
        driving, depots = self._host.driving, self._around.depots.values()
        others = (depot.gate(driving) for depot in depots if depot is not home)
        gates = home.gate(driving), *(gate for gate in others if gate and gate.distance_m <= walk_m)
        return [gate.position for gate in gates if gate]

    def _way_s(self, start: Place, end: Place) -> float:
        if start is None or end is None or start == end:
            return 0.0
        return float(self._host.router.matrix([start, end])[0, 1])
