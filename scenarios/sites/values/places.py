"""Reads coordinates as people write them: in degrees, as a shape, as MGRS or in a link."""

import json
import re
import warnings
from contextlib import suppress

import shapely
from shapely.errors import ShapelyError

from geo.io.layers import shape_or_none
from scenarios.sites.sheets.cells import Cell
from scenarios.sites.values.numbers import plain

LonLat = tuple[float, float]
_N = r"\d+(?:[.,]\d+)?"
_SIDE = r"[NSEWOL]"
_ANGLE = re.compile(
    rf"({_SIDE})?\s*([-+]?)\s*({_N})\s*(?:[°d:]|deg)?\s*(?:(?<=[^\d.,])({_N})\s*['m:]?\s*)?"
    rf"(?:(?<=[^\d.,])({_N})\s*(?:\"|'')?\s*)?({_SIDE})?"
)
_SIGNS = str.maketrans("º˚\u2032\u2019\u00b4`\u2033\u201d\u201c", "°°''''\"\"\"")
_SHAPE = re.compile(r"(?i)(SRID=\d+;)?\s*(MULTI)?(POINT|POLYGON|LINESTRING)\s*Z?M?\s*\(|\{")
_LINK = re.compile(r"(?:[?&](?:q|query|ll)=|!3d|geo:)(-?\d+\.\d+)(?:,|%2C|!4d)\s*(-?\d+\.\d+)")
# The middle of the view, which counts only if the link has no pin and is not for a route.
_VIEW = re.compile(r"(?!.*/dir/)(?:.*/)?(?:@|%40)(-?\d+\.\d+)(?:,|%2C)(-?\d+\.\d+)")
_MGRS = re.compile(r"(\d\d?[C-X][A-Z]{2})((?:\d\d){2,5})")  # to 1 km or finer
_AXIS_OF = {"N": "lat", "S": "lat", "E": "lon", "W": "lon", "L": "lon", "O": "lon"}
_EXAMPLE = "write it like -29.9045 or 29°54'16\"S"


def angle(cell: Cell, axis: str) -> float:
    """In decimal degrees, or in degrees, minutes and seconds."""
    if isinstance(cell, float):
        return cell
    with suppress(ValueError):
        return float(str(cell).replace("_", "?"))
    if re.fullmatch(rf"\(\s*{_N}\s*\)", text := plain(str(cell))):
        raise ValueError(f"the brackets of {text} may stand for a minus sign; {_EXAMPLE}")
    value, named = _angle(_tidy(str(cell)))
    if named not in (None, axis):
        raise ValueError(f"{cell} is a {named}; are the columns swapped?")
    return value


def _tidy(text: str) -> str:
    return plain(text.translate(_SIGNS)).lstrip("'").strip("()[] ")


def _angle(text: str) -> tuple[float, str | None]:
    """The value, and the axis that its letter names."""
    with_capitals = re.sub(r"[nsewol]$|^[nsewol]", lambda side: side[0].upper(), text.strip())
    found = _ANGLE.fullmatch(with_capitals)
    if not found or (found[1] and found[6]) or re.search(r"m\s*[\d.,]+s$", text):
        raise ValueError(f"{text[:40]!r} is not a coordinate; {_EXAMPLE}")
    side = found[1] or found[6]
    parts = [float(part.replace(",", ".")) for part in found.groups()[2:5] if part]
    if side == "O":
        raise ValueError(
            f"the O of {text} is west in some languages and east in others; use W or E"
        )
    if max(parts[1:], default=0) >= 60 or any(part % 1 for part in parts[:-1]):
        raise ValueError(f"{text} is not in degrees, minutes and seconds; {_EXAMPLE}")
    if found[2] == "-" and side in ("N", "E", "L"):
        raise ValueError(f"{text} has a minus sign and an {side}; keep one")
    size = sum(part / 60**power for power, part in enumerate(parts))
    return -size if found[2] == "-" or side in ("S", "W") else size, _AXIS_OF.get(side)


def pair(cell: Cell, *, lon_first: bool) -> LonLat:
    """Both coordinates from one cell. Two bare numbers are latitude first, as maps show them."""
    text = _tidy(str(cell))
    if _SHAPE.match(str(cell).strip()):
        return middle(_shape(str(cell).strip()))
    if reference := _grid_reference(text):
        return _middle_of_square(reference)
    if link := _link(text):
        return float(link[2]), float(link[1])
    for halves in _halves(text):
        with suppress(ValueError):
            (first, one), (second, other) = map(_angle, halves)
            if one is None or one != other:
                swapped = one == "lon" or other == "lat" or (lon_first and not one and not other)
                return (first, second) if swapped else (second, first)
    raise ValueError(f"{text[:40]!r} is not a place; write it like -29.9045, -71.2489")


def _link(text: str) -> re.Match[str] | None:
    return _LINK.search(text) or _VIEW.match(text)


def _grid_reference(text: str) -> re.Match[str] | None:
    return _MGRS.fullmatch("".join(text.upper().split()))


def _middle_of_square(reference: re.Match[str]) -> LonLat:
    """A reference with fewer than ten digits names a square by its south-west corner."""
    from mgrs import MGRS
    from mgrs.core import MGRSError

    square, digits = reference.groups()
    halves = digits[: len(digits) // 2], digits[len(digits) // 2 :]
    try:
        # It only warns of a square that lies outside its band of latitude, which is a slip.
        with warnings.catch_warnings(action="error"):
            lat, lon = MGRS().toLatLon(square + "".join(f"{half}5000"[:5] for half in halves))
    except (MGRSError, RuntimeWarning) as error:
        raise ValueError(f"{reference[0]} is no MGRS square; check its zone and letters") from error
    return round(lon, 7), round(lat, 7)


def _halves(text: str) -> list[list[str]]:
    # A survey's point has its height and its precision behind.
    numbers = re.split(r"[, ]+", text)
    if len(numbers) > 2 and re.fullmatch(r"(-?\d+\.\d+,? ?){2}(-?[\d.]+,? ?){1,2}", text):
        return [numbers[:2]]
    ways = (
        r"\s*[;/|]\s*",
        r",\s+",
        r"(?<=[NSEW]),?\s*(?=[-+\d])",
        r",?\s+(?=[NSEW]\s*\d)",
        r",",
        r"\s+",
    )
    split = [halves for way in ways if len(halves := re.split(way, text)) == 2]
    return [] if re.fullmatch(r"-?\d+,\d+", text) else split


def _shape(text: str) -> shapely.Geometry | None:
    faults = ShapelyError, ValueError, NotImplementedError, RecursionError
    with suppress(*faults), warnings.catch_warnings(action="ignore"):
        if text.startswith("{"):
            return shape_or_none(json.loads(text))
        return shapely.from_wkt(text.rpartition(";")[2])
    return None


def middle(shape: shapely.Geometry | None) -> LonLat:
    """A point that is on the shape, even if that is bent or in parts."""
    with suppress(ShapelyError):
        if shape is not None and not shape.is_empty:
            centre = shape.centroid
            inside = shape.geom_type == "Point" or shapely.make_valid(shape).intersects(centre)
            point = centre if inside else shape.representative_point()
            return point.x, point.y
    raise ValueError("is not a readable shape; write it like POINT (-71.2489 -29.9045)")


def is_line(shape: shapely.Geometry | None) -> bool:
    """One that closes is an outline."""
    is_site = (part.geom_type == "Point" or part.is_closed for part in shapely.get_parts(shape))
    return bool(shapely.get_dimensions(shape) == 1) and not any(is_site)


def is_place(text: str, *, untitled: bool) -> bool:
    """Without a title that says so, two numbers could be anything."""
    if untitled and not (_SHAPE.match(text) or _link(text) or _grid_reference(text)):
        return False
    with suppress(ValueError):
        return bool(pair(text, lon_first=False))
    return False
