"""Planning with every drone grounded."""

from dataclasses import replace

from optim.model.problem import Problem, Request


def by_road(request: Request) -> Request:
    return replace(request, site=None, launch_points=())


def grounded(problem: Problem) -> Problem:
    return replace(problem, requests=tuple(map(by_road, problem.requests)))
