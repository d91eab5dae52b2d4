"""A case's plan as a picture."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from optim.model.problem import Matrix, Problem
from optim.toolkit.legs import shortest_times
from reliefsim._report.pages import templates
from reliefsim._text.wording import verdict

WIDTH, HEIGHT, MARGIN, NODE_RADIUS = 900, 620, 40, 12
TRUCK_COLOURS = ("#1166b3", "#c22f4f", "#0e8fa3", "#5f6b12", "#2b2f87", "#c2459f")


def plan_svg(problem: Problem, answer: Mapping[str, Any]) -> str:
    xy, routes = _layout(problem), answer["routes"]
    paths = [
        (_style(route["vehicle"], index), route["stops"]) for index, route in enumerate(routes)
    ]
    for sortie in answer["sorties"]:
        start, end = (routes[r]["stops"][stop] for r, stop in (sortie["launch"], sortie["recover"]))
        paths.append(("drone", [start, *sortie["visits"], end]))
    sites = {request.site for request in problem.requests}
    styles = dict.fromkeys(sites, "unserved")
    for kind, nodes in reversed(paths):  # routes last, since a sortie's ends are theirs
        styles |= dict.fromkeys(nodes, kind)
    legs = [
        {"style": kind, "path": _arrow(xy[a], xy[b], curved=kind.endswith("drone"))}
        for kind, nodes in paths
        for a, b in pairwise(nodes)
        if np.hypot(*(xy[a] - xy[b])) > 2 * NODE_RADIUS
    ]
    nodes = [
        {"x": round(x), "y": round(y), "style": styles[node] if node in sites else "depot"}
        for node, (x, y) in enumerate(xy)
    ]
    title = f"{problem.rules.model} by {answer['method']}: {verdict(answer)}"
    picture = templates().get_template("plan.svg")
    return picture.render(title=title, nodes=nodes, legs=legs, truck_colours=TRUCK_COLOURS)


def _style(vehicle: str, index: int) -> str:
    return f"truck{index % len(TRUCK_COLOURS)}" if vehicle == "truck" else vehicle


def _layout(problem: Problem) -> Matrix:
    """A case has no coordinates, so places come from its times, by classical scaling."""
    apart = problem.aircraft[0].flight_s
    apart = apart if np.isfinite(apart).any(axis=1).all() and apart.max() else problem.drive_s
    apart = shortest_times(np.minimum(apart, apart.T))
    squared = np.minimum(apart, apart[np.isfinite(apart)].max() or 1.0) ** 2
    centred = squared - squared.mean(axis=0) - squared.mean(axis=1)[:, None] + squared.mean()
    sizes, axes = np.linalg.eigh(-centred / 2)
    xy = np.zeros((len(apart), 2))
    xy[:, : len(apart)] = (axes * np.sqrt(np.maximum(sizes, 0)))[:, :-3:-1]
    xy -= (xy.min(axis=0) + xy.max(axis=0)) / 2
    room = np.array([WIDTH, HEIGHT]) / 2
    return room + xy * ((room - MARGIN) / np.maximum(xy.max(axis=0), 1e-9)).min()


def _arrow(start: Matrix, end: Matrix, *, curved: bool) -> str:
    """Flights bow to one side, so that the ways out and back do not overlap."""
    step = end - start
    bend = (start + end) / 2 + curved * 0.12 * np.array([-step[1], step[0]])
    tip = end - NODE_RADIUS * (end - bend) / np.hypot(*(end - bend))
    return "M{:.0f} {:.0f}Q{:.0f} {:.0f} {:.0f} {:.0f}".format(*start, *bend, *tip)
