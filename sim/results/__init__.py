"""The event log, and everything that is read from it alone."""
