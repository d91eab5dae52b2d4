"""Trucks and drones, as processes that carry out their orders."""
