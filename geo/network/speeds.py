"""Driving speeds from OpenStreetMap tags."""

import re
from collections.abc import Iterable
from statistics import fmean

CLASS_SPEEDS_KPH = {
    "motorway": 100,
    "motorway_link": 60,
    "trunk": 80,
    "trunk_link": 50,
    "primary": 60,
    "primary_link": 40,
    "secondary": 50,
    "secondary_link": 40,
    "tertiary": 40,
    "tertiary_link": 30,
    "unclassified": 30,
    "residential": 30,
    "road": 30,
    "busway": 40,
    "service": 15,
    "living_street": 10,
}
UNKNOWN_CLASS_KPH = 30
PLAUSIBLE_KPH = (3, 160)
_UNIT_KPH = {"": 1, "km/h": 1, "kmh": 1, "kph": 1, "mph": 1.609344, "knots": 1.852}
_LIMIT = re.compile(r"(\d+(?:[.,]\d+)?)\s*(km/h|kmh|kph|mph|knots|)")


def posted_kph(maxspeeds: Iterable[str]) -> float | None:
    """The mean of the plausible limits among the tags, or None when they name no figure."""
    limits = []
    for tag in maxspeeds:
        for part in re.split(r"[|;]", tag.lower()):
            if match := _LIMIT.fullmatch(part.strip()):
                limits.append(float(match[1].replace(",", ".")) * _UNIT_KPH[match[2]])
    plausible = [kph for kph in limits if PLAUSIBLE_KPH[0] <= kph <= PLAUSIBLE_KPH[1]]
    return fmean(plausible) if plausible else None


def imputed_kph(road_classes: Iterable[str]) -> float:
    speeds = [CLASS_SPEEDS_KPH.get(name, UNKNOWN_CLASS_KPH) for name in road_classes]
    return fmean(speeds) if speeds else UNKNOWN_CLASS_KPH
