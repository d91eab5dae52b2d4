"""Each vehicle's unbroken line from start to end, read from the log."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field

from sim.results.table import Row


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


def tracks(rows: Sequence[Row]) -> list[VehicleTrack]:
    """A drone that rides a truck shares the truck's line."""
    end_s = rows[0].detail["duration_s"]
    declared = [row for row in rows if row.kind == "vehicle" and row.vehicle]
    found = {
        str(row.vehicle): VehicleTrack(str(row.vehicle), row.detail["type"]) for row in declared
    }
    for trucks in (True, False):
        own = {name: track for name, track in found.items() if (track.type == "truck") == trucks}
        riding: dict[str, tuple[VehicleTrack, float]] = {}
        for row in rows:
            if (track := own.get(row.vehicle or "")) is None:
                continue
            if row.kind == "launch" and track.vehicle in riding:
                host, since_s = riding.pop(track.vehicle)
                # The truck stands still for a launch, so its last point by then is the place.
                track.add(host.between(since_s, row.time_s + 1e-6))
            track.add(row.path)
            if row.kind in ("vehicle", "recover") and track.type == "drone":
                riding[track.vehicle] = found[row.host or ""], row.time_s - 1e-6
        for name, track in own.items():
            if name in riding:
                track.add(riding[name][0].between(riding[name][1], end_s + 1))
            track.stay_until(end_s)
            if len(track.points) == 1:
                track.points *= 2
    return list(found.values())
