"""The simulated world, its dispatcher, its event log, and all that is computed from the log."""
