"""What `exact` can prove, and how long that takes. Asking loads no kernel."""

from collections import Counter
from random import Random

from optim.model.problem import Aircraft, Problem

MOST_SITES = 19  # it then takes 1.3 GB, and each further site doubles that
AHEAD_OF_PRICING = 16  # sites, beyond which branch-price-and-cut proves a `vrpd` case sooner
# Seconds for a step of each pass, fitted to `benchmarks/exact.py --parts sizes`.
TABLE_S, CHAIN_S, PAIRING_S = 1e-7, 2e-8, 6e-9
SAMPLES = 200


def obstacle(problem: Problem) -> str:
    """Why it cannot take a case; empty if it can."""
    if (sites := len(problem.requests)) > MOST_SITES:
        return f"takes at most {MOST_SITES} sites, and this case has {sites}"
    if (most := max(Counter(d.vehicle for d in problem.drones).values(), default=0)) > 1:
        return f"takes at most one drone a truck, and this case has {most}"
    if problem.prices.wait > problem.prices.drive:
        # A truck would then take the long way round to save waiting.
        return "cannot prove a case in which waiting costs more than driving"
    return ""


def is_quickest(problem: Problem, within_s: float) -> bool:
    if problem.rules.model == "vrpd" and len(problem.requests) > AHEAD_OF_PRICING:
        return False
    return expected_seconds(problem) < within_s


def expected_seconds(problem: Problem) -> float:
    """From the case alone, so that the same command always uses the same method."""
    sites, drone = len(problem.requests), problem.aircraft[0]
    seconds = TABLE_S * (sites + 1) ** 2 * 2**sites + CHAIN_S * 3**sites
    if drone.max_visits != 1:
        seconds += PAIRING_S * sites**2 * 3 ** (sites - 2) * _share_in_reach(drone)
    return seconds


def _share_in_reach(drone: Aircraft) -> float:
    """Of the ways to give each site to the drone, to the truck or to another stage."""
    rng, times, reached = Random(0), drone.flight_s.tolist(), 0
    nodes = range(len(times))
    for _ in range(SAMPLES):
        waiting = [node for node in nodes[1:] if rng.random() < 1 / 3]
        at, flown, few = rng.choice(nodes), 0.0, len(waiting) <= (drone.max_visits or len(times))
        while waiting:
            nearest = min(waiting, key=times[at].__getitem__)
            at, flown = nearest, flown + times[at][nearest]
            waiting.remove(at)
        reached += few and flown <= drone.airframe.usable_s
    return reached / SAMPLES
