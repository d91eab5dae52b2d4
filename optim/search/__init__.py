"""The method `search`: simulated annealing, compiled with numba, for operations and cases."""
