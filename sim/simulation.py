"""A run in progress. Stepping through it gives the same log as running it in one go."""

from collections import deque

from scenarios.events import Event
from scenarios.scenario import Scenario
from sim.clock import ms
from sim.dispatcher import Dispatcher
from sim.fleet import muster, stand_down
from sim.journal import Inject, Journal
from sim.log import Row
from sim.script import Script
from sim.world import World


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
        self._dispatcher = Dispatcher(world, journal.decisions, may_solve=may_solve)
        self._script = Script(world)
        self._recorded = deque(journal.injects)
        self._injects: list[Inject] = []

    @property
    def journal(self) -> Journal:
        return Journal(list(self._injects), list(self._dispatcher.decisions))

    def inject(self, event: Event) -> None:
        self._injects.append(Inject(self.world.clock.now_s, event))
        self._script.add(event)

    def advance(self, until_s: float) -> None:
        """Stops just before that moment, so that an inject there acts like a scripted event."""
        until_ms = ms(min(until_s, self.world.end_ms / 1000))
        while self._recorded and ms(self._recorded[0].given_s) <= until_ms:
            given_s, event = self._recorded.popleft()
            self._play_to(ms(given_s))
            self.inject(event)
        self._play_to(until_ms)

    def _play_to(self, until_ms: int) -> None:
        clock, script = self.world.clock, self._script
        while clock.now_ms < until_ms:
            script.play()
            clock.run(int(min(until_ms, script.next_ms)))

    def finish(self) -> list[Row]:
        world = self.world
        if not self.finished:
            self.advance(world.end_ms / 1000)
            while world.clock.peek() <= world.end_ms:
                world.clock.step()
            stand_down(world)
            self._script.account_for_the_unreleased()
            self.finished = True
        return world.rows
