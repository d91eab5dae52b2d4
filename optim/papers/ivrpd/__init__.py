"""The integrated vehicle routing problem with drones: hybrid trucks, plain trucks, cargo drones.

Kitjacharoenchai and Sittivijan. Numbers in brackets are the equations of their section 2.2.3.
"""
