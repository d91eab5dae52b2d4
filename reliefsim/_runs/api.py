"""The public functions that load, play, open and replay."""

from pathlib import Path

import sim.simulation
from reliefsim._runs.playing import Exercise, Run, Simulation
from reliefsim._runs.scenario import Content, Location, Scenario, prepare_methods, read
from reliefsim._runs.session import Progress, Session
from reliefsim._storage.exercise_folder import ExerciseFolder
from reliefsim._storage.run_folder import open_folder
from scenarios.bundled.catalogue import DEFAULT, bundled, header
from scenarios.model.findings import refusal
from sim.dispatch.dispatcher import JournalMismatch
from sim.dispatch.journal import Journal
from sim.dispatch.methods import summaries


def load(path: Location) -> Scenario:
    """Reads and checks a scenario. It raises `ScenarioError` with every fault that it finds.

    Args:
        path: A scenario file, its folder, or the name of a bundled scenario.
    """
    return Scenario(read(path))


def run(
    scenario: Scenario | Location = DEFAULT, *, method: str | None = None, seed: int | None = None
) -> Run:
    """Plays a scenario to its end.

    Args:
        scenario: A `Scenario`, a path or the name of a bundled scenario.
        method: The planning method, in place of the scenario's.
        seed: The seed of all chance, in place of the scenario's.
    """
    return Simulation(scenario, method=method, seed=seed).finish()


def open_run(folder: Location) -> Run:
    """Opens a saved run.

    Args:
        folder: A run's folder, or that of a finished exercise.
    """
    return Run(open_folder(Path(folder)))


def open_exercise(folder: Location, *, progress: Progress | None = None) -> Exercise:
    """Opens a saved exercise where it stood. Nothing is planned again on the way there.

    Args:
        folder: The exercise's folder.
        progress: Is called with the second reached, and may raise to stop the work.
    """
    return Exercise._of(Session(*ExerciseFolder.open(Path(folder)), progress))


def replay(run: Run | Location, *, resolve: bool = False) -> Run:
    """Plays a run again from its journal. Compare the two digests to see that it went alike.

    Args:
        run: A `Run`, or its folder.
        resolve: Whether to plan afresh, keeping only the injects and the player's choices.
    """
    record = (run if isinstance(run, Run) else open_run(run))._record
    journal = record.journal
    if resolve:
        journal = Journal(journal.injects, choices=journal.choices)
        prepare_methods(record.script)
    return replayed(record.scenario, journal, may_solve=resolve)


def replayed(scenario: Content, journal: Journal, *, may_solve: bool = False) -> Run:
    try:
        return Run(sim.simulation.Simulation(scenario, journal, may_solve=may_solve).finish())
    except JournalMismatch as error:
        raise refusal("journal.json", str(error)) from error


def list_methods() -> dict[str, str]:
    """Gives each planning method's name and summary."""
    return summaries()


def list_scenarios() -> dict[str, str]:
    """Gives each bundled scenario's name and description."""
    return {name: header(path)["description"] for name, path in bundled().items()}
