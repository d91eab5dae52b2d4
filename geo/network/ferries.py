"""How fast a ferry sails, by its OpenStreetMap tags."""

import re

from geo.network.speeds import posted_kph
from geo.network.tags import Tags, values, words

USUAL_KPH = 12.0
_PLAUSIBLE_KPH = (0.1, 100)
_CLOCK = re.compile(r"(\d+):(\d\d?)(?::(\d\d?))?")
_SPELT_OUT = re.compile(
    r"(?:pt)?(?:(\d+(?:\.\d+)?) ?h(?:ours?|rs?)? ?)?(?:(\d+(?:\.\d+)?) ?(?:m|mins?|minutes)? ?)?"
    r"(?:(\d+) ?s)?"
)


def is_ferry(tags: Tags) -> bool:
    return "ferry" in words(tags, "route")


def sailing_kph(tags: Tags, length_m: float) -> float:
    """A `duration` is for the whole length, as hours and minutes, or as minutes alone."""
    for text in sorted(words(tags, "duration")):
        if match := _CLOCK.fullmatch(text) or _SPELT_OUT.fullmatch(text):
            hours, minutes, seconds = (float(part or 0) for part in match.groups())
            duration_s = 3600 * hours + 60 * minutes + seconds
            kph = 3.6 * length_m / duration_s if duration_s else 0.0
            if _PLAUSIBLE_KPH[0] <= kph <= _PLAUSIBLE_KPH[1]:
                return kph
    return posted_kph(values(tags, "maxspeed")) or USUAL_KPH
