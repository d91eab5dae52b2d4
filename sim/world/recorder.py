"""Writes the event log, stamping each event with its time."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from geo.frame import Point
from geo.network.streets import Network
from scenarios.model.goods import UNNAMED, Goods
from sim.results.events import GoodListed, LogEvent, Path
from sim.world.clock import Clock, ms


class Recorder:
    def __init__(self, clock: Clock, network: Network, goods: Goods) -> None:
        self._clock, self._network, self._goods = clock, network, goods
        self._listed = {UNNAMED}
        self.events: list[LogEvent] = []

    def stamped(self, event: LogEvent, since_ms: int | None = None, for_s: float = 0.0) -> LogEvent:
        """It happens now, unless it has gone on `since_ms` or will go on `for_s`."""
        now_ms = self._clock.now_ms
        end_ms = min(now_ms + ms(for_s), self._clock.end_ms)
        start_ms = now_ms if since_ms is None else since_ms
        return replace(event, time_s=start_ms / 1000, end_s=end_ms / 1000)

    def write(self, event: LogEvent, since_ms: int | None = None, for_s: float = 0.0) -> None:
        self.list_goods(getattr(event, "goods", None) or ())
        self.events.append(self.stamped(event, since_ms, for_s))

    def list_goods(self, names: Iterable[str]) -> None:
        for name in names:
            if name not in self._listed:
                self._listed.add(name)
                good = self._goods[name]
                self.write(GoodListed(name, good.mass, good.volume, good.whole))

    def path(self, points: list[Point], heights: Iterable[float], seconds: Iterable[float]) -> Path:
        """The heights are above the ground. With terrain, the log has them above sea level."""
        terrain = self._network.terrain
        altitudes = np.add(list(heights), terrain.ground_m(points) if terrain else 0)
        lonlat = self._network.frame.to_degrees(points).round(7)
        rest = np.round([altitudes.tolist(), list(seconds)], 3).T
        return (np.hstack([lonlat, rest]) + 0.0).tolist()

    def spot(self, point: Point) -> Path:
        return self.path([point], [0], [self._clock.now_s])
