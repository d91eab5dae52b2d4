"""What the dashboard shows of studies."""

import math
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from reliefsim._storage.library import Saved
from reliefsim._storage.run_folder import zipped
from reliefsim._study import words
from reliefsim._study.api import Study, finish
from reliefsim._study.design import MANIFEST
from reliefsim._study.study_folder import RESULTS, Ledger
from scenarios.model.findings import ScenarioError


class Told(NamedTuple):
    tables: list[tuple[str, words.Table]]
    troubles: list[str]
    warnings: list[str]
    is_unfinished: bool


def studies_in(home: Path) -> list[Saved]:
    """The newest first. What cannot be read is left out."""
    found = []
    for path in home.glob(f"[!.]*/{MANIFEST}"):
        with suppress(OSError, ScenarioError):
            begun, name = (
                datetime.fromtimestamp(path.stat().st_mtime),
                Ledger(path.parent).design.name,
            )
            is_finished = path.with_name("runs.csv").exists()
            found.append(Saved(path.parent, name, begun, False, "" if is_finished else None))
    return sorted(found, key=lambda saved: saved.changed, reverse=True)


def study_version(folder: Path) -> list[int]:
    """It changes whenever a run ends."""
    return [path.stat().st_mtime_ns for path in (folder, folder / RESULTS) if path.exists()]


def study_in_words(study: Study) -> Told:
    found = study._analysis
    is_unfinished = len(found.results) - len(found.failures) < found.total
    warnings = [*words.notes(found), *found.design.warnings]
    return Told(words.tables(found), words.troubles(found), warnings, is_unfinished)


def study_runs(study: Study) -> dict[str, dict[int, str]]:
    """By policy and setting: each finished run's number and title, the worst first."""
    found, groups = study._analysis, dict[str, dict[int, str]]()
    sound = {trial: own["kpis"] for trial, own in found.results.items() if "kpis" in own}

    def badness(kpis: dict[str, float | None]) -> tuple[float, float]:
        coverage = kpis["weighted_coverage"]
        return math.inf if coverage is None else coverage, -(kpis["mean_delay_s"] or 0)

    rank = {policy: index for index, policy in enumerate(found.design.policies)}
    for trial in sorted(sound, key=lambda t: (t.setting, rank[t.policy], badness(sound[t]))):
        parts = words.policy_title(found, trial.policy), words.setting_title(found, trial.setting)
        coverage, delay = (words.figure(kpi, sound[trial][kpi]) for kpi in words.HEADLINES)
        title = f"Seed {trial.seed}: coverage {coverage}, mean delay {delay}"
        groups.setdefault(" · ".join(filter(None, parts)), {})[trial.number] = title
    return groups


def study_files(study: Study) -> bytes:
    return zipped(study.name, study._files())


def resume_study(study: Study, progress: Callable[[int, int], None]) -> None:
    finish(study._ledger, {}, None, None, progress, lambda _: None)
