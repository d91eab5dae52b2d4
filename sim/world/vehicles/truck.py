"""A carrier on the road."""

import math
from functools import cached_property

import simpy

from geo.frame import Point
from geo.network.streets import Position
from geo.routing.reach import Reach
from geo.routing.track import Drive
from sim.results import events as log
from sim.world.access import loading_place
from sim.world.clock import Process, ms
from sim.world.demand import Depot
from sim.world.orders import Load, Order, Stand
from sim.world.vehicles.carrier import Carrier


class Truck(Carrier):
    _parked: Position | None = None  # once it has left its depot
    _trip: tuple[Drive, int] | None = None  # and when it began
    _cut_off_since: tuple[int, Position, list[Depot]] | None = None

    @property
    def place(self) -> Position:
        if self._trip is None:
            return self._parked or self.gate
        drive, start_ms = self._trip
        return drive.position(self.elapsed_s(drive.track, start_ms))

    @cached_property
    def gate(self) -> Position:
        """Where it starts, at its depot."""
        gate = self.home.gate(self.driving)
        assert gate is not None
        return gate.position

    @property
    def point(self) -> Point:
        return self._network.locate(self.place)

    def _stand_down(self) -> Process:
        """With working hours it goes back to its depot, and without them it waits where it is."""
        stays = self.faults or (self.is_off_duty and self.crew.is_at_a_depot)
        if self.rota and self.unloading_until_ms > self.clock.now_ms:
            yield self.sleep(self.unloading_until_ms)
        elif stays or (base := self.crew.base) in (None, self.place):
            yield self.sleep()
        else:
            self.orders = [home := Stand(base), *self.orders]
            yield from self._drive(home)
            self.orders = [order for order in self.orders if order is not home]

    def sleep(self, until_ms: float = math.inf) -> simpy.Event:
        """A crew that waits for anything looks at the clock when it is time to set out for home."""
        if self.rota and self.orders and self._trip is None and not self.is_off_duty:
            leave_ms = ms(self.crew.leave_s) + 1
            until_ms = min(until_ms, leave_ms) if leave_ms > self.clock.now_ms else until_ms
        return super().sleep(until_ms)

    def _drive(self, order: Order) -> Process:
        """Takes the best way that is known, at the speed that the road really allows."""
        target = order.place
        assert target is not None
        self._hazards.look_around(self.point, self.name)
        router, caution = self.router, self._radio.caution
        path = None if self.faults else router.path(self.place, target, caution)
        if path is None:
            yield from self._wait_for_a_way(order)
            return
        self.blocked = False
        if not path:
            self._parked = target
            return
        now_s, seen = self.clock.now_s, len(self._hazards.discovered)
        roads = self._hazards.truth.router(self.driving).conditions
        drive = Drive.along(path, roads, lambda street, s: self._noise.travel(street, now_s + s))
        streets = {stretch.street for stretch in path}

        def must_stop() -> bool:
            nonlocal seen
            ahead = self.orders[0] if self.orders else None
            if ahead is None or ahead.place != target or self._is_pointless(ahead):
                return True
            if self._radio.caution != caution:
                return True
            news, seen = self._hazards.discovered[seen:], len(self._hazards.discovered)
            return any(s.street in streets for found in news for s in found.stretches)

        self._trip = drive, self.clock.now_ms
        yield from self.follow(drive.track, must_stop)
        self.close_log()

    def _wait_for_a_way(self, order: Order) -> Process:
        if order.standing:
            self.withdraw(order)
            return
        if not self.blocked:
            self.blocked = True
            self._log.write(log.Blocked(self.name, self._log.spot(self.point)))
            self._radio.report("blocked")
        yield self.sleep()

    def close_log(self) -> None:
        self._log.events += self.movement_so_far()
        self._parked, self._trip = self.place, None

    def movement_so_far(self) -> list[log.LogEvent]:
        if self._trip is None:
            return []
        drive, start_ms = self._trip
        spent_s, start_s = self.elapsed_s(drive.track, start_ms), start_ms / 1000
        if not (driven := drive.driven(spent_s)):
            return []

        def moment(second: float) -> float:
            return min(round(start_s + second, 3), self.clock.now_s)

        track, lengths = drive.track.until(spent_s), self._network.length_m
        drove = log.Drove(
            self.name,
            metres=round(sum(abs(s.end - s.start) * lengths[s.street] for s, _, _ in driven), 3),
            path=self._log.path(track.points, [0] * len(track.points), map(moment, track.seconds)),
            stretches=[
                [street, round(start, 9), round(end, 9), moment(entered), moment(left)]
                for (street, start, end), entered, left in driven
            ],
        )
        return [self._log.stamped(drove, start_ms)]

    def _nearest_loading(self, depots: list[Depot]) -> list[Load]:
        router, walk_m = self.router, self._operations.walk
        attempt = router.conditions.version, self.place, depots
        if not depots or attempt == self._cut_off_since:
            return []
        reach = Reach(router, [self.place])
        places = [(at, d.id) for d in depots if (at := loading_place(reach, d, walk_m))]
        seconds = router.matrix([self.place, *(place for place, _ in places)])[0, 1:]
        if seconds.min(initial=math.inf) == math.inf:
            self._cut_off_since = attempt
            return []
        return [Load(*places[seconds.argmin()], kg=0.0, standing=True)]
