"""A study's results in plain words, shared by the terminal, the report and the dashboard."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from reliefsim._study.analysis import OPTIONAL, Analysis, Row
from reliefsim._text.wording import percent
from sim.results.key_figures import KEY_FIGURES

HEADLINES = ("weighted_coverage", "mean_delay_s")
SHOWN_SETTINGS, SHOWN_FAULTS = 12, 20
MINUS = "\N{MINUS SIGN}"


class Table(NamedTuple):
    titles: list[str]
    rows: list[list[str]]


def label(kpi: str) -> str:
    return KEY_FIGURES[kpi].label


def figure(kpi: str, value: float | None, *, is_change: bool = False, unit: bool = True) -> str:
    if value is None:
        return "n/a"
    scale, name, digits = (1.0, "", 0)
    if KEY_FIGURES[kpi].unit == "share":
        scale, name, digits = 100, " points" if is_change else " %", 1
    elif KEY_FIGURES[kpi].unit == "s":
        scale, name, digits = 1 / 60, " min", 1
    elif KEY_FIGURES[kpi].unit == "person-hours":
        name = " person-h"
    sign = MINUS if value < 0 else "+" * (is_change and value > 0)
    if is_change and value:  # or a bound that decides the verdict could read as zero
        digits += sum(round(abs(value) * scale, digits + more) == 0 for more in range(2))
    return f"{sign}{abs(value) * scale:,.{digits}f}{name * unit}"


def change(row: Row) -> str:
    kpi, mean = row["kpi"], figure(row["kpi"], row["difference"], is_change=True)
    if row["verdict"] in ("same", "too few runs"):
        return "same" if row["verdict"] == "same" else f"{mean}, too few runs"
    low, high = (figure(kpi, row[end], is_change=True, unit=False) for end in ("low", "high"))
    return f"{mean} ({low} to {high})"


def setting_title(found: Analysis, index: int) -> str:
    values = found.design.settings[index]["values"]
    return ", ".join(f"{path} = {value}" for path, value in values.items())


def policy_title(found: Analysis, policy: str) -> str:
    return policy + " (told the future)" * _has_hindsight(found.design.policies[policy])


def _has_hindsight(changes: dict[str, Any]) -> bool:
    return "hindsight" in (changes.get("method"), changes.get("foresight"))


def notes(found: Analysis) -> list[str]:
    if not any(map(_has_hindsight, found.design.policies.values())):
        return []
    return [
        "Hindsight is told the future, so nobody could follow it. It is a heuristic reference and "
        "not a bound: another policy may beat it."
    ]


def headline_groups(found: Analysis) -> list[list[str]]:
    """The figures of each table."""
    more = [kpi for kpi in OPTIONAL if kpi in found.kpis]
    return [[*HEADLINES], more] if more else [[*HEADLINES]]


def headlines(found: Analysis, setting: int, kpis: Sequence[str]) -> Table:
    baseline, rows = next(iter(found.design.policies)), []
    for policy in found.design.policies:
        row = [policy_title(found, policy)]
        for kpi in kpis:
            row.append(figure(kpi, found.outcome(setting, policy, kpi)["mean"]))
            if policy == baseline:
                row.append("")
            else:
                difference = found.difference(setting, policy, kpi)
                row.append(
                    change(difference)
                    + f", {difference['verdict']}"
                    * (difference["verdict"] in ("better", "worse", "unclear"))
                )
        rows.append(row)
    titles = [title for kpi in kpis for title in (label(kpi), f"Against {baseline}")]
    return Table(["Policy", *titles], rows)


def fleets(found: Analysis) -> Table:
    others = [path for path in found.design.varied if path.split(".")[0] != "fleet"]
    rows = []
    for row in found.smallest_fleets:
        paths = [path for path in found.design.varied if path not in others]
        fleet = ", ".join(f"{path} = {row[path]}" for path in paths)
        coverage = figure("weighted_coverage", row["mean"])
        coverage += "" if row["low"] is None else f" (at least {percent(max(0, row['low']))})"
        told = [fleet, coverage] if row["verdict"] != "not met" else ["none of those tried", ""]
        rows.append(
            [policy_title(found, row["policy"]), *(row[p] for p in others), *told, row["verdict"]]
        )
    return Table(["Policy", *others, "Smallest fleet", "Weighted coverage", "Target"], rows)


def tables(found: Analysis, *, narrow: bool = False) -> list[tuple[str, Table]]:
    """With their titles. Narrow ones hold one figure each, and fit a terminal."""
    groups = headline_groups(found)
    groups = [[kpi] for kpis in groups for kpi in kpis] if narrow else groups
    titled = [
        (setting_title(found, index) * (kpis is groups[0]), headlines(found, index, kpis))
        for index in range(min(len(found.design.settings), SHOWN_SETTINGS))
        for kpis in groups
    ]
    if found.smallest_fleets:
        titled.append((f"The smallest fleet for {100 * found.design.target:g} %", fleets(found)))
    return titled


def troubles(found: Analysis) -> list[str]:
    """What a reader must know before trusting the figures."""
    return list(_troubles(found))


def _troubles(found: Analysis) -> Iterator[str]:
    if len(found.results) < found.total:
        yield f"Only {len(found.results):,} of the {found.total:,} runs have ended."
    failures = Counter((trial.policy, error) for trial, error in found.failures.items())
    for (policy, error), count in failures.most_common(SHOWN_FAULTS):
        yield f"{count:,} run(s) of {policy} failed and are in no mean: {error}"
    if len(failures) > SHOWN_FAULTS:
        yield f"{len(found.failures):,} runs failed in all; runs.csv has each one's error."
    for policy in found.design.policies:
        results: list[dict[str, Any]] = [
            result for trial, result in found.results.items() if trial.policy == policy
        ]
        if unsound := sum(bool(result.get("violations")) for result in results):
            yield f"The audit found violations in {unsound:,} run(s) of {policy}."
        kpis = [result["kpis"] for result in results if "kpis" in result]
        if fallbacks := sum(k["fallbacks"] for k in kpis):
            fault = next((result["fault"] for result in results if result.get("fault")), "")
            share = f"{fallbacks:,} of its {sum(k['replans'] for k in kpis):,} re-plans"
            yield f"{policy} fell back on greedy in {share}; the first time, {fault}."
