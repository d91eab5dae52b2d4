"""Solving one routing case."""
