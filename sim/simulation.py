"""A run in progress: it puts the world and the dispatcher together, and moves the clock.

Stepping through it gives the same log as running it in one go.
"""

from collections import deque
from collections.abc import Callable
from functools import cache, partial

import simpy

from geo.frame import Point
from geo.network.classes import Driving
from geo.network.nearby import Kerb
from geo.routing.reach import depot_gate
from scenarios.model.events import Event
from scenarios.model.scenario import Scenario
from sim.dispatch.dispatcher import Dispatcher
from sim.dispatch.journal import Inject, Journal
from sim.dispatch.knowledge import Knowledge
from sim.dispatch.policies.foresight import Foresights
from sim.dispatch.resupply import refill_of
from sim.record import Record
from sim.results.events import DepotOpened, Started
from sim.world.clock import Clock, ms
from sim.world.demand import Depot, Need
from sim.world.discovery import Hazards
from sim.world.likely import LikelyGoods
from sim.world.noise import Noise
from sim.world.radio import Radio
from sim.world.recorder import Recorder
from sim.world.script import Script
from sim.world.stores import Store
from sim.world.vehicles.fleet import Fleet
from sim.world.vehicles.vehicle import Surroundings


class Simulation:
    def __init__(
        self, scenario: Scenario, journal: Journal | None = None, *, may_solve: bool = True
    ) -> None:
        """Follows a journal as far as it goes. With `may_solve`, it then plans for itself."""
        journal, operations = journal or Journal(), scenario.operations
        self.scenario, self._is_finished = scenario, False
        self.clock = clock = Clock(scenario.header.duration)
        self.log = log = Recorder(clock, scenario.network, scenario.goods)
        start = scenario.header.start.isoformat()
        log.write(Started(start, clock.end_s, operations.walk, scenario.costs.document()))

        radio, needs, depots = (
            Radio(scenario.policy.latency),
            dict[str, Need](),
            self._open_depots(),
        )
        hazards, noise = Hazards(scenario, log, radio), Noise(scenario)
        around = Surroundings(
            clock,
            log,
            radio,
            scenario.network,
            hazards,
            needs,
            depots,
            operations,
            noise,
            scenario.goods,
            LikelyGoods(scenario),
        )
        self._fleet = fleet = Fleet(scenario, around)
        fleet.add(scenario.fleet)
        self.script = Script(scenario, around, needs, fleet)
        refills = [refill_of(depot, scenario) for depot in depots.values() if depot.source]
        needs |= {need.id: need for need in refills}

        self.knowledge = Knowledge(scenario, clock, hazards.known, needs, depots, fleet, log.events)
        foresights = Foresights(self.knowledge, hazards, self.script.scheduled)
        self.dispatcher = Dispatcher(self.knowledge, foresights, radio, log, journal, may_solve)
        self._recorded = deque(journal.injects)
        self._injects: list[Inject] = []

    @property
    def journal(self) -> Journal:
        dispatcher = self.dispatcher
        return Journal(list(self._injects), list(dispatcher.decisions), list(dispatcher.choices))

    @property
    def record(self) -> Record:
        """The run so far."""
        events = [*self.log.events, *self._fleet.movements_so_far()]
        return Record(self.scenario, self.journal, events)

    def inject(self, event: Event) -> None:
        self._injects.append(Inject(self.clock.now_s, event))
        self.script.add(event)

    def advance(self, until_s: float, pause: Callable[[], bool] = lambda: False) -> None:
        """Stops just before that moment, so that an inject there acts like a scripted event.

        If `pause` says so, it stops sooner and in mid-moment, where nothing may be injected.
        """
        until_ms = ms(min(until_s, self.clock.end_s))
        while self._recorded and ms(self._recorded[0].given_s) <= until_ms:
            if not self._play_to(ms(self._recorded[0].given_s), pause):
                return
            self.inject(self._recorded.popleft().event)
        self._play_to(until_ms, pause)

    def _play_to(self, until_ms: int, pause: Callable[[], bool]) -> bool:
        clock, script = self.clock, self.script
        while clock.now_ms < until_ms:
            script.play()
            next_ms = int(min(until_ms, script.next_ms))
            while not (paused := pause()) and clock.peek() < next_ms:
                clock.step()
            if paused:
                return False
            clock.run(next_ms)
        return True

    def finish(self) -> Record:
        if not self._is_finished:
            self.advance(self.clock.end_s)
            while self.clock.peek() <= self.clock.end_ms:
                self.clock.step()
            self._fleet.stop()
            self.script.close_the_books()
            self._is_finished = True
        return self.record

    def _gate(self, point: Point, driving: Driving) -> Kerb | None:
        network = self.scenario.network
        return depot_gate(
            network, point, self.scenario.operations.walk, driving.directions(network)
        )

    def _open_depots(self) -> dict[str, Depot]:
        network, depots = self.scenario.network, {}
        for given in self.scenario.depots:
            point = network.frame.point(given.lon, given.lat)
            gate = cache(partial(self._gate, point))
            bays = simpy.Resource(self.clock, given.bays)
            stock, spot = Store(self.scenario.goods, given.stock), self.log.spot(point)
            depots[given.id] = Depot(given.id, point, gate, stock, bays)
            self.log.write(DepotOpened(given.id, given.name, path=spot, **stock.written()))
        for given in self.scenario.depots:
            depots[given.id].source = depots.get(given.resupply or "")
        return depots
