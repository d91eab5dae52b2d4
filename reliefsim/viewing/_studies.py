"""What the dashboard shows of studies."""

import math
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from reliefsim._storage.library import Saved
from reliefsim._storage.run_folder import zipped
from reliefsim._study import words
from reliefsim._study.api import Study, finish
from reliefsim._study.design import MANIFEST
from reliefsim._study.study_folder import RESULTS, StudyFolder
from scenarios.model.findings import ScenarioError


def studies_in(home: Path) -> list[Saved]:
    """The newest first. What cannot be read is left out."""
    found = []
    for path in home.glob(f"[!.]*/{MANIFEST}"):
        with suppress(OSError, ScenarioError):
            begun = datetime.fromtimestamp(path.stat().st_mtime)
            name = StudyFolder(path.parent).design.name
            is_finished = path.with_name("runs.csv").exists()
            found.append(Saved(path.parent, name, begun, False, "" if is_finished else None))
    return sorted(found, key=lambda saved: saved.changed, reverse=True)


def study_version(folder: Path) -> list[int]:
    """It changes whenever a run ends."""
    return [path.stat().st_mtime_ns for path in (folder, folder / RESULTS) if path.exists()]


class StudyView:
    def __init__(self, study: Study) -> None:
        self._study, self._found = study, (found := study._analysis)
        self.tables, self.troubles = words.tables(found), words.troubles(found)
        self.warnings = [*words.notes(found), *found.design.warnings]
        self.is_unfinished = len(found.results) - len(found.failures) < found.total

    def runs(self) -> dict[str, dict[int, str]]:
        """By policy and setting: each finished run's number and title, the worst first."""
        found, groups = self._found, dict[str, dict[int, str]]()
        sound = {trial: run["kpis"] for trial, run in found.results.items() if "kpis" in run}

        def badness(kpis: dict[str, float | None]) -> tuple[float, ...]:
            coverage, short = kpis["weighted_coverage"], kpis.get("shortage_person_hours") or 0
            return -short, math.inf if coverage is None else coverage, -(kpis["mean_delay_s"] or 0)

        rank = {policy: index for index, policy in enumerate(found.design.policies)}
        for trial in sorted(sound, key=lambda t: (t.setting, rank[t.policy], badness(sound[t]))):
            policy = words.policy_title(found, trial.policy)
            group = " · ".join(filter(None, (policy, words.setting_title(found, trial.setting))))
            coverage, delay = (words.figure(kpi, sound[trial][kpi]) for kpi in words.HEADLINES)
            title = f"Seed {trial.seed}: coverage {coverage}, mean delay {delay}"
            if (short := sound[trial].get("shortage_person_hours")) is not None:
                title += f", shortage {words.figure('shortage_person_hours', short)}"
            groups.setdefault(group, {})[trial.number] = title
        return groups

    def zipped(self) -> bytes:
        return zipped(self._study.name, self._study._files())

    def resume(self, progress: Callable[[int, int], None]) -> None:
        finish(self._study._store, {}, None, None, progress, lambda _: None)
