"""What trucks and drones have in common."""

import math
from collections import deque
from collections.abc import Callable, Mapping
from typing import NamedTuple

from geo.network.streets import Network
from geo.routing.track import Track
from scenarios.model.goods import Cargo, Goods
from scenarios.model.schema import Operations
from sim.results.events import Delivered, LogEvent, Served
from sim.world.clock import Clock, Process, Sleeper, ms
from sim.world.demand import Depot, Need
from sim.world.discovery import Hazards
from sim.world.likely import LikelyGoods
from sim.world.noise import Noise
from sim.world.radio import Radio
from sim.world.recorder import Recorder
from sim.world.stores import Store, written


class Surroundings(NamedTuple):
    """The parts of the world that every vehicle works with."""

    clock: Clock
    log: Recorder
    radio: Radio
    network: Network
    hazards: Hazards
    needs: Mapping[str, Need]
    depots: Mapping[str, Depot]
    operations: Operations
    noise: Noise
    goods: Goods
    likely: LikelyGoods


class Vehicle(Sleeper):
    def __init__(self, around: Surroundings, name: str) -> None:
        super().__init__(around.clock)
        self._log, self._radio, self._network = around.log, around.radio, around.network
        self._hazards, self._needs, self._depots = around.hazards, around.needs, around.depots
        self._operations, self._noise = around.operations, around.noise
        self._goods, self.name = around.goods, name
        self.cargo = Store(around.goods)
        self.faults = 0  # breakdowns in force

    def movement_so_far(self) -> list[LogEvent]:
        """What the log lacks of the movement under way."""
        return []

    def close_log(self) -> None:
        """Ends that movement here, and writes it down."""

    def _hand_over(self, need: Need, cargo: Cargo, by: str, for_s: float) -> None:
        site, depot = (to.id if to else None for to in (need.site, need.depot))
        kg, goods = written(self._goods, cargo).values()
        self._log.write(Delivered(self.name, need.id, kg, site, depot, goods=goods), for_s=for_s)
        need.receive(cargo)
        if need.depot:
            self._radio.report("stock")
        elif need.closed:
            self._log.write(Served(self.name, need.id, by))
        if need.site:
            need.site.receive(cargo)

    def elapsed_s(self, track: Track, start_ms: int) -> float:
        spent_ms = self.clock.now_ms - start_ms
        return track.duration_s if spent_ms >= ms(track.duration_s) else spent_ms / 1000

    def follow(self, track: Track, must_stop: Callable[[], bool]) -> Process:
        """Goes to the track's end, or until the world changes, reporting what comes into sight."""
        start_ms, version = self.clock.now_ms, self._hazards.version
        end_ms = start_ms + ms(track.duration_s)
        sightings = deque(
            (start_ms + math.floor(second * 1000), found)
            for second, found in self._hazards.unseen.along(track)
        )
        while self._hazards.version == version:
            while sightings and sightings[0][0] <= self.clock.now_ms:
                self._hazards.discover(sightings.popleft()[1], self.name)
            if self.clock.now_ms >= end_ms or self.faults or must_stop():
                return
            yield self.sleep(min(end_ms, sightings[0][0]) if sightings else end_ms)
