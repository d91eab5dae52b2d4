"""The method `exact`: dynamic programming over sets of sites, for small routing cases.

It extends the passes of Bouman, Agatz and Schmidt (doi:10.1002/net.21864) to four models: shortest
paths through every set, the cost of every stage, the best chain of stages, and then the sharing of
the sites among a fleet.
"""
