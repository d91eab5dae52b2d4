"""The vehicle routing problem with drones, at least cost.

Zhen, Gao, Tan, Wang and Baldacci, "Branch-price-and-cut for trucks and drones cooperative
delivery". Numbers in brackets are their equations.
"""
