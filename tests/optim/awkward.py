"""Small cases with what breaks solvers: one-way times, missing arcs, detours and zero times."""

import json
from pathlib import Path

from optim.cases.answers import write_plan
from optim.evaluate.schedule import schedule
from optim.model.method import Budget
from optim.registry import methods
from tests.optim.answers import read_plan

CASES = {
    path.stem: json.loads(path.read_text())
    for path in sorted((Path(__file__).parents[1] / "cases").glob("*.json"))
}
UNLIMITED = Budget(effort=1e6)


def named(*prefixes):
    return [name for name in CASES if name.startswith(prefixes)]


def times(chance, nodes, longest):
    def time():
        odd = chance.random()
        return None if odd < 0.15 else 0 if odd < 0.25 else round(chance.uniform(1, longest), 2)

    return [[0 if i == j else time() for j in range(nodes)] for i in range(nodes)]


def objective_of(problem, result):
    """Of the plan as it is written out and read back."""
    timed = schedule(problem, read_plan(problem, write_plan(problem, result.plan)))
    assert timed.violations == ()
    return timed.objective


def solve(method, problem, budget=UNLIMITED):
    return methods()[method].solve(problem, budget, 1, None)


def in_other_units(case, factor, *fields):
    def scaled(value):
        return (
            [scaled(item) for item in value]
            if isinstance(value, list)
            else value and value * factor
        )

    return case | {field: scaled(case[field]) for field in fields}
