"""The answer to a routing case."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optim.cases.answers import write_plan
from optim.evaluate.schedule import schedule
from optim.model.method import Result
from optim.model.plan import Plan
from optim.model.problem import Problem, VehicleKind
from scenarios.model.findings import refusal

if TYPE_CHECKING:
    from pandas import DataFrame

_FIELDS = "status objective bound seconds method note details routes sorties".split()  # noqa: SIM905


class Solution:
    """The answer to a routing case. Get one from `solve`.

    Times and costs are in the units of the case. Without a plan, the lists are empty.

    Attributes:
        status: `optimal` or `infeasible` if that is proved. Otherwise it is `feasible` with a plan,
            and `unknown` without one.
        objective: The value of the plan, or None without a plan.
        bound: A value that no plan can beat, or None if none is known.
        seconds: The seconds that solving took.
        method: The name of the method that found the plan.
        note: A sentence on how the method ended, or an empty string.
        details: The method's own figures, such as how many cuts it added.
        routes: A dictionary for each route, with its kind of `vehicle` and the nodes of its
            `stops`.
        sorties: A dictionary for each flight, with its `drone`, the nodes that it `visits`, and its
            `launch` and `recover`. Each of those two is a route's index and a position in its
            stops.
    """

    def __init__(self, problem: Problem, method: str, result: Result, seconds: float) -> None:
        self._problem, self._plan = problem, result.plan or Plan()
        self._timed = schedule(problem, self._plan)
        if result.plan and self._timed.violations:
            raise RuntimeError(f"{method} broke a rule: {self._timed.violations[0]}")
        self.status, self.method, self.note = str(result.status), method, result.note
        self.objective = _rounded(self._timed.objective if result.plan else None)
        self.bound, self.seconds = _rounded(result.bound), round(seconds, 3)
        self.details = {
            name: value if isinstance(value, int) else _rounded(value)
            for name, value in result.details.items()
        }
        written = write_plan(problem, self._plan)
        self.routes, self.sorties = written["routes"], written["sorties"]

    def __repr__(self) -> str:
        return f"<Solution by {self.method}: {self.status}, objective {self.objective}>"

    @property
    def summary(self) -> dict[str, Any]:
        """The attributes as a dictionary, which is what `reliefsim solve --json` prints."""
        return {name: getattr(self, name) for name in _FIELDS}

    @property
    def visits(self) -> "DataFrame":
        """A table with a row for each site that is served.

        Its columns are the `site`, the time of `arrival` in the case's unit, the kind of vehicle
        that it is `served_by`, and the index of the `route` that the parcel came from.
        """
        import pandas

        problem, routes = self._problem, self._plan.routes
        kinds = [problem.vehicles[route.vehicle].kind for route in routes]
        served = [
            (stop.delivery.request, str(kinds[index]), index)
            for index, route in enumerate(routes)
            for stop in route.stops
            if stop.delivery
        ]
        for sortie in self._plan.sorties:
            index = (sortie.launch or sortie.recover).route
            by = "cargo_drone" if kinds[index] is VehicleKind.CARGO_DRONE else "drone"
            served += [(parcel.request, by, index) for parcel in sortie.parcels]
        rows = [(problem.requests[r].site, self._timed.served_s[r], *rest) for r, *rest in served]
        return pandas.DataFrame(sorted(rows), columns=["site", "arrival", "served_by", "route"])

    def save_picture(self, path: str | os.PathLike[str]) -> Path:
        """Draws the plan as an SVG file, which any browser opens.

        Args:
            path: The file to write, which must end in `.svg`. An existing one is replaced.

        Returns:
            The path of the file.

        Raises:
            ScenarioError: The name does not end in `.svg`, or its folder does not exist.
        """
        from reliefsim._report.plan_picture import plan_svg

        check_picture(path := Path(path))
        path.write_text(plan_svg(self._problem, self.summary), encoding="utf-8")
        return path


def check_picture(path: Path) -> None:
    if path.suffix.lower() != ".svg":
        raise refusal(path, "must end in .svg, the picture's format")
    if not os.path.isdir(path.parent) or os.path.isdir(path):  # noqa: PTH112 (they never raise)
        raise refusal(path, "cannot be written; name a file in a folder that exists")


def _rounded(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.12g}")
