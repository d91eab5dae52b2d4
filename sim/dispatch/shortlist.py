"""Which requests a re-plan takes on, when too many wait to plan them all at once."""

from collections.abc import Collection, Sequence

import numpy as np
from scipy.spatial import KDTree

from sim.world.demand import Need
from sim.world.vehicles.fleet import Fleet

# The tables of travel times grow with the square of this. The rest wait for a later re-plan.
MOST_PLANNED = 2000
NEAR_M = 100.0  # any request this close to a vehicle is as near as can be


def shortlist(needs: Sequence[Need], fleet: Fleet, named: Collection[str]) -> Sequence[Need]:
    """First those that a player has named or that are under way. Then, in turn, the one that is
    due soonest and the one with most weight for its distance, so that neither kind starves.
    """
    if len(needs) <= MOST_PLANNED:
        return needs
    vehicles = KDTree([carrier.point for carrier in fleet.carriers.values()])
    apart_m = vehicles.query([need.point for need in needs])[0].clip(NEAR_M)
    weights, due_s = np.array([(need.weight, need.due_s) for need in needs]).T
    by_worth = np.argsort(-weights / apart_m, kind="stable")
    by_due = by_worth[np.argsort(due_s[by_worth], kind="stable")]
    first = {*named, *fleet.assigned_requests()}
    ranked = [i for i, need in enumerate(needs) if need.id in first or need.is_begun]
    ranked += np.column_stack([by_due, by_worth]).ravel().tolist()
    return [needs[index] for index in sorted(list(dict.fromkeys(ranked))[:MOST_PLANNED])]
