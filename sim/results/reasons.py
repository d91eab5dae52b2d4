"""The reasons that a request can go unserved for. `sim.world.unserved` finds which one holds."""

REASONS = {
    "not_released": "The scenario ended before the call came",
    "cancelled": "Cancelled",
    "not_needed": "The site that asked for it did not need it before the scenario ended",
    "no_access": "No truck can get there, and the fleet has no aircraft",
    "out_of_range": "No truck can get there, and range, wind or a no-fly zone stops the aircraft",
    "too_heavy": "Too heavy for what can get there",
    "no_stock": "Supplies ran out",
    "cut_off": "The trucks that could have served it were cut off by closed roads",
    "broken_down": "The vehicles that could have served it were broken down or stranded",
    "grounded": "It needed a drone, and the policy keeps them on the ground",
    "not_planned": "The policy made only one plan, and it was not in it",
    "no_time": "No vehicle could get there in time",
}
WITHDRAWN = ("cancelled", "not_needed")  # such a request counts in no key figure
# Runs were once saved with `no_time` for these, so the digest does not tell them apart from it.
DIGESTED_AS_NO_TIME = ("cut_off", "broken_down", "grounded", "not_planned")
