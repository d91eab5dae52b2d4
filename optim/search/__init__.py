"""An anytime ruin-and-recreate search, compiled with numba."""
