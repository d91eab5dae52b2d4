"""The arrays that the search on a `tspd` case works on.

A tour runs from the depot to the depot through every site. A node that the truck returns to, or
waits at for a flight out and back, is in it twice. An anchor is a position where the drone is
aboard, and a stage runs from one anchor to the next.
"""

from typing import NamedTuple

from optim.toolkit.arrays import Array, record

# `start` and `flown` are the positions where the best stage that ends here starts, and of its site.
LABEL = record(integers="node start flown", floats="driven_s cost_s")
# The nearest anchors, and at an anchor the time of the stages before it, in either direction.
PLACE = record(integers="before after", floats="forward_s backward_s")
NODE = record(integers="position copies")
PIECE = record(integers="first last")  # of the tour; reversed if `first` is the greater
STATUS = record(integers="end best_end pieces work iterations", floats="best_s")


class State(NamedTuple):
    drive_s: Array
    flight_s: Array
    neighbours: Array  # node, rank
    tour: Array  # labels
    places: Array
    nodes: Array
    pieces: Array  # the tour that a move would give
    window: Array  # labels
    best: Array  # labels
    status: Array  # one element
