"""Checks that a vehicle starts no work outside its hours, and spends them at a depot."""

from collections.abc import Iterator

from geo.frame import great_circle_m
from sim.results import events as log
from sim.results.audit.violation import Violation
from sim.results.history import History

DAY_S = 86400
GRACE_S = 6.0


def hours_broken(history: History) -> Iterator[Violation]:
    for name, added in history.vehicles.items():
        if added.rota is None:
            continue
        first_s, lasts_s = added.rota
        events = history.by_vehicle[name]
        # A crew that was held up may still drive home, if the log owns up to that.
        overrun = {(e.time_s - first_s) // DAY_S for e in events if isinstance(e, log.Overran)}
        for event in events:
            day, into_s = divmod(event.time_s - first_s + 0.001, DAY_S)
            is_unloading = isinstance(event, log.Delivered) and added.type == "truck"
            is_work = is_unloading or isinstance(event, log.Loaded | log.Launched)
            if is_work and into_s > lasts_s + GRACE_S:
                yield Violation.at(event, "hours", f"starts work outside the hours of {name}")
            ends_late = into_s + event.end_s - event.time_s > lasts_s + GRACE_S
            if isinstance(event, log.Movement) and ends_late and day not in overrun:
                yield Violation.at(event, "hours", "is on the move outside its hours")
        yield from _nights_out(history, added, overrun)


def _nights_out(
    history: History, added: log.VehicleAdded, overrun: set[float]
) -> Iterator[Violation]:
    assert added.rota is not None
    first_s, lasts_s = added.rota
    gates = [depot.path[0][:2] for depot in history.of(log.DepotOpened)]
    near_m = history.start.walk_m + 2
    gates.append(added.path[0][:2])  # where it started, which may be further from its depot
    drives = [event for event in history.by_vehicle[added.vehicle] if isinstance(event, log.Drove)]
    for drive, next_s in zip(
        drives, [*(d.time_s for d in drives[1:]), history.end_s], strict=False
    ):
        day = (drive.time_s - first_s + 0.001) // DAY_S
        stays = next_s > first_s + day * DAY_S + lasts_s + GRACE_S and day not in overrun
        if stays and great_circle_m(gates, drive.path[-1][:2]).min() > near_m:
            yield Violation.at(drive, "hours", "ends its shift away from any depot")
