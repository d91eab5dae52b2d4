"""Label storage for compiled dynamic programming.

A label is a row of resources, in each of which less is better, and a set of closed sites. It
dominates another at the same place if it has no more of any resource and no other closed site.
Labels wait in a heap, in an order that puts each after those that dominate it. Those that survive
are settled in blocks, so that checking dominance reads memory in runs.
"""

from typing import NamedTuple

import numpy as np

from optim.toolkit.arrays import NONE, Array, record
from optim.toolkit.jit import inlined, kernel

DONE, PAUSED, FULL, CYCLING = range(4)  # how a slice of labelling ends
WORK_A_SLICE = 200_000
BLOCK = 32  # labels
WORD = 63  # sites
LINK = np.dtype([("parent", "i4"), ("place", "i4"), ("move", "i4"), ("steps", "i4")])
WAITING = record(integers="label", floats="key")
COUNTS = record(integers="stored waiting blocks work")


class Labels(NamedTuple):
    counts: Array  # one element
    buckets: Array  # place, grade: its newest block
    resources: Array  # label, resource
    closed: Array  # label, word
    links: Array
    heap: Array
    settled_resources: Array
    settled_closed: Array
    blocks: Array  # block: how full it is, and the bucket's next block


def empty_labels(places: int, grades: int, resources: int, sites: int) -> Labels:
    """Grades sort a place's labels by their first resource, so that fewer are compared."""
    words, blocks = sites // WORD + 1, 2 * places * grades
    rows = blocks * BLOCK
    return Labels(
        counts=np.zeros(1, COUNTS),
        buckets=np.full((places, grades), NONE),
        resources=np.empty((rows, resources)),
        closed=np.empty((rows, words), np.int64),
        links=np.empty(rows, LINK),
        heap=np.empty(rows, WAITING),
        settled_resources=np.empty((rows, resources)),
        settled_closed=np.empty((rows, words), np.int64),
        blocks=np.empty((blocks, 2), np.int64),
    )


def cleared(labels: Labels) -> Labels:
    labels.counts.fill(0)
    labels.buckets.fill(NONE)
    return labels


def doubled(labels: Labels) -> Labels:
    def grow(array: Array) -> Array:
        larger = np.empty((2 * len(array), *array.shape[1:]), array.dtype)
        larger[: len(array)] = array
        return larger

    return Labels(labels.counts, labels.buckets, *map(grow, labels[2:]))


def as_words(members: Array) -> Array:
    """Sets, from flags along the last axis."""
    words = np.zeros((*members.shape[:-1], members.shape[-1] // WORD + 1), np.int64)
    for site in range(members.shape[-1]):
        words[..., site // WORD] |= members[..., site].astype(np.int64) << site % WORD
    return words


@inlined
def holds(words: Array, row: int, site: int) -> bool:
    return bool(words[row, site // WORD] >> site % WORD & 1)


@inlined
def include(words: Array, row: int, site: int) -> None:
    words[row, site // WORD] |= 1 << site % WORD


@inlined
def has_room(labels: Labels, more: int) -> bool:
    counts = labels.counts[0]
    return bool(counts.stored + more < len(labels.links) and counts.blocks < len(labels.blocks))


@inlined
def start(labels: Labels, place: int) -> None:
    """Queues the first label, with no resource used and no site closed."""
    for resource in range(labels.resources.shape[1]):
        labels.resources[0, resource] = 0.0
    for word in range(labels.closed.shape[1]):
        labels.closed[0, word] = 0
    link = labels.links[0]
    link.parent, link.place, link.move, link.steps = NONE, place, 0, 0
    keep(labels, 0.0)


@inlined
def draft_from(labels: Labels, parent: int, place: int, served: int) -> None:
    """Links the first free row to its parent, whose closed sites it takes with the one served."""
    draft = labels.counts[0].stored
    link = labels.links[draft]
    link.parent, link.place, link.move = parent, place, served
    link.steps = labels.links[parent].steps + 1
    for word in range(labels.closed.shape[1]):
        labels.closed[draft, word] = labels.closed[parent, word]
    include(labels.closed, draft, served)


@kernel
def keep(labels: Labels, key: float) -> None:
    """Queues the label that has been drafted in the first free row."""
    counts, heap = labels.counts[0], labels.heap
    slot = counts.waiting
    while slot > 0 and heap[(slot - 1) // 2].key > key:
        heap[slot] = heap[(slot - 1) // 2]
        slot = (slot - 1) // 2
    heap[slot].key, heap[slot].label = key, counts.stored
    counts.stored += 1
    counts.waiting += 1


@kernel
def take_next(labels: Labels) -> int:
    counts, heap = labels.counts[0], labels.heap
    first, slot = heap[0].label, 0
    counts.waiting -= 1
    while 2 * slot + 1 < counts.waiting:
        child = 2 * slot + 1
        if child + 1 < counts.waiting and heap[child + 1].key < heap[child].key:
            child += 1
        if heap[child].key >= heap[counts.waiting].key:
            break
        heap[slot], slot = heap[child], child
    heap[slot] = heap[counts.waiting]
    return int(first)


@inlined
def is_crowded(labels: Labels, label: int, grade: int) -> bool:
    """Its bucket holds a block of labels already, which is enough for a heuristic."""
    block = labels.buckets[labels.links[label].place, grade]
    return bool(block != NONE and labels.blocks[block, 0] == BLOCK)


@kernel
def is_dominated(labels: Labels, label: int, grade: int, words: int) -> bool:
    """By a settled label of this grade or a lower one. With no `words`, sets are ignored."""
    resources, settled = labels.resources, labels.settled_resources
    for lower in range(grade + 1):
        block = labels.buckets[labels.links[label].place, lower]
        while block != NONE:
            labels.counts[0].work += 1
            for row in range(block * BLOCK, block * BLOCK + labels.blocks[block, 0]):
                worse = False
                for word in range(words):
                    worse |= labels.settled_closed[row, word] & ~labels.closed[label, word] != 0
                if worse:
                    continue
                for resource in range(resources.shape[1]):
                    worse |= settled[row, resource] > resources[label, resource] + 1e-9
                if not worse:
                    return True
            block = labels.blocks[block, 1]
    return False


@kernel
def settle(labels: Labels, label: int, grade: int) -> None:
    counts, place = labels.counts[0], labels.links[label].place
    block = labels.buckets[place, grade]
    if block == NONE or labels.blocks[block, 0] == BLOCK:
        labels.blocks[counts.blocks, 0], labels.blocks[counts.blocks, 1] = 0, block
        block = labels.buckets[place, grade] = counts.blocks
        counts.blocks += 1
    row = block * BLOCK + labels.blocks[block, 0]
    labels.blocks[block, 0] += 1
    for resource in range(labels.resources.shape[1]):
        labels.settled_resources[row, resource] = labels.resources[label, resource]
    for word in range(labels.closed.shape[1]):
        labels.settled_closed[row, word] = labels.closed[label, word]
