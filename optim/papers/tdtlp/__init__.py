"""The truck-drone team logistics problem: one truck, and a drone with several drops a flight.

Boccia, Mancuso, Masone and Sterle. Numbers in brackets are their equations.
"""
