"""The restricted master linear program of column generation."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from ortools.linear_solver import pywraplp


class Relaxation(NamedTuple):
    value: float
    duals: NDArray[np.float64]  # by row
    shares: dict[int, float]  # the columns in use


class Master:
    """Columns are numbered as they are added. Each solve starts from the last one's basis."""

    def __init__(self, rows: Sequence[tuple[float, float]], *, maximise: bool) -> None:
        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._solver.SetSolverSpecificParametersAsString(
            "use_preprocessing: false, use_dual_simplex: false"
        )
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

    def allow(self, column: int, allowed: bool) -> None:
        self._columns[column].SetUb(math.inf if allowed else 0)

    def bound_row(self, row: int, low: float, high: float) -> None:
        self._rows[row].SetBounds(low, high)

    def solve(self) -> Relaxation:
        """The caller keeps the program feasible, with artificial columns if need be."""
        if (status := self._solver.Solve()) != pywraplp.Solver.OPTIMAL:
            raise ArithmeticError(f"the master program ended with status {status}")
        shares = (column.solution_value() for column in self._columns)
        return Relaxation(
            self._solver.Objective().Value(),
            np.array([row.dual_value() for row in self._rows]),
            {index: share for index, share in enumerate(shares) if share > 1e-9},
        )
