"""Who has been served and how late, at one moment or at many. Coverage and delay are sums of it."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sim.results.history import Outcome
from sim.results.reasons import WITHDRAWN


class Service:
    """Each array has a column for each request, and a row for each moment if there are several."""

    def __init__(
        self, outcomes: Iterable[Outcome], given_up_s: Mapping[str, float], at_s: ArrayLike
    ) -> None:
        rows = [
            (
                request.weight,
                request.release_s,
                request.due_s,
                math.inf if request.served_s is None else request.served_s,
                given_up_s.get(request.id, math.inf),
                request.reason in WITHDRAWN,
            )
            for request in outcomes
            if request.reason != "not_released"
        ]
        self._weight, release_s, due_s, served_s, lost_s, cancelled = np.reshape(rows, (-1, 6)).T
        now_s = np.asarray(at_s, float)[..., None]
        self.called = (release_s <= now_s) & ~((lost_s <= now_s) & (cancelled > 0))
        self.served = served_s <= now_s
        self.on_time = self.served & (served_s <= due_s)
        self.lost = self.called & (lost_s <= now_s)
        self.waiting = self.called & ~self.served & ~self.lost
        self._times_s = served_s, now_s, due_s

    @property
    def delay_s(self) -> np.ndarray:
        """An unserved request counts as served just now, so that ignoring it never pays."""
        served_s, now_s, due_s = self._times_s
        return (np.minimum(served_s, now_s) - due_s).clip(0)

    def total(self, values: np.ndarray) -> Any:
        """Weighted, over the requests that have been called in and not cancelled."""
        if values.ndim == 1:  # summed exactly, so that a saved figure repeats on any machine
            return math.fsum((self._weight * values)[self.called].tolist())
        return np.einsum("mr,r->m", self.called * values, self._weight)

    def mean(self, values: np.ndarray) -> Any:
        """Weighted. It is None while no request counts."""
        totals, weights = self.total(values), self.total(self.called)
        if values.ndim == 1:
            return totals / weights if weights else None
        return [float(a / b) if b else None for a, b in zip(totals, weights, strict=True)]
