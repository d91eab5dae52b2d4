"""Scenario files: their schema, units, site lists, checks and the bundled exercises."""
