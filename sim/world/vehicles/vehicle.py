"""What trucks and drones have in common."""

import math
from collections import deque
from collections.abc import Callable

from geo.routing.track import Track
from sim.results.table import Row
from sim.world.clock import Process, Sleeper, ms
from sim.world.world import World


class Vehicle(Sleeper):
    def __init__(self, world: World, name: str) -> None:
        super().__init__(world.clock)
        self.world, self.name = world, name
        self.faults = 0  # breakdowns in force

    def movement_so_far(self) -> list[Row]:
        """What the log lacks of the movement under way."""
        return []

    def close_log(self) -> None:
        """Ends that movement here, and writes it down."""

    def elapsed_s(self, track: Track, start_ms: int) -> float:
        spent_ms = self.clock.now_ms - start_ms
        return track.duration_s if spent_ms >= ms(track.duration_s) else spent_ms / 1000

    def follow(self, track: Track, must_stop: Callable[[], bool]) -> Process:
        """Goes to the track's end, or until the world changes, reporting what comes into sight."""
        start_ms, version = self.clock.now_ms, self.world.version
        end_ms = start_ms + ms(track.duration_s)
        sightings = deque(
            (start_ms + math.floor(second * 1000), found)
            for second, found in self.world.unseen.along(track)
        )
        while self.world.version == version:
            while sightings and sightings[0][0] <= self.clock.now_ms:
                self.world.discover(sightings.popleft()[1], self.name)
            if self.clock.now_ms >= end_ms or self.faults or must_stop():
                return
            yield self.sleep(min(end_ms, sightings[0][0]) if sightings else end_ms)
