"""What the dashboard shows and hands out. Provisional: these names may change in any release."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from geo.io.depths import DRIVERS
from geo.routing.disruptions import Disruption
from optim.registry import planners
from reliefsim import _export
from reliefsim._export.printout import present_orders
from reliefsim._new.uploads import keep_scenario, new_from_uploads, uploaded_sites, uploaded_titles
from reliefsim._report.after_action import report_html
from reliefsim._runs.decision import Proposal
from reliefsim._runs.exercise import Exercise
from reliefsim._runs.run import Run
from reliefsim._runs.scenario import Scenario
from reliefsim._storage.library import Saved, fresh_folder, saved_in, scenarios_in
from reliefsim._storage.run_folder import folder_name, zipped
from reliefsim._text import wording
from reliefsim._text.wording import Pace, brief, kpi_change, kpi_lines, title
from reliefsim.viewing import _scene
from reliefsim.viewing._scene.geometry import Chart
from reliefsim.viewing._scene.plans import Lines
from reliefsim.viewing._studies import (
    resume_study,
    studies_in,
    study_files,
    study_in_words,
    study_runs,
    study_version,
)
from scenarios.bundled import catalogue
from scenarios.model.findings import Findings, Place
from scenarios.model.units import MASS, TIME
from scenarios.readers.references import vehicle_names
from sim.dispatch.overrides import Steering
from sim.record import Record
from sim.world.clock import ms
from sim.world.hazards import area_of, hazards_of

__all__ = [
    "Pace",
    "Saved",
    "brief",
    "folder_name",
    "fresh_folder",
    "keep_scenario",
    "kpi_change",
    "kpi_lines",
    "new_from_uploads",
    "resume_study",
    "saved_in",
    "scenarios_in",
    "studies_in",
    "study_files",
    "study_in_words",
    "study_runs",
    "study_version",
    "uploaded_sites",
    "uploaded_titles",
]
RASTERS = tuple(DRIVERS)
seconds, kilograms = TIME.parse, MASS.parse


def methods() -> dict[str, str]:
    """The name and summary of each method that can plan a scenario."""
    return {name: method.summary for name, method in planners().items()}


def _record(played: Run | Exercise) -> Record:
    return played._record if isinstance(played, Run) else played._so_far()


def reached_s(played: Run | Exercise) -> float:
    return played.scenario.duration_s if isinstance(played, Run) else played.now_s


def version(played: Run | Exercise) -> str:
    """It changes whenever the scene does."""
    if isinstance(played, Run):
        return f"{played.scenario.name} {played.digest}"
    return f"{played.folder or id(played)} {played.now_s} {len(played._engine.world.rows)}"


def scene(played: Run | Exercise) -> dict[str, Any]:
    """Everything on the map and in the charts, but the streets."""
    return _scene.scene(_record(played), reached_s(played))


def streets(scenario: Scenario) -> dict[str, Any]:
    return Chart(scenario._content.network).streets()


def plan_lines(exercise: Exercise, proposal: Proposal) -> dict[str, Any]:
    record = exercise._so_far()
    return Lines(record, Chart(record.scenario.network)).of(proposal._draft.decision.orders, {})


def footprint(exercise: Exercise, event: Mapping[str, Any]) -> dict[str, Any]:
    """The streets and areas that an event would touch, and the names of those streets."""
    findings = Findings()
    (parsed,) = exercise._checked([(event, Place(""))], findings, exercise._next_s)
    scenario = exercise._engine.world.scenario
    network, chart = scenario.network, Chart(scenario.network)
    if parsed.reopen:
        hazards = exercise._engine.script.lifted_by(parsed.reopen)
    else:
        hazards = hazards_of(network, "", parsed, lambda: scenario.chance(""))
    stretches = [
        s for h in hazards if isinstance(h, Disruption) and not h.area for s in h.stretches
    ]
    return {
        "warnings": [warning.message for warning in findings.warnings],
        "lines": list(map(chart.stretch, stretches)),
        "rings": [ring for h in hazards if (area := area_of(h)) for ring in chart.rings(area)],
        "points": [chart.point(own.lon, own.lat) for own in filter(None, [parsed.request])],
        "names": sorted({network.name_of(stretch.street) for stretch in stretches} - {""}),
    }


def clock(scenario: Scenario, second: float) -> str:
    return wording.clock(scenario._content.header.start, second)


def bundled_title(name: str) -> str:
    return catalogue.header(catalogue.bundled()[name])["name"]


def seed(scenario: Scenario) -> int:
    return scenario._content.header.seed


def event_count(scenario: Scenario) -> int:
    return len(scenario._content.events) + len(scenario._content.drawn_events())


def method_at(played: Run | Exercise, second: float) -> str:
    """The one that a fork just then would go on with."""
    content, last_ms = _record(played).script, ms(second) - 1
    return Steering.at(last_ms, last_ms, content.policy.method, content.choices).method


def road_names(scenario: Scenario) -> list[str]:
    return scenario._content.network.road_names()


def depots(scenario: Scenario) -> dict[str, str]:
    return {depot.id: depot.name or depot.id for depot in scenario._content.depots}


def aircraft(scenario: Scenario) -> list[str]:
    return list(scenario._content.aircraft)


def vehicles(scenario: Scenario) -> list[str]:
    return [name for line in scenario._content.fleet_lines() for name in vehicle_names(line)]


def reinforcement(scenario: Scenario, line: Mapping[str, Any], count: int) -> dict[str, Any]:
    """The event by which more vehicles like those of a fleet line join, under an unused name."""
    name, taken = f"{line['id']}+", {own.id for own in scenario._content.fleet_lines()}
    while name in taken:
        name += "+"
    return {"join": {**line, "id": name, "count": count}}


def open_requests(exercise: Exercise) -> dict[str, str]:
    """Their titles, by id."""
    needs = exercise._engine.world.needs.values()
    return {need.id: title(need.id, need.request.name) for need in needs if need.is_open}


def priority(exercise: Exercise, request: str) -> float:
    return exercise._engine.world.needs[request].request.priority


def unused_request_id(exercise: Exercise) -> str:
    needs = exercise._engine.world.needs
    return next(name for n in range(1, len(needs) + 2) if (name := f"new{n}") not in needs)


def has_moved_on(exercise: Exercise) -> bool:
    """In another window or program, so that it must be opened again."""
    return exercise._logbook.is_stale


def scripted(played: Run | Exercise) -> Scenario:
    """Its scenario with the injects and choices written in."""
    return Scenario(_record(played).script)


def afresh(played: Run | Exercise) -> Scenario:
    """Its scenario with the injects as events, but without the player's choices."""
    return Scenario(replace(_record(played).script, choices=()))


def printable(exercise: Exercise, orders: Mapping[str, list[str]]) -> str:
    return present_orders(exercise._engine.world.scenario.header, exercise.now_s, orders)


def still_to_come(exercise: Exercise) -> list[tuple[float, str, str]]:
    """The player's injects that have yet to begin: when, what kind, and the note."""
    events = (inject.event for inject in exercise._engine.journal.injects)
    return sorted((own.at, own.kind, own.note) for own in events if own.at >= exercise.now_s)


def report(run: Run) -> str:
    return report_html(run._record)


def exported(run: Run) -> bytes:
    """What `Run.export` writes, as a zip file."""
    return zipped(run.scenario.name, _export.files(run._record, None))
