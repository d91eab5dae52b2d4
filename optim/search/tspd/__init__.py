"""The search over orders of sites, each split into sorties in the best way: for TSP-D."""
