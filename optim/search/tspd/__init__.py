"""The search for TSP-D: one tour of all sites, which is split into sorties in the best way."""
