"""Routing cases and their answers in JSON form."""
