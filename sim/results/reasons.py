"""The reasons that a request can go unserved for. `sim.world.unserved` finds which one holds."""

REASONS = {
    "not_released": "The scenario ended before the call came",
    "cancelled": "Cancelled",
    "no_access": "No truck can get there, and the fleet has no aircraft",
    "out_of_range": "No truck can get there, and no aircraft can reach it",
    "too_heavy": "Too heavy for what can get there",
    "no_stock": "Supplies ran out",
    "no_time": "No vehicle could get there in time",
}
