"""Finds the track, ferry, barred road or barrier that parts a site from a class's streets."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import csgraph, csr_array

from geo.frame import Point
from geo.network.kinds import BARRIER, FERRY, KINDS, TRACK
from geo.network.streets import Flags, Network

_STREET_COST = 0.001  # for each metre, so that a way keeps to streets where it can


class UnusedWay(NamedTuple):
    """One straight piece of it. A barrier starts and ends at one place."""

    label: str
    start: Point
    end: Point


class UnusedWays:
    """The shortest ways from the `joined` streets over all that is on the map, in any direction."""

    def __init__(self, network: Network, joined: Flags, barred: Flags) -> None:
        starts = np.delete(np.arange(len(network.bend_lonlat)), network.first_bend[1:] - 1)
        streets = np.stack([network.bend_lonlat[starts], network.bend_lonlat[starts + 1]], axis=1)
        pieces = np.concatenate([network.unused_lonlat, streets]).round(7)
        _, ends = np.unique(pieces[..., 0] + 1j * pieces[..., 1], return_inverse=True)
        self._ends = ends.reshape(-1, 2)
        unused = len(network.unused_index)
        lines = shapely.linestrings(network.frame.to_metres(pieces))
        self._tree = shapely.STRtree(lines)
        owners = np.repeat(np.arange(len(network)), np.diff(network.first_bend) - 1)
        is_closed = np.append(np.ones(unused, bool), barred[owners])
        cost = shapely.length(lines) * np.where(is_closed, 1, _STREET_COST)
        graph = csr_array((cost + 1e-9, tuple(self._ends.T)), shape=(self._ends.max() + 1,) * 2)
        sources = self._ends[unused:][joined[owners]]
        self._cost, self._previous, _ = csgraph.dijkstra(
            graph, False, np.unique(sources), return_predecessors=True, min_only=True
        )
        of_street = {street: _label(network, street) for street in np.flatnonzero(barred).tolist()}
        labels = network.unused_labels[network.unused_index].tolist()
        labels += map(of_street.get, owners[barred[owners]].tolist())
        pairs = map(frozenset, self._ends[is_closed].tolist())
        self._label_of: dict[frozenset[int], str] = dict(zip(pairs, labels, strict=True))

    def leading_to(self, point: Point, walk_m: float) -> list[str]:
        """In the order in which a truck would meet them."""
        near = self._tree.query(shapely.Point(point), "dwithin", walk_m)
        if not len(near) or np.isinf(cost := self._cost[self._ends[near]]).all():
            return []
        piece, side = np.unravel_index(cost.argmin(), cost.shape)
        ends = self._ends[near[piece]].tolist()
        node, passed = ends[side], [frozenset(ends)]
        while node >= 0:
            passed += [frozenset([node]), frozenset([node, before := int(self._previous[node])])]
            node = before
        labels = (self._label_of[part] for part in reversed(passed) if part in self._label_of)
        return list(dict.fromkeys(labels))


def label_of(kind: str, name: str | None) -> str:
    return f"the {kind} {name!r}" if name else f"a {kind}"


def _label(network: Network, street: int) -> str:
    kind = network.kind[street]
    if kind == BARRIER:
        lon, lat = network.junction_lonlat[network.ends[street, 0]]
        label = f"the barrier at {lat:.5f}, {lon:.5f}"
    else:
        road = "rough road" if network.rough[street] else "barred road"
        label = label_of(KINDS[kind] if kind in (TRACK, FERRY) else road, network.name_of(street))
    kg = network.most_kg[street]
    limits = {"t": kg[kg > 0].min(initial=np.inf) / 1000, "m": network.most_m[street].min()}
    stated = " and ".join(f"{most:.3g} {unit}" for unit, most in limits.items() if most < np.inf)
    return f"{label} (at most {stated})" if stated else label
