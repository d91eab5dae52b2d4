"""A drone's conduct, from launch to its next launch."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from geo.air.airspace import Airspace
from geo.frame import Point
from optim.model.energy import Phase
from sim.results import events as log
from sim.world.access import ON_THE_ROAD_M
from sim.world.clock import Process, ms
from sim.world.demand import Depot
from sim.world.orders import Launch, Parcel, Recover, Scout
from sim.world.stores import total
from sim.world.vehicles.airborne import Airborne
from sim.world.vehicles.batteries import Pack
from sim.world.vehicles.flight import SAME_PLACE_M, Model, Outlook, standing
from sim.world.vehicles.host import Host
from sim.world.vehicles.vehicle import Surroundings

# Plans are timed exactly and the clock in milliseconds, so a planned flight may overrun by this.
LEEWAY_S = 1.0
ROUNDING_S = 1e-6


class Meeting(NamedTuple):
    host: Host
    order: Recover

    @property
    def point(self) -> Point:
        return self.host.locate(self.order.place)

    @property
    def stands(self) -> bool:
        return self.order in self.host.orders


class Drone(Airborne):
    def __init__(
        self,
        around: Surroundings,
        name: str,
        model: Model,
        pack: Pack,
        host: Host,
        hosts: Mapping[str, Host],
        drones: Mapping[str, "Drone"],
    ) -> None:
        super().__init__(around, name, model, pack)
        self._hosts, self._drones = hosts, drones
        self.host = host  # the one that it is on, or last left
        self.type = "drone" if host.place else "cargo_drone"
        self.is_ready, self.ready_ms = True, 0.0
        self.is_out = self.is_stranded = False
        self.parcels: list[Parcel] = []  # those that it still means to deliver
        self.meeting: Meeting | None = None
        self._refuge: Depot | None = None
        self.lookout: Point | None = None  # what it has yet to fly over, as a scout
        self._diverted, self._flights = False, 0

    @property
    def _airspace(self) -> Airspace:
        return self._hazards.truth.airspace

    def is_expected_by(self, host: Host) -> bool:
        return self.meeting is not None and self.meeting.host is host and self.meeting.stands

    def expected_overhead(self) -> tuple[float, float]:
        """When it will be above its rendezvous, and the energy that it will have spent."""
        assert self.meeting is not None
        at_s, _, energy_s, aloft = self._by_lookout(
            self.outlook, self.lookout, self.parcels, self.meeting.point, self.cargo_kg
        )
        if at_s == math.inf:  # it must first leave a zone or give up a parcel; assume the worst
            return self.outlook.at_s, self.frame.usable_s
        return at_s - (0.0 if aloft else self.frame.descent_s), self.frame.endurance_s - energy_s

    def _after(self, start: Outlook, parcels: Sequence[Parcel], end: Point, kg: float) -> Outlook:
        drops = [(self._needs[parcel.request].point, parcel.kg) for parcel in parcels]
        return self.flown.after(start, self._airspace, drops, self._operations.drop, end, kg)

    def _by_lookout(
        self, start: Outlook, over: Point | None, parcels: Sequence[Parcel], end: Point, kg: float
    ) -> Outlook:
        return self._after(self._after(start, (), over, kg) if over else start, parcels, end, kg)

    def _lookout_of(self, order: Launch) -> Point | None:
        return self._network.locate(order.over) if isinstance(order, Scout) else None

    def earliest_launch_ms(self, parcels: Sequence[Parcel]) -> int:
        """So that no parcel comes before its call."""
        operations, due_ms = self._operations, 0
        start = Outlook(operations.launch, self.host.point, 0.0, False)
        for index, parcel in enumerate(parcels):
            if not (need := self._needs[parcel.request]).released:
                ahead_s = self._after(start, parcels[:index], need.point, 0.0).at_s
                due_ms = max(due_ms, ms(max(0.0, need.release_s - ahead_s + LEEWAY_S)))
        return due_ms

    def _left_after(self, end: Point, parcels: Sequence[Parcel] = ()) -> float:
        """The energy that it would land with."""
        kept_kg = max(0.0, self.cargo_kg - sum(parcel.kg for parcel in parcels))
        overhead = self._after(self.outlook, parcels, end, self.cargo_kg)
        return self.flown.landed_energy(overhead, kept_kg) + ROUNDING_S

    @property
    def _floor_s(self) -> float:
        return max(0.0, self.model.reserve_s - LEEWAY_S)

    def accepts(self, order: Launch, parcels: list[Parcel]) -> bool:
        """The check before a launch, against the sky as it really is."""
        self._hazards.check_sky(self.name)
        start = Outlook(self.clock.now_s, self.host.point, self.pack.energy_s, False)
        end = self._hosts[order.partner].locate(order.rejoin)
        kg = sum(parcel.kg for parcel in parcels)
        overhead = self._by_lookout(start, self._lookout_of(order), parcels, end, kg)
        return self.flown.landed_energy(overhead, 0.0) + ROUNDING_S >= self._floor_s

    def send(self, order: Launch, parcels: list[Parcel]) -> None:
        seconds, partner = self._operations.launch, self._hosts[order.partner]
        self.meeting = Meeting(partner, order.recovery)
        self.lookout, self._flights = self._lookout_of(order), self._flights + 1
        if (factor := self._noise.energy(self.name, self._flights)) != 1:
            self.flown = self.model.drawing(factor)
        self.parcels = parcels
        self.cargo.replace_with(total(parcel.cargo for parcel in parcels))
        self.point, self.held_until_ms = self.host.point, self.clock.now_ms + ms(seconds)
        self.is_ready, self.is_out, self._diverted = False, True, False
        self._log.write(
            log.Launched(self.name, self.host.name, **self.cargo.written()), for_s=seconds
        )
        self.wake()

    def be_collected(self, host: Host) -> None:
        """It is fetched on foot, or flies over if that is too far."""
        if math.dist(self.point, host.point) <= self._operations.walk + ON_THE_ROAD_M:
            walk = self._log.path([self.point, host.point], [0, 0], [self.clock.now_s] * 2)
            self._log.write(log.Collected(self.name, host.name, walk))
            self.point = host.point
        self.is_stranded, self._refuge = False, None
        self.meeting = Meeting(host, host.receive(self.name))
        self.wake()

    def run(self) -> Process:
        while True:
            while not self.is_out:
                yield self.sleep()
            yield self.clock.at(self.held_until_ms)
            while not (self.meeting and self._may_land(self.meeting)):
                yield from self._press_on()
            yield from self._land(self.meeting.host)

    def _is_at(self, point: Point) -> bool:
        return math.dist(self.point, point) < SAME_PLACE_M

    def can_reach(self, point: Point) -> bool:
        return self._is_at(point) or (not self.faults and self._left_after(point) >= 0)

    def _may_land(self, meeting: Meeting) -> bool:
        host = meeting.host
        ready = host.awaiting == meeting.order and len(host.aboard) < host.slots
        return ready and not (self.parcels or self.lookout) and self._is_at(meeting.point)

    def _press_on(self) -> Process:
        """One leg or one wait, chosen afresh, since anything may have changed during the last."""
        self._hazards.check_sky(self.name)
        airspace, meeting = self._airspace, self.meeting
        in_zone = self.aloft and airspace.forbids(self.point)
        if not in_zone:  # no way leads anywhere from inside, so its parcels are judged once out
            self._drop_hopeless_parcels()
        can_fly = not self.faults and airspace.wind.speed_mps < self.model.speed_mps
        if self.aloft and not can_fly:
            yield from self._set_down("breakdown" if self.faults else "wind")
        elif in_zone:
            yield from self._leave_zone()
        elif self.parcels:
            yield from self._deliver(self.parcels[0])
        elif self.lookout:
            yield from self._scout(self.lookout)
        elif meeting and not self._can_keep(meeting):
            self._cancel_meeting()
        elif meeting and self._is_at(meeting.point):
            yield from self._wait_for(meeting)
        elif meeting:
            yield from self._head_for(meeting.point, lambda: not meeting.stands)
        elif self._refuge and not self.faults and self._left_after(self._refuge.point) >= 0:
            yield from self._shelter_at(self._refuge)
        elif not self._divert():
            yield from self._set_down("no refuge") if self.aloft else self._wait_for_rescue(None)

    def _drop_hopeless_parcels(self) -> None:
        """It spends up to half its reserve to finish a delivery. The rest go back with it."""
        while self.parcels:
            need = self._needs[self.parcels[0].request]
            home = self.meeting.point if self.meeting else self.point
            affordable = self._left_after(home, self.parcels[:1]) >= self._floor_s / 2
            too_early = not need.released and self.aloft and self._is_at(need.point)
            is_wanted = not need.closed and need.accepted(self.parcels[0].cargo)
            if is_wanted and not too_early and affordable and not self.faults:
                return
            self._abort(self.parcels.pop(0))
            self._radio.report("setback")

    def _abort(self, parcel: Parcel) -> None:
        is_heard_of = self._needs[parcel.request].released
        self._log.write(log.Aborted(self.name, parcel.request if is_heard_of else None))

    def _scout(self, lookout: Point) -> Process:
        meeting = self.meeting
        if meeting and meeting.stands and not self.faults and not self._is_at(lookout):
            overhead = self._by_lookout(self.outlook, lookout, (), meeting.point, 0.0)
            if self.flown.landed_energy(overhead, 0.0) + ROUNDING_S >= self._floor_s:
                yield from self._head_for(lookout, lambda: not meeting.stands)
                return
        self.lookout = None
        if self.aloft and self._is_at(lookout):
            self._log.write(log.Scouted(self.name))
            self._radio.report("scouting")

    def _head_for(self, target: Point, must_stop: Callable[[], bool]) -> Process:
        if not self.aloft:
            yield from self.climb()
            return
        way = self._airspace.way(self.point, target, self.model.performance)
        assert way is not None
        yield from self.fly(Phase.CRUISE, way, must_stop)

    def _deliver(self, parcel: Parcel) -> Process:
        need, seconds = self._needs[parcel.request], self._operations.drop
        if not (self.aloft and self._is_at(need.point)):
            yield from self._head_for(need.point, lambda: need.closed)
            return
        need.make_room()
        if not (cargo := need.accepted(parcel.cargo)):
            return
        self.parcels.pop(0)
        self._hand_over(need, cargo, self.type, seconds)
        yield from self.hold(Phase.DROP, seconds, dropped=cargo)

    def _leave_zone(self) -> Process:
        way = self._airspace.way_out(self.point, self.model.performance)
        if way and way.draw_s * self._power(Phase.CRUISE) <= self._landed_energy_s:
            yield from self.fly(Phase.CRUISE, way, lambda: False)
        else:
            yield from self._set_down("no-fly zone")

    def _can_keep(self, meeting: Meeting) -> bool:
        host = meeting.host
        full = host.awaiting == meeting.order and len(host.aboard) >= host.slots
        return meeting.stands and self.can_reach(meeting.point) and not full

    def _cancel_meeting(self) -> None:
        if self.meeting:
            self.meeting.host.withdraw(self.meeting.order)
        self.meeting = None
        self._radio.report("diversion")

    def _wait_for(self, meeting: Meeting) -> Process:
        spare_s = self._landed_energy_s - (0.0 if self._diverted else self._floor_s)
        hover_ms = ms(spare_s / self._power(Phase.HOVER)) - 1
        if not self.aloft:
            yield self.sleep()
        elif self._operations.rendezvous == "land":
            yield from self.descend()
        elif hover_ms > 0:
            yield from self.fly(
                Phase.HOVER,
                standing(self.point, hover_ms / 1000),
                lambda: not meeting.stands or meeting.host.awaiting == meeting.order,
            )
        elif self._diverted or not self._divert():
            yield from self._set_down("reserve")

    def _divert(self) -> bool:
        """To its own truck, else the nearest with a free slot, else a depot, if within reach."""
        late = self.meeting.host if self.meeting else None
        trucks = [c for c in self._hosts.values() if c.place and (c is self.host or not c.faults)]
        hosts = [self.host] if self.type == "cargo_drone" else trucks
        hosts = [c for c in hosts if free_slots(c, self._drones.values()) + (c is late) > 0]
        hosts = [c for c in hosts if self.can_reach(c.point)]
        hosts = [c for c in hosts if c is not late or not self._is_at(c.point)]
        depots = [d for d in self._depots.values() if self.aloft and self.can_reach(d.point)]
        self._refuge = None
        if not hosts and not depots:
            return False
        self._cancel_meeting()
        self._diverted = True
        if hosts:
            host = min(hosts, key=lambda c: (c is not self.host, math.dist(c.point, self.point)))
            self.meeting = Meeting(host, host.receive(self.name))
            self._log.write(log.Diverted(self.name, host.name))
        else:
            self._refuge = min(depots, key=lambda depot: math.dist(depot.point, self.point))
            self._log.write(log.Diverted(self.name, self._refuge.id))
        return True

    def _shelter_at(self, depot: Depot) -> Process:
        if not self._is_at(depot.point):
            yield from self._head_for(depot.point, lambda: False)
        elif self.aloft:
            yield from self._set_down("depot")
        else:
            self._refuge = None
            yield from self._wait_for_rescue(depot)

    def _set_down(self, cause: str) -> Process:
        for parcel in self.parcels:
            self._abort(parcel)
        self.parcels, self.lookout = [], None
        self._log.write(log.SetDown(self.name, cause))
        self._radio.report("diversion")
        yield from self.descend()

    def _wait_for_rescue(self, depot: Depot | None) -> Process:
        """Until it is collected, or has reason to try again: a new sky, a repair, a charge."""
        self.is_stranded = True
        self._radio.report("diversion")
        airspace, faults, charge = self._airspace, self.faults, self.pack.charge
        duration_ms = self.pack.recharge_ms(self.pack.energy_s)
        full_ms = self.clock.now_ms + duration_ms if depot else math.inf
        while self.is_stranded and self.clock.now_ms < full_ms:
            if not depot and (airspace is not self._airspace or faults != self.faults):
                break
            yield self.sleep(full_ms)
        if depot and self.is_stranded:
            self._log.write(self.pack.fill(depot.id, charge), self.clock.now_ms - duration_ms)
        self.is_stranded = False

    def _land(self, host: Host) -> Process:
        seconds, spent = self._operations.recover, self.pack
        descent_ms = ms(self.frame.descent_s) if self.aloft else 0
        stowed_ms = self.clock.now_ms + descent_ms + ms(seconds)
        fresh = host.rack.exchange(spent, self._landed_energy_s, stowed_ms)
        self.ready_ms = max(stowed_ms, fresh.full_ms) + ms(self.frame.swap_s)
        self.host, self.meeting, self.is_out = host, None, False
        with host.pad.request():
            host.take_aboard(self.name, stowed_ms)
            if self.aloft:
                yield from self.descend()
            self._log.write(
                log.Recovered(self.name, host.name, **self.cargo.written()), for_s=seconds
            )
            host.take_back(self.cargo.units)
            self.cargo.replace_with({})
            self.flown = self.model
            yield self.clock.after(seconds)
        self.clock.process(self._recharge(spent, host))
        yield from self._swap_for(fresh)

    def _recharge(self, pack: Pack, host: Host) -> Process:
        if host.rack.chargers_free_ms:
            yield from host.rack.charge(pack)
            for name in host.aboard:
                self._drones[name].wake()

    def _swap_for(self, fresh: Pack) -> Process:
        while fresh.charge < 1:
            yield self.sleep()
        self.pack, seconds = fresh, self.frame.swap_s
        self._log.write(log.Swapped(self.name, self.host.name, fresh.id), for_s=seconds)
        yield self.clock.after(seconds)
        self.is_ready = True
        self.host.wake()


def free_slots(host: Host, drones: Iterable[Drone]) -> int:
    return host.slots - len(host.aboard) - sum(drone.is_expected_by(host) for drone in drones)
