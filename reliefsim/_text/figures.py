"""Key figures as people read them, each by its unit."""

from collections.abc import Callable, Mapping
from typing import Any

from reliefsim._text.wording import duration, number, percent
from scenarios.model.scenario import Scenario
from sim.results.key_figures import KEY_FIGURES, Unit

_WRITERS: dict[Unit, Callable[[Any], str]] = {
    "share": percent,
    "s": duration,
    "count": str,
    "person-hours": lambda hours: f"{number(hours)} person-hours",
    "kg": "{:,.1f} kg".format,
    "km": "{:,.1f} km".format,
    "packs": "{:,.1f} packs".format,
    "money": "{:,.0f}".format,
    "index": "{:.2f}".format,
    "name": str,
}


def kpi_lines(kpis: Mapping[str, Any]) -> dict[str, tuple[str, str]]:
    """The label and the value of each key figure that has a value."""
    return {
        name: (figure.label, _WRITERS[figure.unit](kpis[name]))
        for name, figure in KEY_FIGURES.items()
        if kpis.get(name) is not None
    }


def counts_parts(scenario: Scenario) -> bool:
    """Whether a request may well be met in part, so that `need_met` is a headline."""
    return scenario.operations.partial or any(scenario.goods_in_use())


def kpi_change(name: str, before: Any, after: Any) -> str:
    """Signed, and empty where there is nothing to subtract."""
    if before is None or after is None or isinstance(before, str):
        return ""
    write = _WRITERS[KEY_FIGURES[name].unit]
    if (size := write(abs(after - before))) == write(0):
        return "same"
    return ("+" if after > before else "\N{MINUS SIGN}") + size.replace("%", "points")
