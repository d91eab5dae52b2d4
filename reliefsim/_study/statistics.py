"""Means over seeds, and how sure they are."""

import math
from collections.abc import Sequence
from statistics import fmean, stdev
from typing import NamedTuple

from scipy.special import stdtrit  # scipy.stats takes a second to import

RISK = 0.05


class Estimate(NamedTuple):
    mean: float | None
    low: float | None
    high: float | None


def estimate(values: Sequence[float], among: int = 1) -> Estimate:
    """Student's 95 % interval, widened after Bonferroni so that `among` of them all hold."""
    if len(values) < 2:
        return Estimate(next(iter(values), None), None, None)
    mean, quantile = fmean(values), -stdtrit(len(values) - 1, RISK / 2 / among)
    reach = float(quantile) * stdev(values) / math.sqrt(len(values))
    return Estimate(mean, mean - reach, mean + reach)


def worst_tenth(values: Sequence[float], *, more_is_better: bool) -> float | None:
    """The mean of the worst tenth of the values, rounded up to a whole number of them."""
    worst = sorted(values, reverse=not more_is_better)[: math.ceil(len(values) / 10)]
    return fmean(worst) if worst else None
