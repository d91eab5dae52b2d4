"""Finds a sheet's columns, and reads those whose value depends on the title or on a neighbour."""
