"""Best-bound-first branch and bound."""

import heapq
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Generic, TypeVar

from optim.toolkit.incumbent import Incumbent

Choices = TypeVar("Choices")


@dataclass
class Node(Generic[Choices]):
    choices: Choices  # what the branching above it has decided
    bound: float


def branch_and_bound(
    incumbent: Incumbent,
    root: Choices,
    explore: Callable[[Node[Choices]], Sequence[Choices]],
    *,
    dive: bool = False,
) -> None:
    """`explore` tightens a node's bound, offers plans, and returns its children's choices.

    A node with no children is done with. The bound stays valid if `explore` runs out of budget.
    With `dive`, a node's last child comes next, whatever its bound.
    """
    sign, order = incumbent.sign, count()
    waiting = [(sign * incumbent.bound, next(order), root)]
    upcoming: Node[Choices] | None = None
    while upcoming or (waiting and incumbent.leaves_room(sign * waiting[0][0])):
        if upcoming:
            node, upcoming = upcoming, None
        else:
            key, _, choices = heapq.heappop(waiting)
            node = Node(choices, sign * key)
        try:
            incumbent.spend()
            children = explore(node)
        finally:
            incumbent.tighten(sign * min([sign * node.bound, *(key for key, _, _ in waiting[:1])]))
        if dive and children:
            children, upcoming = children[:-1], Node(children[-1], node.bound)
        for child in children:
            heapq.heappush(waiting, (sign * node.bound, -next(order), child))
    incumbent.tighten(incumbent.objective)
