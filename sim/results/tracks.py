"""Each vehicle's unbroken line from start to end, read from the log."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field

from sim.results import events as log
from sim.results.history import History


@dataclass
class VehicleTrack:
    vehicle: str
    type: str
    points: list[list[float]] = field(default_factory=list)  # lon, lat, altitude, second

    def add(self, points: Sequence[Sequence[float]]) -> None:
        for point in map(list, points):
            if self.points[-1:] != [point]:
                self.points.append(point)

    def stay_until(self, second: float) -> None:
        self.add([[*self.points[-1][:3], second]])

    def between(self, start_s: float, end_s: float) -> list[list[float]]:
        first = bisect_right(self.points, start_s, key=lambda point: point[3])
        return self.points[first : bisect_left(self.points, end_s, key=lambda point: point[3])]


def tracks(history: History) -> list[VehicleTrack]:
    """A drone that rides a truck shares the truck's line, so the trucks come first."""
    found = {name: VehicleTrack(name, added.type) for name, added in history.vehicles.items()}
    for track in sorted(found.values(), key=lambda track: track.type != "truck"):
        host, since_s = None, 0.0
        for event in history.by_vehicle[track.vehicle]:
            if event.vehicle != track.vehicle:
                continue
            if isinstance(event, log.Launched) and host:
                # The truck stands still for a launch, so its last point by then is the place.
                track.add(host.between(since_s, event.time_s + 1e-6))
                host = None
            track.add(getattr(event, "path", ()))
            if isinstance(event, log.VehicleAdded | log.Recovered) and track.type == "drone":
                host, since_s = found[event.host or ""], event.time_s - 1e-6
        if host:
            track.add(host.between(since_s, history.end_s + 1))
        track.stay_until(history.end_s)
        if len(track.points) == 1:
            track.points *= 2
    return list(found.values())
