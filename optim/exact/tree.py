"""Best-bound-first branch and bound."""

import heapq
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Generic, TypeVar

from optim.incumbent import Incumbent

Choices = TypeVar("Choices")


@dataclass
class Node(Generic[Choices]):
    choices: Choices  # what the branching above it has decided
    bound: float


def branch_and_bound(
    incumbent: Incumbent, root: Choices, explore: Callable[[Node[Choices]], Sequence[Choices]]
) -> None:
    """`explore` tightens a node's bound, offers plans, and returns its children's choices.

    A node with no children is done with. The bound stays valid if `explore` runs out of budget.
    """
    sign, order = incumbent.sign, count()
    waiting = [(sign * incumbent.bound, next(order), root)]
    while waiting and incumbent.leaves_room(sign * waiting[0][0]):
        key, _, choices = heapq.heappop(waiting)
        node = Node(choices, sign * key)
        try:
            incumbent.spend()
            children = explore(node)
        finally:
            incumbent.tighten(sign * min([sign * node.bound, *(key for key, _, _ in waiting[:1])]))
        for child in children:
            heapq.heappush(waiting, (sign * node.bound, -next(order), child))
    incumbent.tighten(incumbent.objective)
