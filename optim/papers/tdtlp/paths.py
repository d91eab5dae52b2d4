"""Keeps a vehicle's arcs one path: lazy subtour constraints, and cuts found by minimum cut."""

from collections.abc import Iterator, Mapping

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, maximum_flow

from optim.model.problem import Matrix
from optim.toolkit.milp import Arc, Linear, Values, Variable, sums_by, total

PRECISION, VIOLATION = 100_000, 0.01  # SciPy's flows are whole numbers


class Path:
    """From place 0 to the last place."""

    def __init__(self, arcs: Mapping[Arc, Variable], places: int) -> None:
        self._arcs, self._places, self._visits = arcs, places, sums_by(1, arcs)

    def _flows(self, values: Values) -> Matrix:
        flows = np.zeros((self._places, self._places))
        for arc, variable in self._arcs.items():
            flows[arc] = values[variable]
        return flows

    def subtours(self, values: Values) -> Iterator[Linear]:
        """(3.3) and (3.6), for a whole solution. The right side counts the path's own visits."""
        taken = self._flows(values) > 0.5
        parts = connected_components(taken, connection="weak")[1]
        for part in set(parts[taken.any(axis=0)].tolist()) - {parts[0]}:
            inside = np.flatnonzero(parts == part).tolist()
            within = total(x for (i, j), x in self._arcs.items() if parts[i] == part == parts[j])
            yield within <= total(self._visits[place] for place in inside[1:])

    def cuts(self, values: Values) -> Iterator[Linear]:
        """(4.1) and (4.3). With flow balance, (4.2) and (4.4) are the same inequalities."""
        flows = self._flows(values)
        capacities = (PRECISION * flows).round().clip(0).astype(np.int32)
        graph, visits, done = csr_array(capacities), flows.sum(axis=0), np.zeros(self._places, bool)
        for site in np.argsort(-visits[:-1], kind="stable").tolist():
            if done[site] or visits[site] < VIOLATION:
                continue
            flow = maximum_flow(graph, 0, site)
            if flow.flow_value < PRECISION * (visits[site] - VIOLATION):
                spare = (capacities - flow.flow.toarray()).T > 0
                reached = breadth_first_order(csr_array(spare), site, return_predecessors=False)
                beyond = np.isin(range(self._places), reached)
                done |= beyond
                crossing = (x for (i, j), x in self._arcs.items() if beyond[j] and not beyond[i])
                yield total(crossing) >= self._visits[site]
