"""A run that is advanced step by step."""

from collections.abc import Iterable, Mapping
from typing import Any

import sim.simulation
from reliefsim._runs.run import Run
from reliefsim._runs.scenario import Location, Scenario, content_of, prepare_methods, with_settings
from scenarios.bundled.catalogue import DEFAULT
from scenarios.model.events import Event
from scenarios.model.findings import Findings, Place, refusal
from scenarios.model.units import TIME
from scenarios.readers.editing import read_events
from sim.record import Record


def seconds_of(moment: float | str, name: str) -> float:
    try:
        return TIME.parse(moment) if isinstance(moment, str) else moment
    except ValueError as error:
        raise refusal(f"`{name}`", str(error)) from error


class Simulation:
    """Any sequence of steps gives the same result as one."""

    def __init__(
        self,
        scenario: Scenario | Location = DEFAULT,
        *,
        method: str | None = None,
        seed: int | None = None,
    ) -> None:
        content = with_settings(content_of(scenario), method, seed)
        prepare_methods(content)
        self._engine = sim.simulation.Simulation(content)

    @property
    def now_s(self) -> float:
        return self._engine.world.clock.now_s

    def advance(self, *, to: float | str) -> None:
        """Plays on to a time from the start, given in seconds or like "90 min"."""
        self._engine.advance(self._not_past(to))

    def inject(self, event: Mapping[str, Any]) -> None:
        """Adds an event, written as in a scenario file. `at` defaults to now."""
        for parsed in self._checked([(event, Place("the event"))], Findings(), self.now_s):
            self._engine.inject(parsed)

    def finish(self) -> Run:
        """Plays to the end."""
        self._engine.finish()
        return Run(self._so_far())

    def _not_past(self, to: float | str) -> float:
        if not (until_s := seconds_of(to, "to")) >= self.now_s - 0.001:
            raise refusal("`to`", f"{to} is in the past; the run is at {self.now_s:g} s")
        return until_s

    def _checked(
        self, entries: Iterable[tuple[Mapping[str, Any], Place]], findings: Findings, now_s: float
    ) -> list[Event]:
        if now_s >= self._engine.world.end_ms / 1000:
            raise refusal("the event", "the run has ended")
        timed = (({"at": TIME.write(now_s), **event}, place) for event, place in entries)
        return read_events(timed, self._so_far().script, findings, now_s)

    def _so_far(self) -> Record:
        engine = self._engine
        return Record(engine.world.scenario, engine.journal, engine.rows_so_far())
