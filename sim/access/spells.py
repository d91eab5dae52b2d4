"""When each hazard of a scenario is in force. Vehicles change none of it, so nothing is played."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from random import Random

from geo.routing.disruptions import Disruption
from scenarios.model.draws import coming_to_pass
from scenarios.model.events import Event
from scenarios.model.scenario import Scenario
from sim.results.history import History
from sim.world.clock import ms
from sim.world.hazards import hazards_of, lifted_by
from sim.world.situation import Hazard, Situation


@dataclass
class Spell:
    hazard: Hazard
    note: str
    from_s: float
    until_s: float

    def holds_at(self, second: float) -> bool:
        return self.from_s <= second < self.until_s


def spells_of(scenario: Scenario) -> list[Spell]:
    """In the order in which they begin, hidden ones included."""
    spells: list[Spell] = []
    for event, hazards in sorted(_happening(scenario), key=lambda pair: ms(pair[0].at)):
        at_s = ms(event.at) / 1000
        if at_s >= scenario.header.duration:
            break
        if event.reopen:
            in_force = {spell.hazard: spell for spell in spells if spell.holds_at(at_s)}
            for hazard in lifted_by(scenario.network, event.reopen, in_force):
                in_force[hazard].until_s = at_s
        until_s = math.inf if event.until is None else ms(event.until) / 1000
        spells += [Spell(hazard, event.note, at_s, until_s) for hazard in hazards]
    return spells


def _happening(scenario: Scenario) -> Iterator[tuple[Event, list[Hazard]]]:
    """With the names and the draws that `Script` gives them in a run."""
    draws = count(1)

    def next_chance() -> Random:
        return scenario.chance(f"roads {next(draws)}")

    for name, event in scenario.drawn_events().items():
        yield event, hazards_of(scenario.network, name, event, next_chance)
    happening = coming_to_pass(scenario.events, scenario.chance)
    for number, (event, happens) in enumerate(zip(scenario.events, happening, strict=True), 1):
        hazards = hazards_of(scenario.network, f"event{number}", event, next_chance)
        if happens:
            yield event, hazards


def logged_spells(scenario: Scenario, history: History, *, known: bool) -> list[Spell]:
    """Those of a run so far. If `known`, each begins when the dispatcher learnt of it."""
    spells = []
    for spell in spells_of(scenario):
        hazard = spell.hazard
        flood = hazard.flood if isinstance(hazard, Disruption) else None
        period = history.periods.get(flood or hazard.id)
        if period and (from_s := period.known_s if known else period.began.time_s) is not None:
            spells.append(Spell(hazard, spell.note, from_s, period.until_s))
    return spells


def situation_at(scenario: Scenario, spells: Iterable[Spell], second: float) -> Situation:
    situation = Situation(scenario.network)
    for spell in spells:
        if spell.holds_at(second):
            situation.add(spell.hazard)
    return situation
