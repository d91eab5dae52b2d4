"""A run as it is kept: its scenario, its journal and its log, with all that follows from them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from scenarios.model.scenario import Scenario
from sim.dispatch.journal import Journal
from sim.dispatch.shortlist import MOST_PLANNED
from sim.results.audit import audit
from sim.results.events import LogEvent
from sim.results.history import History, Outcome
from sim.results.key_figures import key_figures
from sim.results.table import digest
from sim.results.tracks import VehicleTrack, tracks

FORMAT = 2


@dataclass
class Record:
    scenario: Scenario
    journal: Journal
    events: list[LogEvent]

    @property
    def script(self) -> Scenario:
        """The scenario with the injects and choices written in, which plays out just the same."""
        scenario, journal = self.scenario, self.journal
        events = (*scenario.events, *(inject.event for inject in journal.injects))
        return replace(scenario, events=events, choices=(*scenario.choices, *journal.choices))

    @cached_property
    def history(self) -> History:
        return History(self.events)

    @property
    def outcomes(self) -> list[Outcome]:
        return list(self.history.outcomes.values())

    @cached_property
    def tracks(self) -> list[VehicleTrack]:
        return tracks(self.history)

    @cached_property
    def summary(self) -> dict[str, Any]:
        scenario = self.scenario
        return {
            "format": FORMAT,
            "scenario": scenario.header.name,
            "method": scenario.policy.method,
            "policy": scenario.policy.document(),
            "seed": scenario.header.seed,
            "digest": digest(self.events),
            "kpis": key_figures(self.history),
            "audit": [violation._asdict() for violation in audit(self.history, scenario.network)],
            "warnings": [*map(str, scenario.warnings), *self._deferrals()],
            "imputed_speed_share": round(float(scenario.network.imputed.mean()), 4),
            "replans": [decision.summary() for decision in self.journal.decisions],
        }

    def _deferrals(self) -> Iterator[str]:
        if crowded := [d.deferred for d in self.journal.decisions if d.deferred]:
            yield (
                f"In {len(crowded):,} re-plan(s) more than {MOST_PLANNED:,} requests waited, so "
                f"only the most pressing were planned, and up to {max(crowded):,} had to wait."
            )
