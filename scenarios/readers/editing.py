"""Changes to a scenario that has been read, checked as they would be in its file."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from scenarios.model.choices import Choice
from scenarios.model.events import NEVER, Event
from scenarios.model.findings import Finding, Findings, Place
from scenarios.model.policy import Policy
from scenarios.model.scenario import Scenario
from scenarios.model.schema import FleetLine
from scenarios.readers.classes import check_lines
from scenarios.readers.feasibility import Feasibility, calling, joining, needs_of
from scenarios.readers.floods import events_of
from scenarios.readers.placement import MapCheck, truck_depots
from scenarios.readers.references import Names

Given = Mapping[str, Any]


def read_events(
    entries: Iterable[tuple[Given, Place]], scenario: Scenario, findings: Findings, now_s: float
) -> list[Event]:
    """For a run under way. The scenario must hold the events that were added before."""
    findings.goods = scenario.goods
    ground: dict[str, Any] = {"wading": scenario.has_classes, "classes": scenario.classes}
    events = [
        (event, place)
        for given, place in entries
        for event in events_of(given, place, scenario.network, findings, **ground)
    ]
    Names.of(scenario, findings).add_events(events)
    extended = replace(scenario, events=(*scenario.events, *(event for event, _ in events)))
    check = _map_check(extended, findings)
    check.events(events)
    for event, place in events:
        if event.chance is not None:
            findings.error(place / "chance", "is for a scenario's own events; remove it")
        if event.at < now_s - 0.0005:
            fault = f"is in the past; the run is at {now_s / 60:.1f} min from the start"
            findings.error(place / "at", fault)
        if event.at >= scenario.header.duration:
            findings.warn(place / "at", NEVER)
        for depot in scenario.depots:
            if event.join and event.join.depot == depot.id:
                check.depot(depot, place / "join", ())
    findings.raise_errors()
    check_lines(extended, joining(events), findings)
    feasibility = Feasibility(extended, findings)
    feasibility.lines(joining(events))
    feasibility.needs(list(calling(events)))
    findings.raise_errors()
    return [event for event, _ in events]


def read_choice(given: Given, scenario: Scenario, methods: Collection[str]) -> Choice:
    findings, place = Findings(), Place("")
    if choice := findings.parse(Choice, given, place):
        Names.of(scenario, findings, methods).check_choice(choice, place)
    findings.raise_errors()
    assert choice is not None
    return choice


def with_policy(scenario: Scenario, changes: Given, methods: Collection[str] | None) -> Scenario:
    findings = Findings()
    policy = read_policy(scenario, changes, methods, findings, Place("") / "policy")
    findings.raise_errors()
    assert policy is not None
    return replace(scenario, policy=policy)


def read_policy(
    scenario: Scenario,
    changes: Given,
    methods: Collection[str] | None,
    findings: Findings,
    place: Place,
) -> Policy | None:
    policy = findings.parse(Policy, scenario.policy.changed(changes), place)
    if policy and methods is not None:
        Names(findings, {"method": dict.fromkeys(methods, place)}).expect(
            "method", policy.method, place / "method"
        )
    return policy


def with_fleet(scenario: Scenario, lines: Iterable[Given]) -> Scenario:
    """Breakdowns and pins of vehicles that are gone are left out, with a warning."""
    findings, top, fleet = Findings(goods=scenario.goods), Place("") / "fleet", []
    names = Names.of(replace(scenario, fleet=()), findings)
    for index, given in enumerate(lines):
        if line := findings.parse(FleetLine, given, top / index):
            names.add_fleet_line(line, top / index)
            fleet.append(line)
    before, scenario = _doubts_of_the_fleet(scenario), replace(scenario, fleet=tuple(fleet))
    for depot in scenario.depots:
        _map_check(scenario, findings).depot(depot, top, ())
    findings.raise_errors()
    after = _doubts_of_the_fleet(scenario)
    findings.warnings = [doubt for message, doubt in after.items() if message not in before]
    cured = before.keys() - after.keys()
    present = {None, *names.defined["vehicle"]}
    named = [event.breakdown for event in scenario.events]
    named += [vehicle for choice in scenario.choices for vehicle in choice.pin.values()]
    for vehicle in dict.fromkeys(name for name in named if name not in present):
        findings.warn(top, f"has no {vehicle}, so what the scenario says of it is left out")
    kept = {line.id for line in fleet}.__contains__
    choices = (
        choice.model_copy(update={"pin": {r: v for r, v in choice.pin.items() if v in present}})
        for choice in scenario.choices
    )
    return replace(
        scenario,
        events=tuple(event for event in scenario.events if event.breakdown in present),
        random_events=tuple(
            batch.model_copy(update={"fleet": batch.fleet and [*filter(kept, batch.fleet)]})
            for batch in scenario.random_events
        ),
        choices=tuple(choices),
        warnings=(*(w for w in scenario.warnings if w.message not in cured), *findings.warnings),
    )


def _doubts_of_the_fleet(scenario: Scenario) -> dict[str, Finding]:
    """By their words. An error is raised."""
    findings, top = Findings(), Place("") / "fleet"
    feasibility = Feasibility(scenario, findings)
    lines = [(line, top / index) for index, line in enumerate(scenario.fleet)]
    check_lines(scenario, lines, findings)
    feasibility.lines(lines)
    feasibility.needs([(need, top) for need in needs_of(scenario)])
    findings.raise_errors()
    return {doubt.message: doubt for doubt in findings.warnings}


def _map_check(scenario: Scenario, findings: Findings) -> MapCheck:
    bases = truck_depots(
        scenario.depots, scenario.fleet_lines(), scenario.classes, scenario.operations
    )
    return MapCheck(scenario.network, findings, scenario.operations.walk, bases)
