"""Reads text, CSV and YAML files as people save them."""
