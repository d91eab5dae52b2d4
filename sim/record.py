"""A finished run, and all that follows from it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from scenarios.model.scenario import Scenario
from sim.dispatch.journal import Journal
from sim.results.audit import audit
from sim.results.history import Outcome, outcomes
from sim.results.key_figures import kpis
from sim.results.table import Row, digest
from sim.results.tracks import VehicleTrack, tracks

FORMAT = 1


@dataclass
class Record:
    scenario: Scenario
    journal: Journal
    rows: list[Row]

    @property
    def script(self) -> Scenario:
        """The scenario with the injects and choices written in, which plays out just the same."""
        scenario, journal = self.scenario, self.journal
        events = (*scenario.events, *(inject.event for inject in journal.injects))
        return replace(scenario, events=events, choices=(*scenario.choices, *journal.choices))

    @cached_property
    def outcomes(self) -> list[Outcome]:
        return outcomes(self.rows)

    @cached_property
    def tracks(self) -> list[VehicleTrack]:
        return tracks(self.rows)

    @cached_property
    def summary(self) -> dict[str, Any]:
        scenario = self.scenario
        return {
            "format": FORMAT,
            "scenario": scenario.header.name,
            "method": scenario.policy.method,
            "seed": scenario.header.seed,
            "digest": digest(self.rows),
            "kpis": kpis(self.rows),
            "audit": [violation._asdict() for violation in audit(self.rows)],
            "warnings": [str(warning) for warning in scenario.warnings],
            "imputed_speed_share": round(float(scenario.network.imputed.mean()), 4),
            "replans": [decision.summary() for decision in self.journal.decisions],
        }
