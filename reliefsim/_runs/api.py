"""The public functions."""

from pathlib import Path

import sim.simulation
from optim.registry import methods
from reliefsim._runs.run import Run
from reliefsim._runs.scenario import Content, Location, Scenario, prepare_methods, read
from reliefsim._runs.simulation import Simulation
from reliefsim._storage.run_folder import open_folder
from scenarios.bundled.catalogue import DEFAULT, bundled, header
from scenarios.model.findings import ScenarioError, refusal
from sim.dispatch.dispatcher import JournalMismatch
from sim.dispatch.journal import Journal
from sim.record import Record

__all__ = ["Run", "Scenario", "ScenarioError", "Simulation"]  # and the functions below


def load(path: Location) -> Scenario:
    """Reads a scenario file or a bundled name. Raises `ScenarioError` with every fault."""
    return Scenario(read(path))


def run(
    scenario: Scenario | Location = DEFAULT, *, method: str | None = None, seed: int | None = None
) -> Run:
    """Plays a scenario to its end. `method` and `seed` replace the scenario's own."""
    return Simulation(scenario, method=method, seed=seed).finish()


def open_run(folder: Location) -> Run:
    return Run(open_folder(Path(folder)))


def replay(run: Run | Location, *, resolve: bool = False) -> Run:
    """Plays a run again from its journal, or with `resolve` plans afresh. Compare the digests."""
    record = (run if isinstance(run, Run) else open_run(run))._record
    scenario, journal = record.scenario, record.journal
    if resolve:
        journal = Journal(journal.injects, choices=journal.choices)
        prepare_methods(record.script)
    return replayed(scenario, journal, may_solve=resolve)


def replayed(scenario: Content, journal: Journal, *, may_solve: bool = False) -> Run:
    engine = sim.simulation.Simulation(scenario, journal, may_solve=may_solve)
    try:
        rows = engine.finish()
    except JournalMismatch as error:
        raise refusal(
            "journal.json", f"does not fit its scenario: {error}; was either edited?"
        ) from error
    return Run(Record(scenario, engine.journal, rows))


def list_methods() -> dict[str, str]:
    """Each planning method's name and summary."""
    return {name: method.summary for name, method in methods().items()}


def list_scenarios() -> dict[str, str]:
    """Each bundled scenario's name and description."""
    return {name: header(path)["description"] for name, path in bundled().items()}
