"""Results, events and orders in plain words."""
