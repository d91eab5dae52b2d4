"""The closed roads of one class, in the pieces in which they could be opened one by one."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from scipy.cluster.hierarchy import DisjointSet

from geo.network.streets import Network, Stretch
from geo.routing.disruptions import Disruption, merged


@dataclass(frozen=True)
class Closure:
    """One unbroken length of blocked road, or what is flooded of one street."""

    stretches: tuple[Stretch, ...]
    is_clearable: bool  # by a crew, as water and a closed area are not
    notes: tuple[str, ...]
    disruption: Disruption  # which closes just this

    def metres(self, network: Network) -> float:
        return float(sum((s.end - s.start) * network.length_m[s.street] for s in self.stretches))


def closures_of(network: Network, stopping: Iterable[tuple[Disruption, str]]) -> list[Closure]:
    """From disruptions and their notes. No two overlap, so each place is cleared once."""
    on_street = defaultdict[int, list[tuple[Stretch, Disruption, str]]](list)
    for disruption, note in stopping:
        for stretch in disruption.stretches:
            on_street[stretch.street].append((stretch, disruption, note))
    causes = {
        gap: [(d, note) for s, d, note in closed if gap.start <= s.start and s.end <= gap.end]
        for _, closed in sorted(on_street.items())
        for gap in merged(stretch for stretch, _, _ in closed)
    }
    blocked = {gap for gap, found in causes.items() if all(_is_blockage(d) for d, _ in found)}

    pieces, met = DisjointSet(causes), dict[tuple[str, int], Stretch]()
    for gap in sorted(blocked):
        junctions = [int(network.ends[gap.street, end]) for end in (0, 1) if end in gap[1:]]
        for disruption, _ in causes[gap]:
            for junction in junctions:
                pieces.merge(gap, met.setdefault((disruption.id, junction), gap))

    closures = []
    for gaps in sorted(tuple(sorted(piece)) for piece in pieces.subsets()):
        found = [cause for gap in gaps for cause in causes[gap]]
        notes = tuple(dict.fromkeys(note for _, note in found if note))
        area = next((d.area for d, _ in found if d.area is not None), None)
        closures.append(Closure(gaps, gaps[0] in blocked, notes, Disruption("", gaps, area=area)))
    return closures


def _is_blockage(disruption: Disruption) -> bool:
    return disruption.area is None and disruption.flood is None
