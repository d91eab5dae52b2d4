"""The method `tdtlp-bc`: the branch-and-cut algorithm of section 4."""

from collections import Counter
from itertools import product

from optim.model.method import Budget, Result
from optim.model.plan import Plan
from optim.model.problem import Problem
from optim.papers.tdtlp.formulation import Network, TandemModel
from optim.papers.tdtlp.instance import Instance
from optim.papers.tdtlp.paths import Path
from optim.papers.tdtlp.splitting import Splitter, ordering_times
from optim.toolkit.legs import shortest_times
from optim.toolkit.milp import Chosen, Linear, Milp, Separation, Values, totals
from optim.toolkit.proofs import proving
from optim.toolkit.tours import improved

NODES = 30
START_SHARE, START_TRIES = 0.3, 40  # of a time limit; for each pair of places
CUT_NODES = 15  # as many as the tree's first three depths below the root hold
MOST_SITES = 45  # the model grows with the cube of this


@proving
def solve(problem: Problem, budget: Budget, seed: int, warm_start: Plan | None) -> Result:
    instance = Instance(problem, budget, NODES)
    incumbent, places = instance.incumbent, instance.end + 1
    leave_s = (1 - START_SHARE) * (budget.seconds or 0.0)
    order = improved(
        ordering_times(instance), range(places), lambda: incumbent.seconds_left > leave_s
    )
    tries = round(START_TRIES * places**2 * (1 if budget.seconds else min(1, budget.effort / 8)))
    too_large, splitter = len(instance.sites) > MOST_SITES, Splitter(instance)
    instance.offer(splitter.search(order, tries, seed, 0.0 if too_large else leave_s))
    incumbent.tighten(0.0)
    if too_large:
        note = f"Its model takes at most {MOST_SITES} sites, so only its starting heuristic ran."
        return incumbent.result(note)
    counts = Counter[str]()
    return incumbent.finish(lambda: branch_and_cut(instance, counts), counts)


def branch_and_cut(instance: Instance, counts: Counter[str]) -> None:
    milp, places = Milp(instance.incumbent), range(instance.end + 1)
    network = Network.of(instance, list(product(places, places)))
    sorties = [arcs for launch in places if (arcs := _from(instance, network, launch)).out]
    model = TandemModel(instance, milp, places, network, sorties)
    drone = totals(use for kind in (model.carried, *model.flown) for use in kind.items())
    drone_arcs = {arc: milp.continuous(1) for arc in drone}
    for arc, uses in drone.items():  # (3.4) and (3.5) follow from the paths of truck and sorties
        milp.require(drone_arcs[arc] == uses)
    paths = {"truck": Path(model.road, len(places)), "drone": Path(drone_arcs, len(places))}

    def separate(values: Values, whole: bool) -> list[Linear]:
        found = []
        for name, path in paths.items():
            broken = list(path.subtours(values) if whole else path.cuts(values))
            counts[f"{name}_{'subtours' if whole else 'cuts'}"] += len(broken)
            found += broken
        return found

    def plan(chosen: Chosen) -> Plan | None:
        return None if (tour := model.tour(chosen)) is None else instance.plan(tour)

    watched = [*model.road.values(), *drone_arcs.values()]
    milp.separation = Separation(watched, separate, CUT_NODES)
    milp.solve(instance.start + model.duration, plan)


def _from(instance: Instance, network: Network, launch: int) -> Network:
    """The arcs that a sortie from this stop could use.

    The paper numbers its sorties. Naming each by its launch leaves no two that are alike.
    """
    reach, out = instance.reach, instance.out[launch]
    there = (out[:, None] + shortest_times(instance.hop)).min(axis=0)
    home = (shortest_times(instance.hop) + instance.back.min(axis=1)).min(axis=1)
    driven, longest = shortest_times(instance.move)[launch], reach if instance.hover else 1e300
    road = [(i, j) for i, j in network.road if driven[i] + instance.move[i, j] <= longest]
    hop = [(i, j) for i, j in network.hop if there[i] + instance.hop[i, j] + home[j] <= reach]
    back = [(i, j) for i, j in network.back if there[i] + instance.back[i, j] <= reach]
    return Network(
        [(i, j) for i, j in road if j != launch],
        [(i, j) for i, j in network.out if i == launch and out[j] + home[j] <= reach],
        [arc for arc in hop if launch not in arc and instance.most_visits > 1],
        [arc for arc in back if launch not in arc],
    )
