"""Building and solving a mixed-integer linear program on OR-Tools, within a budget."""

import ctypes
import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import timedelta
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import ortools
from ortools.math_opt.python import mathopt
from ortools.util.python.solve_interrupter import SolveInterrupter

from optim.model.plan import Plan
from optim.toolkit.incumbent import Incumbent, OutOfBudget
from optim.toolkit.waiting import finished

Variable: TypeAlias = mathopt.Variable
Linear = Any  # a number, a variable or a sum of them
Arc = tuple[int, int]
Chosen = Callable[[Variable], bool]
Values = Mapping[Variable, float]

BUILDING_SHARE = 0.5  # of a time limit; a model that takes longer is too large to solve as well
_SCIP_SEPARATORS = ("aggregation", "clique", "gomory", "impliedbounds", "mcf", "mixing", "zerohalf")
_PROVED_EMPTY = (
    mathopt.TerminationReason.INFEASIBLE,
    mathopt.TerminationReason.INFEASIBLE_OR_UNBOUNDED,
)


def total(terms: Iterable[Linear]) -> Linear:
    return mathopt.fast_sum(terms)


def totals(terms: Iterable[tuple[Any, Linear]]) -> dict[Any, Linear]:
    """The sum of each key's terms; an empty sum for any other key."""
    grouped = defaultdict(list)
    for key, term in terms:
        grouped[key].append(term)
    return defaultdict(lambda: total([]), {key: total(group) for key, group in grouped.items()})


def sums_by(side: int, arcs: Mapping[Arc, Linear]) -> Mapping[int, Linear]:
    """What leaves each place for side 0, and what enters it for side 1."""
    return totals((arc[side], term) for arc, term in arcs.items())


class Limit(NamedTuple):
    seconds: float = math.inf
    nodes: float = math.inf


class Separation(NamedTuple):
    """Constraints that are added only when a solution breaks them."""

    watched: Sequence[Variable]
    broken: Callable[[Values, bool], Sequence[Linear]]  # is told whether the solution is whole
    nodes: int  # how many are also searched for cuts


class Milp:
    """Looks only for plans that beat the incumbent, so an infeasible model proves that one."""

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent, self._model = incumbent, mathopt.Model()
        self.separation: Separation | None = None
        self._started = time.perf_counter()
        self._build_until = self._started + BUILDING_SHARE * incumbent.seconds_left

    def _check_the_time(self) -> None:
        if time.perf_counter() > self._build_until:
            raise OutOfBudget

    def binary(self) -> Variable:
        self._check_the_time()
        return self._model.add_binary_variable()

    def continuous(self, high: float, low: float = 0.0) -> Variable:
        self._check_the_time()
        return self._model.add_variable(lb=low, ub=max(low, high))

    def require(self, constraint: Any) -> None:
        self._check_the_time()
        self._model.add_linear_constraint(constraint)

    def solve(self, objective: Linear, read_plan: Callable[[Chosen], Plan | None]) -> None:
        """Hands its plans and its bound to the incumbent, whose work counts nodes."""
        incumbent, sign = self._incumbent, self._incumbent.sign
        bound = self.minimise(
            sign * objective,
            lambda chosen: incumbent.offer(read_plan(chosen)),
            cutoff=sign * incumbent.cutoff,
            limit=Limit(nodes=incumbent.work_left),
            heuristics=incumbent.plan is None,
        )
        incumbent.tighten(sign * bound)

    def minimise(
        self,
        objective: Linear,
        take: Callable[[Chosen], bool | None],
        *,
        cutoff: float,
        limit: Limit,
        heuristics: bool,
    ) -> float:
        """Shows `take` ever better solutions below the cutoff, and stops if it says so.

        Returns a bound, which is at most the cutoff.
        """
        self._model.minimize(objective)
        if cutoff < math.inf:
            self._model.add_linear_constraint(objective <= cutoff)

        def on_event(data: mathopt.CallbackData) -> mathopt.CallbackResult:
            answer, values = self._separate(data), data.solution
            if (
                values
                and data.event is mathopt.Event.MIP_SOLUTION
                and not answer.generated_constraints
            ):
                answer.terminate = bool(take(lambda variable: values[variable] > 0.5))
            return answer

        result = self._run(on_event, self._parameters(limit, heuristics))
        if result.has_primal_feasible_solution():
            best = result.variable_values()
            take(lambda variable: best[variable] > 0.5)
        empty = result.termination.reason in _PROVED_EMPTY
        return min(math.inf if empty else result.termination.objective_bounds.dual_bound, cutoff)

    def _separate(self, data: mathopt.CallbackData) -> mathopt.CallbackResult:
        answer, whole = mathopt.CallbackResult(), data.event is mathopt.Event.MIP_SOLUTION
        separation = self.separation
        if (
            separation
            and data.solution
            and (whole or data.mip_stats.explored_nodes <= separation.nodes)
        ):
            for constraint in separation.broken(data.solution, whole):
                answer.add_generated_constraint(constraint, is_lazy=whole)
        return answer

    def _events(self) -> mathopt.CallbackRegistration:
        if self.separation is None:
            return mathopt.CallbackRegistration(events={mathopt.Event.MIP_SOLUTION})
        return mathopt.CallbackRegistration(
            events={mathopt.Event.MIP_SOLUTION, mathopt.Event.MIP_NODE},
            mip_node_filter=mathopt.VariableFilter(filtered_items=self.separation.watched),
            add_cuts=True,
            add_lazy_constraints=True,
        )

    def _run(self, on_event: Any, parameters: mathopt.SolveParameters) -> mathopt.SolveResult:
        _silence_scip()
        interrupter = SolveInterrupter()
        # In a thread of its own, so that Ctrl-C still reaches this one.
        with ThreadPoolExecutor(1) as pool:
            try:
                solving = pool.submit(
                    mathopt.solve,
                    self._model,
                    mathopt.SolverType.GSCIP,
                    params=parameters,
                    callback_reg=self._events(),
                    cb=on_event,
                    interrupter=interrupter,
                )
                return finished(solving).result()
            finally:
                interrupter.interrupt()

    def _parameters(self, limit: Limit, heuristics: bool) -> mathopt.SolveParameters:
        """These models have weak relaxations, so quick nodes beat cuts and strong branching."""
        off = mathopt.Emphasis.OFF
        parameters = mathopt.SolveParameters(
            relative_gap_tolerance=0,
            absolute_gap_tolerance=0,
            cuts=None if self.separation else off,  # or SCIP would not ask for ours either
            heuristics=None if heuristics else off,
        )
        parameters.gscip.int_params["branching/pscost/priority"] = 100_000
        parameters.gscip.int_params["presolving/maxrestarts"] = 0
        for name in _SCIP_SEPARATORS if self.separation else ():
            parameters.gscip.int_params[f"separating/{name}/freq"] = -1
        # Loading and freeing the model are not on the solver's clock.
        handling_s = (time.perf_counter() - self._started) / 2
        if (seconds := min(limit.seconds, self._incumbent.seconds_left - handling_s)) < math.inf:
            parameters.time_limit = timedelta(seconds=max(0, seconds))
        if limit.nodes < math.inf:
            parameters.node_limit = max(1, round(limit.nodes))
        return parameters


@cache
def _silence_scip() -> None:
    """With a callback, OR-Tools 9.15 makes SCIP print a harmless error on every solve.

    Real errors still reach us as exceptions.
    """
    for library in Path(ortools.__file__).with_name(".libs").glob("*scip*"):
        with suppress(OSError, AttributeError):
            ctypes.CDLL(str(library)).SCIPmessageSetErrorPrinting(None, None)
