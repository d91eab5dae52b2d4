"""The method `exact`: dynamic programming over sets of sites, for small routing cases.

Its passes are `paths`, `sorties` and `stages`, `chains`, and `sharing`. A `Carrier` gives them each
model's rules as numbers.
"""
