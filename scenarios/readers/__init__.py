"""Reads, checks and edits scenario files, and the floods and injects that they name."""
