"""A study's tables, from the results of its runs."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import product
from typing import Any

from reliefsim._study.design import Design, Trial
from reliefsim._study.statistics import Estimate, estimate, worst_tenth
from reliefsim._study.study_folder import Result
from sim.results.key_figures import KEY_FIGURES

Row = dict[str, Any]

MORE_IS_BETTER = {name: kpi.better == "more" for name, kpi in KEY_FIGURES.items() if kpi.better}
OPTIONAL = ("need_met", "shortage_person_hours")  # compared only where they apply
_COMPARED = ["kpi", "baseline", "pairs", "baseline_mean", "mean", "difference", "low", "high"]
_COMPARED += ["unadjusted_low", "unadjusted_high", "verdict"]


class Analysis:
    def __init__(self, design: Design, result_of: Callable[[Trial], Result | None]) -> None:
        self.design = design
        self.results = {trial: result for trial in design.trials() if (result := result_of(trial))}
        self.total = len(design.settings) * len(design.policies) * len(design.seeds)
        self.failures = {trial: r["error"] for trial, r in self.results.items() if "error" in r}
        self.cells: dict[tuple[int, str], dict[int, Result]] = defaultdict(dict)
        for trial, result in self.results.items():
            self.cells[trial.setting, trial.policy][trial.seed] = result

    @cached_property
    def kpis(self) -> list[str]:
        """Those that are compared. A study of format 1 has no optional ones."""
        applying = {name for setting in self.design.settings for name in setting.get("kpis", ())}
        return [name for name in MORE_IS_BETTER if name in applying or name not in OPTIONAL]

    def _key(self, setting: int, policy: str) -> Row:
        return {"policy": policy, **self.design.settings[setting]["values"]}

    def values(self, setting: int, policy: str, kpi: str) -> dict[int, float]:
        """By seed. A run that failed, or in which the KPI is empty, has none."""
        kpis = {seed: run.get("kpis", {}) for seed, run in self.cells[setting, policy].items()}
        return {
            seed: figures[kpi] for seed, figures in kpis.items() if figures.get(kpi) is not None
        }

    @cached_property
    def runs(self) -> list[Row]:
        sound = (result["kpis"] for result in self.results.values() if "kpis" in result)
        empty = dict.fromkeys(next(sound, self.kpis))
        return [
            {"run": trial.number, "policy": trial.policy, "seed": trial.seed}
            | self._key(trial.setting, trial.policy)
            | {"digest": result.get("digest")}
            | result.get("kpis", empty)
            | {"violations": result.get("violations"), "error": result.get("error")}
            for trial, result in self.results.items()
        ]

    def outcome(self, setting: int, policy: str, kpi: str) -> Row:
        values = list(self.values(setting, policy, kpi).values())
        failed = sum("error" in result for result in self.cells[setting, policy].values())
        return (
            self._key(setting, policy)
            | {"kpi": kpi, "runs": len(values), "failed": failed}
            | estimate(values)._asdict()
            | {"worst_decile": worst_tenth(values, more_is_better=MORE_IS_BETTER[kpi])}
        )

    @cached_property
    def outcomes(self) -> list[Row]:
        grid = product(range(len(self.design.settings)), self.design.policies, self.kpis)
        return [self.outcome(*cell) for cell in grid]

    def difference(self, setting: int, policy: str, kpi: str) -> Row:
        """From the first policy, seed by seed. All of one KPI's intervals hold together."""
        baseline, *others = self.design.policies
        before, after = (self.values(setting, name, kpi) for name in (baseline, policy))
        seeds = [seed for seed in after if seed in before]
        changes = [after[seed] - before[seed] for seed in seeds]
        joint = estimate(changes, among=len(others) * len(self.design.settings))
        means = (estimate([by_seed[seed] for seed in seeds]).mean for by_seed in (before, after))
        verdict = _verdict(joint, MORE_IS_BETTER[kpi])
        row = kpi, baseline, len(seeds), *means, *joint, *estimate(changes)[1:], verdict
        return self._key(setting, policy) | dict(zip(_COMPARED, row, strict=True))

    @property
    def comparison_columns(self) -> list[str]:
        return ["policy", *self.design.varied, *_COMPARED]

    @cached_property
    def comparison(self) -> list[Row]:
        settings, (_, *others) = range(len(self.design.settings)), self.design.policies
        return [self.difference(*cell) for cell in product(settings, others, self.kpis)]

    @cached_property
    def smallest_fleets(self) -> list[Row]:
        """For each policy and each setting of what is not the fleet. Empty if no fleet varies."""
        groups = defaultdict(list)
        for index, setting in enumerate(self.design.settings):
            rest = [(k, v) for k, v in setting["values"].items() if k.split(".")[0] != "fleet"]
            groups[tuple(rest)].append(index)
        return [
            {"policy": policy, **dict(rest)} | self._smallest(policy, settings)
            for rest, settings in groups.items()
            if len(rest) < len(self.design.varied)
            for policy in self.design.policies
        ]

    def _smallest(self, policy: str, settings: list[int]) -> Row:
        """The fewest trucks, then cargo drones, then drones; then the order in the study file."""
        design = self.design
        ranked = sorted(settings, key=lambda index: list(design.settings[index]["fleet"].values()))
        sure, on_average = list[tuple[int, Estimate]](), []
        for index, found in self._coverages(policy, ranked):
            on_average += [(index, found)] * ((found.mean or 0) >= design.target)
            sure += [(index, found)] * (found.low is not None and found.low >= design.target)
        chosen, found = next(iter(sure or on_average), (None, Estimate(None, None, None)))
        shown = design.settings[ranked[0] if chosen is None else chosen]
        fleet = {k: v for k, v in shown["values"].items() if k.split(".")[0] == "fleet"}
        return {
            "target": design.target,
            "verdict": "met" if sure else "met on average only" if on_average else "not met",
            **{k: None if chosen is None else v for k, v in (fleet | shown["fleet"]).items()},
            **found._asdict(),
        }

    def _coverages(self, policy: str, settings: list[int]) -> Iterator[tuple[int, Estimate]]:
        """A failed run counts as serving nobody, so that failures cannot vouch for a fleet."""
        for index in settings:
            failed = sum("error" in result for result in self.cells[index, policy].values())
            values = [*self.values(index, policy, "weighted_coverage").values(), *[0.0] * failed]
            yield index, estimate(values, among=len(settings))


def _verdict(change: Estimate, more_is_better: bool) -> str:
    if change.low is None or change.high is None:
        return "too few runs"
    if change.low == change.high == 0:
        return "same"
    if change.low <= 0 <= change.high:
        return "unclear"
    return "better" if (change.low > 0) == more_is_better else "worse"
