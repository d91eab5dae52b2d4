"""A first scenario from the user's own map, sites and hazards."""
