"""The rounding heuristic of section 5.8. The paper gives its idea; the details are ours."""

from collections.abc import Sequence

import numpy as np

from optim.papers.vrpd.branching import Mix, as_set, members
from optim.papers.vrpd.instance import Instance
from optim.papers.vrpd.pricing import Group


def assign_sites(
    instance: Instance, groups: Sequence[Group], mix: Mix
) -> list[tuple[Group, int]] | None:
    """The trucks to use and their sites; None if some site fits no truck.

    The routes with the largest shares each claim a truck. The sites that they leave go, heaviest
    first, to the truck with room whose sites they most often share a route with.
    """
    together = np.zeros((len(instance.kg),) * 2)
    for column, share in mix:
        together[np.ix_(*[members(column.sites)] * 2)] += share
    idle, waiting = [group for group in groups for _ in group.trucks], as_set(instance.sites)
    loads: list[tuple[Group, list[int]]] = []
    for _ in range(max(1, round(sum(share for _, share in mix)))):
        open_to = [(column, share) for column, share in mix if groups[column.group] in idle]
        if not open_to or not waiting:
            break
        column, _ = max(open_to, key=lambda use: use[1] * _fresh(use[0].sites, waiting) ** 4)
        idle.remove(groups[column.group])
        loads.append((groups[column.group], members(column.sites & waiting)))
        waiting &= ~column.sites
    for site in sorted(members(waiting), key=lambda site: -instance.kg[site]):
        fitting = [s for group, s in loads if instance.kg[[*s, site]].sum() <= group.truck.capacity]
        if fitting:
            max(fitting, key=lambda sites: together[site, sites].max(initial=0)).append(site)
        elif idle:
            loads.append((idle.pop(0), [site]))
        else:
            return None
    return [(group, as_set(sites)) for group, sites in loads if sites]


def _fresh(sites: int, waiting: int) -> float:
    return (sites & waiting).bit_count() / sites.bit_count()
