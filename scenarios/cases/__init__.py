"""Reads and draws routing cases."""
