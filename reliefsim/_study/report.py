"""A study's report: one HTML file that needs no network."""

from statistics import median
from typing import Any

from reliefsim._report.pages import templates
from reliefsim._study import words
from reliefsim._study.analysis import MORE_IS_BETTER, Analysis

PLOT_WIDTH = 240
DETAILED_SETTINGS = 40
FAR_OFF = 10  # times the usual difference; drawn to scale, it would flatten all the others


def report_html(found: Analysis) -> str:
    design = found.design
    settings = range(min(len(design.settings), DETAILED_SETTINGS))
    groups = words.headline_groups(found)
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
                    "headlines": [words.headlines(found, index, kpis) for kpis in groups],
                    "kpis": [_kpi_table(found, index, kpi) for kpi in found.kpis],
                }
                for index in settings
            ],
            width=PLOT_WIDTH,
            comparisons=(len(design.policies) - 1) * len(design.settings),
            notes=words.notes(found),
        )
    )


def _kpi_table(found: Analysis, setting: int, kpi: str) -> dict[str, Any]:
    _, *others = found.design.policies
    changes = {policy: found.difference(setting, policy, kpi) for policy in others}
    spans = {
        p: [change[end] for end in ("low", "difference", "high")] for p, change in changes.items()
    }
    far_off = _far_off(spans)
    ends = [0.0, *(v for p, span in spans.items() if p not in far_off for v in span if v)]
    low, span = min(ends), (max(ends) - min(ends)) or 1.0

    def x(value: float | None) -> float | None:
        return None if value is None else round(PLOT_WIDTH * (value - low) / span, 1)

    rows = []
    for policy in found.design.policies:
        outcome, change = found.outcome(setting, policy, kpi), changes.get(policy)
        rows.append(
            {
                "policy": words.policy_title(found, policy),
                "runs": outcome["runs"],
                "mean": words.figure(kpi, outcome["mean"]),
                "worst": words.figure(kpi, outcome["worst_decile"]),
                "change": change and words.change(change),
                "verdict": change and change["verdict"],
                "marks": change and [*map(x, spans[policy])],
                "far_off": far_off.get(policy),
            }
        )
    better = "More" if MORE_IS_BETTER[kpi] else "Less"
    return {"label": words.label(kpi), "better": better, "zero": x(0.0), "rows": rows}


def _far_off(spans: dict[str, list[float | None]]) -> dict[str, str]:
    """The policies whose whole interval lies far beyond the others', and on which side."""
    sure = {p: (low, high) for p, (low, _, high) in spans.items() if low and high}
    limit = FAR_OFF * median([max(-low, high) for low, high in sure.values()] or [0])
    return {
        policy: "right" if low > 0 else "left"
        for policy, (low, high) in sure.items()
        if max(low, -high) > limit
    }
