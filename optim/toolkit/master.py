"""The restricted master linear program of column generation."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from ortools.linear_solver import pywraplp

from optim.toolkit.incumbent import SolverFailed

_WARM = "use_preprocessing: false, use_dual_simplex: false"
_AFRESH = "use_preprocessing: true, use_dual_simplex: true, change_status_to_imprecise: false"


class Relaxation(NamedTuple):
    value: float
    duals: NDArray[np.float64]  # by row
    shares: dict[int, float]  # the columns in use


class Master:
    """Columns are numbered as they are added. Each solve starts from the last one's basis."""

    def __init__(self, rows: Sequence[tuple[float, float]], *, maximise: bool) -> None:
        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._solver.SetSolverSpecificParametersAsString(_WARM)
        self._rows = [self._solver.Constraint(low, high) for low, high in rows]
        self._columns: list[pywraplp.Variable] = []
        self._solver.Objective().SetOptimizationDirection(maximise)

    def add_column(self, value: float, entries: Mapping[int, float]) -> int:
        column = self._solver.NumVar(0, math.inf, "")
        self._solver.Objective().SetCoefficient(column, value)
        for row, entry in entries.items():
            self._rows[row].SetCoefficient(column, entry)
        self._columns.append(column)
        return len(self._columns) - 1

    def add_row(self, low: float, high: float, entries: Mapping[int, float]) -> int:
        self._rows.append(row := self._solver.Constraint(low, high))
        for column, entry in entries.items():
            row.SetCoefficient(self._columns[column], entry)
        return len(self._rows) - 1

    def reprice(self, column: int, value: float) -> None:
        self._solver.Objective().SetCoefficient(self._columns[column], value)

    def allow(self, column: int, allowed: bool) -> None:
        self._columns[column].SetUb(math.inf if allowed else 0)

    def bound_row(self, row: int, low: float, high: float) -> None:
        self._rows[row].SetBounds(low, high)

    def solve(self) -> Relaxation:
        """The caller keeps the program feasible, with artificial columns if need be."""
        if (status := self._solver.Solve()) != pywraplp.Solver.OPTIMAL:
            status = self._solve_afresh()
        if status != pywraplp.Solver.OPTIMAL:
            raise SolverFailed(f"the master program ended with status {status}")
        shares = (column.solution_value() for column in self._columns)
        return Relaxation(
            self._solver.Objective().Value(),
            np.array([row.dual_value() for row in self._rows]),
            {index: share for index, share in enumerate(shares) if share > 1e-9},
        )

    def _solve_afresh(self) -> int:
        """A warm start now and then ends in a basis that is nearly singular."""
        parameters = pywraplp.MPSolverParameters()
        parameters.SetIntegerParam(parameters.INCREMENTALITY, parameters.INCREMENTALITY_OFF)
        self._solver.SetSolverSpecificParametersAsString(_AFRESH)
        try:
            return self._solver.Solve(parameters)
        finally:
            self._solver.SetSolverSpecificParametersAsString(_WARM)


class Box:
    """Artificial columns that keep a least-cost master feasible, and its duals near a centre."""

    def __init__(self, master: Master, centre: Mapping[int, float], width: float) -> None:
        """`centre` is by row."""
        self._master, self._centre, self._width = master, dict[int, float](), width
        self._columns: dict[int, tuple[int, int, float]] = {}  # its row, entry and looseness
        for row, dual in centre.items():
            self.hold(row, dual)

    def hold(self, row: int, dual: float, looseness: float = 1.0) -> None:
        self._centre[row] = dual
        for sign in (1, -1):
            column = self._master.add_column(sign * dual + looseness * self._width, {row: sign})
            self._columns[column] = row, sign, looseness

    def move(self, centre: Mapping[int, float], widening: float = 1.0) -> None:
        self._centre |= centre
        self._width *= widening
        for column, (row, sign, looseness) in self._columns.items():
            self._master.reprice(column, sign * self._centre[row] + looseness * self._width)

    def binds(self, relaxation: Relaxation) -> bool:
        return not self._columns.keys().isdisjoint(relaxation.shares)
