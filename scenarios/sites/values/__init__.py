"""Reads the value in a cell: a number, a place or a time."""
