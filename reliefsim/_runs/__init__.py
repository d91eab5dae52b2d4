"""Scenarios, runs and exercises as the public classes offer them."""
