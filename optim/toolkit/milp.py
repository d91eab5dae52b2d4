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
from optim.toolkit.incumbent import Incumbent, OutOfBudget, SolverFailed, unit_near
from optim.toolkit.waiting import finished

Variable: TypeAlias = mathopt.Variable
Linear = Any  # a number, a variable or a sum of them
Arc = tuple[int, int]
Chosen = Callable[[Variable], bool]
Values = Mapping[Variable, float]

BUILDING_SHARE = 0.5  # of a time limit; a model that takes longer is too large to solve as well
# SCIP holds a row to a millionth, so it could not tell a proof's cutoff from the incumbent's value.
ROW_SLACK = 1e-5
_SCIP_SEPARATORS = ("aggregation", "clique", "gomory", "impliedbounds", "mcf", "mixing", "zerohalf")
_Reason = mathopt.TerminationReason
_PROVED_EMPTY = (_Reason.INFEASIBLE, _Reason.INFEASIBLE_OR_UNBOUNDED)
_FAILED = (_Reason.UNBOUNDED, _Reason.IMPRECISE, _Reason.NUMERICAL_ERROR, _Reason.OTHER_ERROR)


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
        self._binaries: list[Variable] = []
        self._started = time.perf_counter()
        self._build_until = self._started + BUILDING_SHARE * incumbent.seconds_left

    def _check_the_time(self) -> None:
        if time.perf_counter() > self._build_until:
            raise OutOfBudget

    def binary(self) -> Variable:
        self._check_the_time()
        self._binaries.append(self._model.add_binary_variable())
        return self._binaries[-1]

    def continuous(self, high: float, low: float = 0.0) -> Variable:
        self._check_the_time()
        return self._model.add_variable(lb=low, ub=max(low, high))

    def require(self, constraint: Any) -> None:
        self._check_the_time()
        self._model.add_linear_constraint(constraint)

    def require_within(self, amount: Linear, limit: float, is_used: Linear) -> None:
        """A limit that is tiny or huge is scaled, so that the solver's tolerance suits it."""
        unit = 1.0 if 0.1 < limit < 1e6 else unit_near(limit)
        self.require(amount / unit <= limit / unit * is_used)

    def solve(self, objective: Linear, read_plan: Callable[[Chosen], Plan | None] | None) -> None:
        """Hands its bound to the incumbent, whose work counts nodes. A relaxation has no plans."""
        incumbent, sign = self._incumbent, self._incumbent.sign
        bound = self.minimise(
            sign * objective,
            lambda chosen: incumbent.offer(read_plan and read_plan(chosen)),
            cutoff=sign * incumbent.cutoff,
            limit=Limit(nodes=incumbent.work_left),
            heuristics=incumbent.plan is None,
            exhaustive=read_plan is not None,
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
        exhaustive: bool = False,
    ) -> float:
        """Shows `take` ever better solutions below the cutoff, and stops if it says so.

        Returns a bound, which is at most the cutoff. The solver's tolerances can make a solution
        look better than its plan is. With `exhaustive`, for a `take` that offers every plan to
        the incumbent, such a solution is then forbidden and the model is solved again.
        """
        incumbent, bound, started = self._incumbent, -math.inf, time.perf_counter()
        exhaustive &= incumbent.is_strict
        self._model.minimize(objective)
        self._handling_s = (started - self._started) / 2  # loading and freeing, off its clock
        while True:
            if cutoff < math.inf:
                slack = exhaustive * ROW_SLACK * max(1.0, abs(cutoff))
                self._model.add_linear_constraint(objective <= cutoff + slack)
            result = self._run(take, self._parameters(limit, heuristics))
            if result.termination.reason in _PROVED_EMPTY:
                return cutoff
            if result.has_primal_feasible_solution():
                best = result.variable_values()
                take(lambda variable: best[variable] > 0.5)  # noqa: B023
            proved = result.termination.objective_bounds.dual_bound - incumbent.margin
            bound = min(max(bound, proved), cutoff)
            cutoff = min(cutoff, incumbent.sign * incumbent.cutoff)
            ended, now = result.termination.reason is _Reason.OPTIMAL, time.perf_counter()
            nodes = limit.nodes - max(1, result.solve_stats.node_count)
            limit, started = Limit(limit.seconds - (now - started), nodes), now
            if not (exhaustive and ended and bound < cutoff and nodes > 0):
                return bound
            changes = (1 - binary if best[binary] > 0.5 else binary for binary in self._binaries)
            self._model.add_linear_constraint(total(changes) >= 1)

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

    def _run(
        self, take: Callable[[Chosen], bool | None], parameters: mathopt.SolveParameters
    ) -> mathopt.SolveResult:
        _silence_scip()
        interrupter, raised = SolveInterrupter(), list[Exception]()

        def on_event(data: mathopt.CallbackData) -> mathopt.CallbackResult:
            answer, values = self._separate(data), data.solution
            whole = data.event is mathopt.Event.MIP_SOLUTION
            try:
                if values and whole and not answer.generated_constraints:
                    answer.terminate = bool(take(lambda variable: values[variable] > 0.5))
            except Exception as error:  # it must not unwind through the solver
                raised.append(error)
                answer.terminate = True
            return answer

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
                failure = finished(solving).exception()
            finally:
                interrupter.interrupt()
        if raised:
            raise raised[0]
        if failure or solving.result().termination.reason in _FAILED:
            raise SolverFailed("SCIP could not solve the integer program") from failure
        return solving.result()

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
        seconds = min(limit.seconds, self._incumbent.seconds_left - self._handling_s)
        if seconds < math.inf:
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
