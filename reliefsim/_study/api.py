"""The public face of a study."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from reliefsim._runs.api import replayed
from reliefsim._runs.playing import Run
from reliefsim._runs.scenario import Location
from reliefsim._storage.run_folder import free_folder, read_part
from reliefsim._storage.tables import as_csv
from reliefsim._study.analysis import Analysis, Row
from reliefsim._study.design import Source, read_study
from reliefsim._study.report import report_html
from reliefsim._study.study_folder import StudyFolder
from reliefsim._study.trial import as_tried
from scenarios.model.findings import refusal
from scenarios.readers.scenario_file import read_scenario

if TYPE_CHECKING:
    from pandas import DataFrame

MOST_WORKERS = 512


class Study:
    """The runs of a study that have ended. Get one from `study` or `open_study`.

    Attributes:
        name: The study's name.
        folder: Where it is kept.
    """

    def __init__(self, store: StudyFolder) -> None:
        self._store, self._analysis = store, Analysis(store.design, store.result)
        self.name, self.folder = store.design.name, store.folder

    def __repr__(self) -> str:
        return f"<Study {self.name!r}, {len(self._analysis.results)} runs>"

    @property
    def runs(self) -> "DataFrame":
        """A row for each run, as in runs.csv. A run that failed has its `error`."""
        return self._frame(self._analysis.runs)

    @property
    def comparison(self) -> "DataFrame":
        """Each policy against the first, with intervals, as in comparison.csv."""
        return self._frame(self._analysis.comparison, self._analysis.comparison_columns)

    @property
    def outcomes(self) -> "DataFrame":
        """Each policy's means and worst tenths, as in outcomes.csv."""
        return self._frame(self._analysis.outcomes)

    @property
    def smallest_fleets(self) -> "DataFrame":
        """The smallest fleet that meets the target, as in fleets.csv, if the fleet is varied."""
        return self._frame(self._analysis.smallest_fleets)

    def open_run(self, number: int) -> Run:
        """Replays one of its runs from the journal.

        Args:
            number: The run's number, from the column `run` of `runs`.
        """
        results, store = self._analysis.results, self._store
        trial = next((trial for trial in results if trial.number == number), None)
        if trial is None or "error" in results[trial]:
            raise refusal(self.folder, f"has no finished run {number}; see `run` in runs.csv")
        setting = read_part(store.scenario_file(trial), read_scenario)
        content = as_tried(setting, store.design.policies[trial.policy], trial.seed)
        run = replayed(content, store.journal(trial))
        if run.digest != results[trial]["digest"]:
            raise refusal(self.folder, f"run {number} replays differently; was a file edited?")
        return run

    def _frame(self, rows: list[Row], columns: list[str] | None = None) -> "DataFrame":
        import pandas

        table = pandas.DataFrame(rows, columns=columns)
        for name in set(self._store.design.varied) & set(table):
            numbers = pandas.to_numeric(table[name], errors="coerce")
            if numbers.count() == table[name].count():
                table[name] = numbers
        return table

    def _files(self) -> dict[str, bytes]:
        found = self._analysis
        return {
            "runs.csv": as_csv(found.runs),
            "comparison.csv": as_csv(found.comparison, found.comparison_columns),
            "outcomes.csv": as_csv(found.outcomes),
            **({"fleets.csv": as_csv(found.smallest_fleets)} if found.smallest_fleets else {}),
            "report.html": report_html(found).encode(),
        }


def study(
    source: Source,
    out: Location | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Study:
    """Plays every policy of a study on every setting and seed.

    Args:
        source: A study file, its content as a dictionary, or the name of a bundled study.
        out: A new folder, or the study's own to resume it. The default is one under `runs`.
        workers: How many processes to use on this machine.
        scheduler: The address of a Dask scheduler, to use its workers instead.
        progress: Is called about twice a second with the runs done and their total. It may raise
            to stop the study.
    """
    store, own_methods = begin(source, out, workers, scheduler, lambda _: None)
    return finish(store, own_methods, workers, scheduler, progress, lambda _: None)


def open_study(folder: Location) -> Study:
    """Opens a saved study, with the runs that have ended.

    Args:
        folder: The study's folder.
    """
    return Study(StudyFolder(Path(folder)))


def begin(
    source: Source,
    out: Location | None,
    workers: int | None,
    scheduler: str | None,
    announce: Callable[[str], None],
) -> tuple[StudyFolder, dict[str, bytes]]:
    if workers is not None and scheduler is not None:
        raise refusal("", "give `workers` or `scheduler`, not both; a cluster has its own workers")
    if workers is not None and workers not in range(1, MOST_WORKERS + 1):
        raise refusal("`workers`", f"cannot be {workers}; give a number from 1 to {MOST_WORKERS}")
    inputs = read_study(source, announce)
    folder = free_folder(Path("runs"), f"study {inputs.design.name}") if out is None else Path(out)
    return StudyFolder.begin(inputs, folder), {
        n: method.pickled for n, method in inputs.own_methods.items()
    }


def finish(
    store: StudyFolder,
    own_methods: dict[str, bytes],
    workers: int | None,
    scheduler: str | None,
    progress: Callable[[int, int], None] | None,
    announce: Callable[[str], None],
) -> Study:
    from reliefsim._study.coordinator import carry_out  # Dask takes a second to import

    with store.locked():
        carry_out(store, own_methods, workers, scheduler, progress or (lambda *_: None), announce)
        finished = Study(store)
        for name, content in finished._files().items():
            store.write(name, content)
    return finished
