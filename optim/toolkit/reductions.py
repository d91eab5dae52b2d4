"""Takes huge numbers out of a case, in ways that lose no plan that is worth finding."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from optim.model.problem import Aircraft, Objective, Problem, Request
from optim.toolkit.legs import WIDEST_RATIO, Times, slackened

FINEST = 1e-5  # of the longest time: a smaller delay is lost in a solver's tolerances


def below_huge_arcs(problem: Problem) -> float:
    """A guess at an objective that only plans with a huge arc exceed; 0 if no arc stands apart."""
    times = _times(problem)[1:]
    gaps = np.flatnonzero(times[1:] > WIDEST_RATIO * times[:-1])
    price = problem.prices.drive if problem.objective is Objective.COST else 1.0
    return float(price * times[gaps[-1] + 1] / 32) if len(gaps) else 0.0


def _times(problem: Problem) -> Times:
    """Zero and every time of a leg or a stay, rising."""
    matrices = problem.drive_s, *(aircraft.flight_s for aircraft in problem.aircraft)
    stays = [(request.service_s, request.drop_s) for request in problem.requests]
    times = np.unique(np.concatenate([[0.0], np.ravel(matrices), np.ravel(stays)]))
    return times[times < math.inf]


def cut_down(problem: Problem, most: float) -> Problem:
    """A problem in which every plan with an objective of at most `most` is just as it was.

    An arc that no such plan can use is taken out. A time that is past every deadline is shortened
    to one that still is.
    """
    requests, prices, rules = problem.requests, problem.prices, problem.rules
    drive_limit: Any = 2 * most
    flight_limit = past = 2 * most
    if problem.objective is Objective.COST:
        flying = prices.fly + min(prices.drive, prices.wait)  # its truck drives or waits meanwhile
        drive_limit, flight_limit = (past / p if p else math.inf for p in (prices.drive, flying))
        past = math.inf
    elif problem.objective in (Objective.COVERAGE, Objective.DELAY):
        drive_limit, flight_limit = np.zeros(len(problem.drive_s)), math.inf
        for request in (request for request in requests if request.kerb is not None):
            latest = 2 * min(request.expires_s, request.due_s + most / (request.weight or 1e-300))
            drive_limit[request.kerb] = max(drive_limit[request.kerb], latest)
        past = drive_limit.max() or math.inf

    def flights(aircraft: Aircraft) -> Aircraft:
        times, endurance = aircraft.flight_s, slackened(aircraft.airframe.usable_s)
        times = np.where(times > min(flight_limit, endurance), math.inf, times)
        # Near the endurance, the exact time still decides which flights are in range.
        shortened = (past < times) & (times + past <= endurance) & (times < math.inf)
        return replace(aircraft, flight_s=np.where(shortened, past, times))

    def site(request: Request) -> Request:
        unserved = problem.objective is Objective.COVERAGE and request.weight > slackened(most)
        stay_s, drop_s = min(request.service_s, past), min(request.drop_s, past)
        return replace(
            request, weight=request.weight * (not unserved), service_s=stay_s, drop_s=drop_s
        )

    drive_s = np.where(problem.drive_s > drive_limit, math.inf, problem.drive_s)
    np.fill_diagonal(drive_s, 0.0)
    return replace(
        problem,
        drive_s=drive_s,
        requests=tuple(map(site, requests)),
        aircraft=tuple(map(flights, problem.aircraft)),
        rules=replace(
            rules, launch_s=min(rules.launch_s, past), recover_s=min(rules.recover_s, past)
        ),
    )


def compressed(problem: Problem, most: float) -> Problem | None:
    """For a model with deadlines, a relaxation with no huge times; None if none stand apart.

    Each huge time becomes one long one, and limits keep their place among its multiples. So a plan
    with an objective of at most `most` keeps it if one number stands for all that is huge.
    """
    times = _times(problem)
    if problem.objective is Objective.COVERAGE:
        delay, longest_s = 0.0, times[-1] / WIDEST_RATIO
    elif problem.objective is Objective.DELAY and times[-1] > WIDEST_RATIO * most:
        delay, longest_s = most, min(times[-1] / 64, most / FINEST)
    else:
        return None
    # Half of this outlasts both that delay and any route made of times up to this one.
    longs = 8 * len(problem.requests) * times + 4 * delay
    gaps = np.flatnonzero((times[1:] > 4 * longs[:-1]) & (longs[:-1] <= longest_s))
    gaps = gaps[longs[gaps] > 0]
    if not len(gaps):
        return None
    huge, long = times[gaps[-1] + 1], longs[gaps[-1]]

    def time(given: Any) -> Any:
        return np.where(given < math.inf, np.minimum(given, long), math.inf)[()]

    def limit(given: float) -> float:
        if given > 4 * len(problem.requests) * huge:
            return math.inf
        whole, rest = divmod(given, huge)
        return float(whole * long + (min(rest, long / 2) if rest < huge - long else long))

    def site(request: Request) -> Request:
        stay_s, drop_s = time(request.service_s), time(request.drop_s)
        due_s, expires_s = limit(request.due_s), limit(slackened(request.expires_s))
        return replace(request, due_s=due_s, expires_s=expires_s, service_s=stay_s, drop_s=drop_s)

    def flights(aircraft: Aircraft) -> Aircraft:
        frame = replace(aircraft.airframe, endurance_s=limit(slackened(aircraft.airframe.usable_s)))
        return replace(aircraft, airframe=frame, flight_s=time(aircraft.flight_s))

    return replace(
        problem,
        drive_s=time(problem.drive_s),
        requests=tuple(map(site, problem.requests)),
        aircraft=tuple(map(flights, problem.aircraft)),
    )
