"""A run that is advanced step by step."""

from collections.abc import Mapping
from typing import Any

import sim.simulation
from optim.registry import methods
from reliefsim._record import Record
from reliefsim._run import Run
from reliefsim._scenario import Location, Scenario, read, with_choices
from scenarios.catalogue import DEFAULT
from scenarios.findings import refusal
from scenarios.reader import read_event
from scenarios.units import TIME
from sim.clock import ms


class Simulation:
    """Any sequence of steps gives the same result as one."""

    def __init__(
        self,
        scenario: Scenario | Location = DEFAULT,
        *,
        method: str | None = None,
        seed: int | None = None,
    ) -> None:
        content = scenario._content if isinstance(scenario, Scenario) else read(scenario)
        self._content = with_choices(content, method, seed)
        methods()[self._content.policy.method].prepare(lambda _: None)
        self._engine = sim.simulation.Simulation(self._content)

    @property
    def now_s(self) -> float:
        return self._engine.world.clock.now_s

    def advance(self, *, to: float | str) -> None:
        """Plays on to a time from the start, given in seconds or like "90 min"."""
        try:
            until_s = TIME.parse(to) if isinstance(to, str) else to
        except ValueError as error:
            raise refusal("`to`", str(error)) from error
        if not until_s >= self.now_s - 0.001:
            raise refusal("`to`", f"{to} is in the past; the run is at {self.now_s:g} s")
        self._engine.advance(until_s)

    def inject(self, event: Mapping[str, Any]) -> None:
        """Adds an event, written as in a scenario file. `at` defaults to now."""
        world = self._engine.world
        if world.clock.now_ms >= world.end_ms:
            raise refusal("the event", "the run has ended")
        parsed = read_event({"at": TIME.write(self.now_s), **event}, self._content, world.needs)
        if ms(parsed.at) < world.clock.now_ms:
            raise refusal("the event", f"`at` is in the past; the run is at {self.now_s:g} s")
        self._engine.inject(parsed)

    def finish(self) -> Run:
        """Plays to the end."""
        rows = self._engine.finish()
        return Run(Record(self._content, self._engine.journal, rows))
