"""Ruin and recreate for a relief operation."""
