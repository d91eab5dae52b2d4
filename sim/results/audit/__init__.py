"""Checks a run from its log alone, with code that shares nothing with the planner or the world."""

from sim.results.audit.barriers import barred_roads_driven, closed_roads_driven, zones_entered
from sim.results.audit.cargo import cargo_faults, site_faults
from sim.results.audit.flights import windy_take_offs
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


def audit(history: History) -> list[Violation]:
    return sorted((found for check in _CHECKS for found in check(history)), key=lambda v: v.time_s)
