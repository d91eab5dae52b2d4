"""What each vehicle did, stop by stop, read from the log."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import groupby
from typing import NamedTuple

from geo.network.streets import Network
from reliefsim._storage.run_folder import folder_name
from reliefsim._text.amounts import Amounts
from reliefsim._text.orders import OrderWords, recipients_of
from scenarios.model.hours import DAY_S
from sim.record import Record
from sim.results import events as log
from sim.world.orders import Collect, Deliver, Launch, Load, Order, Parcel, Recover
from sim.world.stores import total

NOTABLE_M = 150  # of one street, for it to be among the directions
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
Parcels = Mapping[tuple[str, float], Sequence[Parcel]]  # by drone and time of launch


class Step(NamedTuple):
    at_s: float
    lon: float
    lat: float
    words: str
    request: str | None = None
    kg: float | None = None
    via: str = ""  # the streets that lead here
    metres: float = 0.0


def printable(text: str) -> str:
    """XML has no way to hold control characters."""
    return _UNPRINTABLE.sub(" ", text)


def moment(record: Record, second: float) -> datetime:
    return record.scenario.header.start + timedelta(seconds=round(second))


def file_stems(record: Record) -> dict[str, str]:
    """Numbered, as names in other scripts leave nothing to tell files apart by."""
    return {
        track.vehicle: f"{number:02}-{folder_name(track.vehicle, 'vehicle')}"
        for number, track in enumerate(record.tracks, 1)
    }


def itineraries(record: Record) -> dict[str, list[Step]]:
    """For each truck and cargo drone. A carried drone's work is among its truck's."""
    history, parcels = record.history, defaultdict[tuple[str, float], list[Parcel]](list)
    launched_s = {}
    for event in history.of(log.Launched, log.Delivered):
        if isinstance(event, log.Launched):
            launched_s[event.vehicle] = event.time_s
        elif isinstance(event, log.Delivered) and event.vehicle in launched_s:
            parcels[event.vehicle, launched_s[event.vehicle]].append(
                Parcel(event.request, event.kg, event.cargo)
            )
    words = OrderWords(record.scenario, recipients_of(record))
    return {
        name: list(_steps(record, added, words, parcels))
        for name, added in history.vehicles.items()
        if added.type != "drone"
    }


def _steps(
    record: Record, added: log.VehicleAdded, words: OrderWords, parcels: Parcels
) -> Iterator[Step]:
    here, drives = added.path[0], list[log.Drove]()
    name, is_truck = added.vehicle, added.type == "truck"

    def step(at_s: float, text: str, request: str | None = None, kg: float | None = None) -> Step:
        via = _directions(record.scenario.network, drives), sum(d.metres for d in drives)
        drives.clear()
        return Step(at_s, here[0], here[1], printable(text), request, kg, *via)

    for event in record.history.by_vehicle[name]:
        if drives and _is_after_the_shift(added, drives[-1], event):
            yield step(drives[-1].end_s, "End the shift here")
        here = event.path[-1] if isinstance(event, log.Movement) else here
        if isinstance(event, log.Drove):
            drives.append(event)
        order = _as_order(event, parcels)
        if order or event is added:
            text = (
                words.sentence(name, order, is_truck=is_truck) if order else _start(record, added)
            )
            request, kg = getattr(event, "request", None), getattr(event, "kg", 0)
            request = request if request in record.history.outcomes else None  # not a refill
            yield step(event.time_s, text, request, kg if 0 < kg < math.inf else None)


def _is_after_the_shift(added: log.VehicleAdded, drive: log.Drove, event: log.LogEvent) -> bool:
    """Or the drive home would be printed as the way to the next day's first stop."""
    if added.rota is None:
        return False
    first_s, lasts_s = added.rota
    began_s = first_s + (drive.time_s - first_s) // DAY_S * DAY_S
    return event.time_s >= began_s + (lasts_s if isinstance(event, log.Holding) else DAY_S)


def _as_order(event: log.VehicleEvent, parcels: Parcels) -> Order | None:
    match event:
        case log.Delivered(_, request, kg):
            return Deliver(None, request, kg, event.cargo)
        case log.Loaded(_, depot, kg):
            return Load(None, depot, kg, goods=event.cargo)
        case log.Launched(drone, host, kg):
            dropped = parcels[drone, event.time_s]
            gone = total(parcel.cargo for parcel in dropped)
            left = {good: round(n - gone.get(good, 0), 3) for good, n in event.cargo.items()}
            left = {good: units for good, units in left.items() if units > 0}
            kept = [Parcel("", kg - sum(parcel.kg for parcel in dropped), left)] if left else []
            return Launch(None, "", drone, (*dropped, *kept), host, None)
        case log.Recovered(drone):
            return Recover(None, "", drone)
        case log.Collected(drone):
            return Collect(None, drone)
    return None


def _start(record: Record, added: log.VehicleAdded) -> str:
    home = next(line.depot for line in record.script.fleet_lines() if added.vehicle in line.names)
    load = Amounts(record.scenario.goods)(added.cargo)
    load = "all that is needed" if math.isinf(added.kg) else load
    load = (
        f"loaded with {load}" if added.type == "truck" else f"with {load} set aside for its flights"
    )
    load = load if added.kg else "empty"
    return f"Start at {record.scenario.depot_names[home]}, {load}"


def _directions(network: Network, drives: Sequence[log.Drove]) -> str:
    parts = [
        (network.name_of(int(street)), abs(end - start) * network.length_m[int(street)])
        for drive in drives
        for street, start, end, *_ in drive.stretches
    ]
    runs = (
        (name, sum(metres for _, metres in run)) for name, run in groupby(parts, lambda p: p[0])
    )
    names = (name for name, metres in runs if name and metres >= NOTABLE_M)
    return printable(", ".join(name for name, _ in groupby(names)))
