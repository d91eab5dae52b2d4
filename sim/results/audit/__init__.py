"""Checks a run from its log, with code that shares nothing with the planner or the world."""

from geo.network.streets import Network
from sim.results.audit.barriers import barred_roads_driven, closed_roads_driven, zones_entered
from sim.results.audit.cargo import cargo_faults, site_faults
from sim.results.audit.flights import terrain_faults, windy_take_offs
from sim.results.audit.hours import hours_broken
from sim.results.audit.ledgers import pack_faults, slot_faults, timing_faults
from sim.results.audit.movement import jumps
from sim.results.audit.violation import Violation
from sim.results.audit.water import water_faults
from sim.results.history import History

_CHECKS = (
    jumps,
    closed_roads_driven,
    barred_roads_driven,
    water_faults,
    zones_entered,
    windy_take_offs,
    pack_faults,
    cargo_faults,
    site_faults,
    hours_broken,
    slot_faults,
    timing_faults,
)


def audit(history: History, network: Network | None = None) -> list[Violation]:
    """The log does not hold the terrain, so flights are held against the network's."""
    found = [violation for check in _CHECKS for violation in check(history)]
    if network and network.terrain:
        found += terrain_faults(history, network)
    return sorted(found, key=lambda violation: violation.time_s)
