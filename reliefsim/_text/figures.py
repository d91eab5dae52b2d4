"""Key figures as people read them, each by its unit."""

from collections.abc import Callable, Mapping
from typing import Any

from reliefsim._text.wording import duration, percent
from sim.results.key_figures import KEY_FIGURES, Unit

_WRITERS: dict[Unit, Callable[[Any], str]] = {
    "share": percent,
    "s": duration,
    "count": str,
    "person-hours": "{:,.1f} person-hours".format,
    "kg": "{:,.1f} kg".format,
    "km": "{:,.1f} km".format,
    "packs": "{:,.1f} packs".format,
    "money": "{:,.0f}".format,
    "index": "{:.2f}".format,
    "name": str,
}


def kpi_lines(kpis: Mapping[str, Any]) -> dict[str, tuple[str, str]]:
    """Each key figure's label and value."""
    return {
        name: (figure.label, "n/a" if kpis[name] is None else _WRITERS[figure.unit](kpis[name]))
        for name, figure in KEY_FIGURES.items()
        if name in kpis
    }


def kpi_change(name: str, before: Any, after: Any) -> str:
    """Signed, and empty where there is nothing to subtract."""
    if before is None or after is None or isinstance(before, str):
        return ""
    write = _WRITERS[KEY_FIGURES[name].unit]
    if (size := write(abs(after - before))) == write(0):
        return "same"
    return ("+" if after > before else "\N{MINUS SIGN}") + size.replace("%", "points")
