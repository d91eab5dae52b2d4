"""Dynamic truck-drone collaboration: least delay, where a drone may land on any truck.

Zhao, Long, Xie, Xu and Liu, "A matheuristic solution for efficient scheduling in dynamic
truck-drone collaboration". Numbers in brackets are their equations.
"""
