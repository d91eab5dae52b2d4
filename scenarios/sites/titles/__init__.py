"""Understands a column's title: its meaning, its unit and its hemisphere."""
