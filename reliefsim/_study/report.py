"""A study's report: one HTML file that needs no network."""

from typing import Any

from reliefsim._report.pages import templates
from reliefsim._study import words
from reliefsim._study.analysis import MORE_IS_BETTER, Analysis

PLOT_WIDTH = 240
DETAILED_SETTINGS = 40


def report_html(found: Analysis) -> str:
    design = found.design
    settings = range(min(len(design.settings), DETAILED_SETTINGS))
    return (
        templates()
        .get_template("study.html")
        .render(
            design=design,
            runs=len(found.results),
            baseline=next(iter(design.policies)),
            troubles=words.troubles(found),
            fleets=words.fleets(found),
            settings=[
                {
                    "title": words.setting_title(found, index),
                    "headlines": words.headlines(found, index),
                    "kpis": [_kpi_table(found, index, kpi) for kpi in MORE_IS_BETTER],
                }
                for index in settings
            ],
            width=PLOT_WIDTH,
            comparisons=(len(design.policies) - 1) * len(design.settings),
            has_hindsight=any(own.get("method") == "hindsight" for own in design.policies.values()),
        )
    )


def _kpi_table(found: Analysis, setting: int, kpi: str) -> dict[str, Any]:
    _, *others = found.design.policies
    changes = {policy: found.difference(setting, policy, kpi) for policy in others}
    spans = [[own[end] for end in ("low", "difference", "high")] for own in changes.values()]
    ends = [0.0, *(value for span in spans for value in span if value is not None)]
    low, span = min(ends), (max(ends) - min(ends)) or 1.0

    def x(value: float | None) -> float | None:
        return None if value is None else round(PLOT_WIDTH * (value - low) / span, 1)

    rows = []
    for policy in found.design.policies:
        outcome, own = found.outcome(setting, policy, kpi), changes.get(policy)
        rows.append(
            {
                "policy": words.policy_title(found, policy),
                "runs": outcome["runs"],
                "mean": words.figure(kpi, outcome["mean"]),
                "worst": words.figure(kpi, outcome["worst_decile"]),
                "change": own and words.change(own),
                "verdict": own and own["verdict"],
                "marks": own and [x(own[end]) for end in ("low", "difference", "high")],
            }
        )
    better = "More" if MORE_IS_BETTER[kpi] else "Less"
    return {"label": words.label(kpi), "better": better, "zero": x(0.0), "rows": rows}
