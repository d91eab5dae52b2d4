"""The MILP on the ordered graph (section 5.1), with the variable fixing of section 5.2."""

from collections.abc import Collection, Sequence
from itertools import combinations, pairwise

import numpy as np

from optim.papers.tdtlp.formulation import Network, TandemModel
from optim.papers.tdtlp.instance import Instance
from optim.toolkit.incumbent import rough_gap
from optim.toolkit.legs import shortest_times
from optim.toolkit.milp import Arc, Chosen, Limit, Milp, total
from optim.toolkit.tandems import Tour

FIXING_RULES = (1, 2, 3, 4)


def best_in_order(
    instance: Instance,
    order: Sequence[int],
    start: Tour | None,
    limit: Limit,
    rules: Collection[int] = FIXING_RULES,
) -> tuple[Tour | None, bool]:
    """The best tour that goes only forwards in this order, and whether that is proved."""
    milp, best = Milp(instance.incumbent), start
    network = Network.of(instance, list(combinations(order, 2)))
    if 4 in rules:
        network = network._replace(road=_without_long_skips(instance, order, network.road))
    rank = {place: position for position, place in enumerate(order, 1)}
    numbers = range(1, (len(order) - 1) // 2 + 1)
    sorties = [_for_sortie(network, rank, number, rules) for number in numbers]
    model = TandemModel(instance, milp, order, network, sorties)
    _add_sortie_order(milp, model, order)

    def cutoff() -> float:
        duration = np.inf if best is None else instance.duration(best)
        return duration if best is None else duration - rough_gap(duration)

    def take(chosen: Chosen) -> None:
        nonlocal best
        if (tour := model.tour(chosen)) and instance.duration(tour) < cutoff():
            best = tour

    bound = milp.minimise(model.duration, take, cutoff=cutoff(), limit=limit, heuristics=not start)
    return best, bound >= cutoff()


def _for_sortie(
    network: Network, rank: dict[int, int], number: int, rules: Collection[int]
) -> Network:
    """Rules 1 to 3: each earlier sortie has used up two places.

    As printed, rule 3 also bars the truck from the place just after the earliest launch.
    """
    used_up = 2 * (number - 1)
    return Network(
        [arc for arc in network.road if 3 not in rules or rank[arc[0]] > used_up],
        [arc for arc in network.out if 1 not in rules or rank[arc[0]] > used_up],
        [arc for arc in network.hop if 1 not in rules or rank[arc[0]] > used_up + 1],
        [arc for arc in network.back if 2 not in rules or rank[arc[1]] > used_up + 2],
    )


def _without_long_skips(
    instance: Instance, order: Sequence[int], road: Collection[Arc]
) -> list[Arc]:
    """Rule 4: one flight must serve all the sites that a leg skips."""
    hop = instance.hop[np.ix_(order, order)]
    if (shortest_times(hop) < hop - 1e-6)[~np.eye(len(hop), dtype=bool)].any():
        return list(road)

    def flight(first: int, last: int) -> float:
        skipped = order[order.index(first) + 1 : order.index(last)]
        sites = (site for site in skipped if site not in instance.optional)
        return sum(instance.hop[leg] for leg in pairwise(sites))

    return [arc for arc in road if flight(*arc) <= max(0.0, instance.reach)]


def _add_sortie_order(milp: Milp, model: TandemModel, order: Sequence[int]) -> None:
    """(5.11) to (5.13), summed over the places so far, which makes them stronger."""
    for number, sortie in enumerate(model.sorties):
        launches = [milp.binary() for _ in order]
        milp.require(total(launches) <= 1)
        for position, place in enumerate(order):
            milp.require(launches[position] == sortie.launch[place])
            landed = total(sortie.rendezvous[earlier] for earlier in order[: position + 1])
            milp.require(landed <= total(launches[: max(0, position - 1)]))
            if number:
                before = model.sorties[number - 1].rendezvous
                freed = total(before[earlier] for earlier in order[: position + 1])
                milp.require(total(launches[: position + 1]) <= freed)
