"""Sequencing one vehicle's stops: nearest neighbours, 2-opt and 3-opt, on one-way times too."""

from collections.abc import Callable, Sequence
from itertools import product

import numpy as np

from optim.model.problem import Matrix, Problem
from optim.toolkit.arrays import Array

GAIN = 1e-9  # of the path's length
# A 3-opt move cuts out two neighbouring stretches, and may swap them and reverse either.
_RECONNECTIONS = list(product((False, True), repeat=3))[1:]


def improved(times: Matrix, path: Sequence[int], keep_going: Callable[[], bool]) -> list[int]:
    """The path keeps its two ends. `times` must be finite: price a missing arc highly."""
    order = list(path)
    for move in (_two_opt, _three_opt):
        cut, unchanged, cuts = 0, 0, len(order) - 3
        while unchanged < cuts and keep_going():
            if better := move(times[np.ix_(order, order)], cut):
                order, unchanged = [order[position] for position in better], 0
            else:
                cut, unchanged = (cut + 1) % cuts, unchanged + 1
    return order


def _running_sums(times: Matrix) -> tuple[Matrix, float]:
    """How much longer the path is backwards, up to each position; and the least real gain."""
    ahead, back = np.diagonal(times, 1), np.diagonal(times, -1)
    return np.concatenate([[0.0], np.cumsum(back - ahead)]), GAIN * (ahead.sum() + back.sum())


def _two_opt(times: Matrix, i: int) -> list[int] | None:
    """The best reversal of a stretch that begins after position `i`."""
    (turned, least), j = _running_sums(times), np.arange(i + 2, len(times) - 1)
    change = times[i, j] + times[i + 1, j + 1] - times[i, i + 1] - times[j, j + 1]
    change += turned[j] - turned[i + 1]
    if change.min() >= -least:
        return None
    last = j[change.argmin()]
    return [*range(i + 1), *range(last, i, -1), *range(last + 1, len(times))]


def _three_opt(times: Matrix, i: int) -> list[int] | None:
    """The best move on the stretches from `i + 1` to `j` and from `j + 1` to `k`."""
    turned, least = _running_sums(times)
    j, k = (side + i + 1 for side in np.triu_indices(len(times) - i - 2, 1))
    removed = times[i, i + 1] + times[j, j + 1] + times[k, k + 1]
    best, middle = -least, None
    for swap, *reverse in _RECONNECTIONS:
        ends = [(np.full_like(j, i + 1), j), (j + 1, k)]
        change = sum(turned[b] - turned[a] for (a, b), r in zip(ends, reverse, strict=True) if r)
        ends = [pair[::-1] if r else pair for pair, r in zip(ends, reverse, strict=True)]
        (a, b), (c, d) = ends[::-1] if swap else ends
        change = change + times[i, a] + times[b, c] + times[d, k + 1] - removed
        if change[at := change.argmin()] < best:
            best, middle = change[at], [*_stretch(a[at], b[at]), *_stretch(c[at], d[at])]
    return middle and [*range(i + 1), *middle, *range(max(middle) + 1, len(times))]


def _stretch(first: int, last: int) -> range:
    return range(first, last + 1) if first <= last else range(first, last - 1, -1)


def neighbours(problem: Problem, count: int) -> Array:
    """Each request's nearest requests, itself first: by air where anything flies, else by road."""
    places = [next(n for n in (r.kerb, r.site, 0) if n is not None) for r in problem.requests]
    apart_s = problem.drive_s[np.ix_(places, places)]
    for aircraft in problem.aircraft[:1]:
        apart_s = np.minimum(apart_s, aircraft.flight_s[np.ix_(places, places)])
    np.fill_diagonal(apart_s, -1)
    return np.ascontiguousarray(np.argsort(apart_s, axis=1, kind="stable")[:, :count])


def nearest_first(times: Matrix) -> list[int]:
    """From the first place to the last, always by way of the nearest that is left."""
    order, waiting = [0], list(range(1, len(times) - 1))
    while waiting:
        order.append(waiting.pop(int(times[order[-1], waiting].argmin())))
    return [*order, len(times) - 1]
