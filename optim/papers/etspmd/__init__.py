"""The emergency travelling salesman problem with multiple drones.

Sobhanan, Mahmoudinazlou, Charkhgard and Kwon, "A branch-and-price algorithm for emergency
humanitarian logistics with a mixed truck-drone fleet".
"""
