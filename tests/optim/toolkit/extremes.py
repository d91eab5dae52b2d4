"""Small cases with huge and tiny numbers, and their optima by enumeration."""

from functools import cache
from itertools import count
from random import Random

from optim.cases.formats import read_case
from tests.optim.awkward import in_other_units
from tests.optim.papers import test_dtdc, test_etspmd, test_ivrpd, test_tdtlp, test_vrpd

MATRICES = ("truck_time", "drone_time")
TIMES = (*MATRICES, "endurance", "cargo_endurance", "deadline", "due", "service")
TIMES += ("launch_time", "recover_time")
LOADS = ("demand", "truck_capacity", "drone_capacity", "plain_capacity", "cargo_capacity")
LOADS += ("drone_mass",)


def small_dtdc_case(seed):
    """Of at most four sites with two trucks, or five with one, which enumerate quickly."""
    cases = map(test_dtdc.awkward_case, count(100 * seed))
    return next(case for case in cases if len(case["due"]) + case["trucks"] <= 7)


MODELS = {
    "etspmd": (test_etspmd.awkward_case, test_etspmd.enumerated),
    "ivrpd": (test_ivrpd.awkward_case, lambda case: test_ivrpd.enumerated(read_case(case))),
    "vrpd": (lambda seed: test_vrpd.awkward_case(seed, (2, 5)), test_vrpd.enumerated),
    "dtdc": (small_dtdc_case, test_dtdc.least_delay),
    "tdtlp": (test_tdtlp.awkward_case, test_tdtlp.enumerated),
}


def huge_arcs(case, rng, huge):
    """At the higher shares, the optimum must use some."""
    share, spread = rng.choice([0, 0.3, 0.5, 0.7]), rng.choice([0, 0, 1])

    def time(given):
        return (
            huge * (1 + spread * rng.random()) if given is None or rng.random() < share else given
        )

    names = rng.choice([MATRICES, MATRICES, MATRICES[:1], MATRICES[1:]])
    case = case | {name: [[time(t) for t in row] for row in case[name]] for name in names}
    case["truck_time"][0][0] = 0  # the enumerations would charge a truck for staying at home
    return case


def huge_field(case, rng, huge):
    """A price, a limit, a handling time, or the entries of some sites.

    The factor keeps sums of huge numbers from landing within the tolerance of a huge limit.
    """
    fields = [name for name in (*TIMES[2:], *LOADS, "weight", "cost") if name in case]
    name, huge = rng.choice(fields + ["cost"] * 4 * ("cost" in case)), huge * rng.uniform(1.1, 9)
    if name == "cost":
        return case | {name: case[name] | {rng.choice(sorted(case[name])): huge}}
    if isinstance(case[name], list):
        return case | {name: [huge if rng.random() < 0.4 else each for each in case[name]]}
    return case | {name: huge}


def other_units(case, rng, huge):
    factor, names = rng.choice([1e-12, 1e-6, 1e-6, 1e7]), rng.choice([TIMES, TIMES, LOADS])
    names = ("weight",) if "weight" in case and names is LOADS else names
    return in_other_units(case, factor, *(name for name in names if name in case))


def nothing_to_pay(case, rng, huge):
    """Most arcs take no time, so the optimum is often zero."""
    rows = {name: case[name] for name in MATRICES}
    return case | {
        name: [[0 if rng.random() < 0.6 else t for t in row] for row in matrix]
        for name, matrix in rows.items()
    }


def no_limits(case, rng, huge):
    """Huge numbers also stand for no deadline and no range, again clear of the tolerance."""
    huge *= rng.choice([0.5, 1.5, 1000])
    dates = [name for name in ("due", "deadline") if name in case]
    limits = {name: [rng.choice([at, huge]) for at in case[name]] for name in dates}
    return case | limits | {"endurance": rng.choice([case["endurance"], huge])}


CHANGES = [
    (huge_arcs,),
    (huge_field,),
    (other_units,),
    (huge_arcs, huge_field),
    (huge_arcs, other_units),
    (huge_field, huge_field, other_units),
    (nothing_to_pay, huge_arcs),
    (huge_arcs, huge_field, huge_field),
    (huge_arcs, no_limits),
]


@cache
def extreme_case(model, seed):
    make, enumerated = MODELS[model]
    rng, case = Random(f"{model} {seed}"), make(seed)
    huge = rng.choice([1e4, 1e6, 1e7, 1e9, 1e9, 1e12, 1e15, 1e30])
    for change in CHANGES[seed % len(CHANGES)]:
        case = change(case, rng, huge)
    return case, enumerated(case)
