"""A run in progress. Stepping through it gives the same log as running it in one go."""

from collections import deque
from collections.abc import Callable

from scenarios.model.events import Event
from scenarios.model.scenario import Scenario
from sim.dispatch.dispatcher import Dispatcher
from sim.dispatch.journal import Inject, Journal
from sim.results.table import Row
from sim.world.clock import ms
from sim.world.script import Script
from sim.world.vehicles.fleet import muster, stand_down
from sim.world.world import World


class Simulation:
    def __init__(
        self, scenario: Scenario, journal: Journal | None = None, *, may_solve: bool = True
    ) -> None:
        """Follows a journal as far as it goes. With `may_solve`, it then plans for itself."""
        journal = journal or Journal()
        self.world = world = World(scenario)
        self.finished = False
        world.log(
            "start",
            detail={
                "start": scenario.header.start.isoformat(),
                "duration_s": world.end_ms / 1000,
                "walk_m": scenario.operations.walk,
                "costs": scenario.costs.document(),
            },
        )
        muster(world)
        self.dispatcher = Dispatcher(world, journal, may_solve=may_solve)
        self.script = Script(world)
        self._recorded = deque(journal.injects)
        self._injects: list[Inject] = []

    @property
    def journal(self) -> Journal:
        dispatcher = self.dispatcher
        return Journal(list(self._injects), list(dispatcher.decisions), list(dispatcher.choices))

    def inject(self, event: Event) -> None:
        self._injects.append(Inject(self.world.clock.now_s, event))
        self.script.add(event)

    def rows_so_far(self) -> list[Row]:
        vehicles = (*self.world.carriers.values(), *self.world.drones.values())
        return [*self.world.rows, *(row for own in vehicles for row in own.movement_so_far())]

    def advance(self, until_s: float, pause: Callable[[], bool] = lambda: False) -> None:
        """Stops just before that moment, so that an inject there acts like a scripted event.

        If `pause` says so, it stops sooner and in mid-moment, where nothing may be injected.
        """
        until_ms = ms(min(until_s, self.world.end_ms / 1000))
        while self._recorded and ms(self._recorded[0].given_s) <= until_ms:
            if not self._play_to(ms(self._recorded[0].given_s), pause):
                return
            self.inject(self._recorded.popleft().event)
        self._play_to(until_ms, pause)

    def _play_to(self, until_ms: int, pause: Callable[[], bool]) -> bool:
        clock, script = self.world.clock, self.script
        while clock.now_ms < until_ms:
            script.play()
            next_ms = int(min(until_ms, script.next_ms))
            while not (paused := pause()) and clock.peek() < next_ms:
                clock.step()
            if paused:
                return False
            clock.run(next_ms)
        return True

    def finish(self) -> list[Row]:
        world = self.world
        if not self.finished:
            self.advance(world.end_ms / 1000)
            while world.clock.peek() <= world.end_ms:
                world.clock.step()
            stand_down(world)
            self.script.account_for_the_unreleased()
            self.finished = True
        return world.rows
