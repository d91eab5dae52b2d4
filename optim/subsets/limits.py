"""What `exact` can prove, and how long that takes. Asking compiles nothing."""

from collections import Counter

from optim.problem import Problem

MOST_SITES = 19  # its tables then take 1.2 GB, and each further site doubles that
# Upper estimates of the seconds for a step of each pass, measured as docs/exact.md says.
TABLE_S, CHAIN_S, PAIRING_S, SHARING_S = 2e-9, 1e-9, 2e-9, 2e-9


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


def proof_seconds(problem: Problem) -> float:
    return 0.0
