"""The public face of a study."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from reliefsim._runs.api import replayed
from reliefsim._runs.run import Run
from reliefsim._runs.scenario import Location
from reliefsim._storage.run_folder import free_folder, read_part
from reliefsim._storage.tables import as_csv
from reliefsim._study.analysis import Analysis, Row
from reliefsim._study.design import Source, read_study
from reliefsim._study.report import report_html
from reliefsim._study.study_folder import Ledger
from reliefsim._study.trial import as_tried
from scenarios.model.findings import refusal
from scenarios.readers.scenario_file import read_scenario

if TYPE_CHECKING:
    from pandas import DataFrame

MOST_WORKERS = 512


class Study:
    """The runs of a study that have ended. Get one from `study` or `open_study`."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._analysis = ledger, Analysis(ledger.design, ledger.result)
        self.name, self.folder = ledger.design.name, ledger.folder

    def __repr__(self) -> str:
        return f"<Study {self.name!r}, {len(self._analysis.results)} runs>"

    @property
    def runs(self) -> "DataFrame":
        """The content of runs.csv. A run that failed has its `error`."""
        return self._frame(self._analysis.runs)

    @property
    def comparison(self) -> "DataFrame":
        """The content of comparison.csv."""
        return self._frame(self._analysis.comparison, self._analysis.comparison_columns)

    @property
    def outcomes(self) -> "DataFrame":
        """The content of outcomes.csv."""
        return self._frame(self._analysis.outcomes)

    @property
    def smallest_fleets(self) -> "DataFrame":
        """The content of fleets.csv. Empty unless the fleet is varied."""
        return self._frame(self._analysis.smallest_fleets)

    def open_run(self, number: int) -> Run:
        """Replays the run with this number in `runs`, from its journal."""
        results, ledger = self._analysis.results, self._ledger
        trial = next((own for own in results if own.number == number), None)
        if trial is None or "error" in results[trial]:
            raise refusal(self.folder, f"has no finished run {number}; see `run` in runs.csv")
        setting = read_part(ledger.scenario_file(trial), read_scenario)
        content = as_tried(setting, ledger.design.policies[trial.policy], trial.seed)
        run = replayed(content, ledger.journal(trial))
        if run.digest != results[trial]["digest"]:
            raise refusal(self.folder, f"run {number} replays differently; was a file edited?")
        return run

    def _frame(self, rows: list[Row], columns: list[str] | None = None) -> "DataFrame":
        import pandas

        table = pandas.DataFrame(rows, columns=columns)
        for name in set(self._ledger.design.varied) & set(table):
            numbers = pandas.to_numeric(table[name], errors="coerce")
            if numbers.count() == table[name].count():
                table[name] = numbers
        return table

    def _files(self) -> dict[str, bytes]:
        found = self._analysis
        texts = {
            "runs.csv": as_csv(found.runs),
            "comparison.csv": as_csv(found.comparison, found.comparison_columns),
            "outcomes.csv": as_csv(found.outcomes),
            **({"fleets.csv": as_csv(found.smallest_fleets)} if found.smallest_fleets else {}),
            "report.html": report_html(found),
        }
        return {name: text.encode() for name, text in texts.items()}


def study(
    source: Source,
    out: Location | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Study:
    """Plays a study file, its content or a bundled study. In the same `out`, it resumes.

    `progress(done, total)` is called about twice a second.
    """
    ledger, own_methods = begin(source, out, workers, scheduler, lambda _: None)
    return finish(ledger, own_methods, workers, scheduler, progress, lambda _: None)


def open_study(folder: Location) -> Study:
    return Study(Ledger(Path(folder)))


def begin(
    source: Source,
    out: Location | None,
    workers: int | None,
    scheduler: str | None,
    announce: Callable[[str], None],
) -> tuple[Ledger, dict[str, bytes]]:
    if workers is not None and scheduler is not None:
        raise refusal("", "give `workers` or `scheduler`, not both; a cluster has its own workers")
    if workers is not None and workers not in range(1, MOST_WORKERS + 1):
        raise refusal("`workers`", f"cannot be {workers}; give a number from 1 to {MOST_WORKERS}")
    inputs = read_study(source, announce)
    folder = free_folder(Path("runs"), f"study {inputs.design.name}") if out is None else Path(out)
    return Ledger.begin(inputs, folder), {n: own.pickled for n, own in inputs.own_methods.items()}


def finish(
    ledger: Ledger,
    own_methods: dict[str, bytes],
    workers: int | None,
    scheduler: str | None,
    progress: Callable[[int, int], None] | None,
    announce: Callable[[str], None],
) -> Study:
    from reliefsim._study.coordinator import carry_out  # Dask takes a second to import

    carry_out(ledger, own_methods, workers, scheduler, progress or (lambda *_: None), announce)
    finished = Study(ledger)
    for name, content in finished._files().items():
        ledger.write(name, content)
    return finished
