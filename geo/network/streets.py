"""The street network as arrays, and positions and stretches on its streets."""

import re
import unicodedata
from bisect import bisect_left
from dataclasses import dataclass, field, fields
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from geo.frame import Floats, Frame, Point
from geo.network.kinds import BARRIER, FERRY, KINDS, ROADS, SURFACES, TRACK
from geo.network.truck_limits import MODES
from geo.terrain import Heights, Terrain

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

FORMAT = 1
NAME_SEPARATOR = "\x1f"
FORWARD, BACKWARD = 0, 1


class Position(NamedTuple):
    """A place on the road: 0 is the street's tail and 1 its head."""

    street: int
    fraction: float


class Stretch(NamedTuple):
    """Part of a street, from one fraction to another."""

    street: int
    start: float
    end: float


def _no_texts() -> NDArray[np.str_]:
    return np.empty(0, np.str_)


@dataclass(frozen=True, eq=False)
class Network:
    """A street is the road between two junctions, with both of its directions."""

    junction_lonlat: Floats
    ends: Ints  # (street, 2): the tail and head junctions
    length_m: Floats
    speed_mps: Floats  # (street, 2): forward and backward; 0 against a one-way street
    imputed: Flags  # the map gave no usable speed
    bridge: Flags
    major: Flags  # tertiary or above, for drawing
    stub: Flags  # one-way, and no way leads back to its start
    name_index: Ints
    names: NDArray[np.str_]
    first_bend: Ints  # where each street's points begin in `bend_lonlat`, and one past the last
    bend_lonlat: Floats
    contraction_order: Ints  # empty where the routing library is missing
    stop_within_m: Floats  # how far from the street a site may lie, for a truck to unload on it
    kind: Ints  # its number in `KINDS`
    surface: Ints  # its number in `SURFACES`
    rough: Flags  # for four-wheel drive only
    most_kg: Floats  # (street, 2, mode): the weight that may pass; 0 for a mode that is barred
    most_m: Floats  # (street, 2): the height that may pass
    # A network that was saved by an earlier release has none of what follows.
    # Typical speeds are saved with it, so that a later fit does not alter a replay.
    typical_share: Floats = field(default_factory=lambda: np.empty(0))  # of the posted speed
    junction_s: Floats = field(default_factory=lambda: np.empty(0))  # lost at its two ends
    all_names: NDArray[np.str_] = field(default_factory=_no_texts)  # for each of `names`
    # The pieces of the ways that were left out, as (piece, end, 2), and the barriers.
    unused_lonlat: Floats = field(default_factory=lambda: np.empty((0, 2, 2)))
    unused_index: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    unused_labels: NDArray[np.str_] = field(default_factory=_no_texts)
    notes: NDArray[np.str_] = field(default_factory=_no_texts)  # on what its file held in vain
    # The heights and the bounds that `Terrain` takes, if the scenario has any.
    terrain_m: Heights = field(default_factory=lambda: np.empty((2, 0, 0), np.int16))
    terrain_bounds: Floats = field(default_factory=lambda: np.zeros(4))

    def __len__(self) -> int:
        return len(self.length_m)

    def save(self, file: BinaryIO) -> None:
        arrays: dict[str, Any] = {part.name: getattr(self, part.name) for part in fields(self)}
        np.savez_compressed(file, format=FORMAT, **arrays)

    @classmethod
    def load(cls, path: Path) -> "Network":
        with path.open("rb") as file, np.load(file) as arrays:
            if arrays["format"] != FORMAT:
                raise ValueError(f"it has format {arrays['format']}; upgrade reliefsim")
            saved = {part.name: arrays[part.name] for part in fields(cls) if part.name in arrays}
        return cls(**_unsaid_by_earlier_releases(saved["major"]) | saved)

    @property
    def is_whole(self) -> bool:
        """A saved network may have been damaged or made by other means."""
        streets, junctions = len(self), len(self.junction_lonlat)
        lists = (
            self.imputed,
            self.bridge,
            self.major,
            self.stub,
            self.name_index,
            self.stop_within_m,
            self.kind,
            self.surface,
            self.rough,
        )
        return bool(
            self.ends.shape == self.speed_mps.shape == self.most_m.shape == (streets, 2)
            and self.most_kg.shape == (streets, 2, len(MODES))
            and self.typical_share.shape == self.junction_s.shape in ((0,), (streets,))
            and np.isin(self.kind, range(len(KINDS))).all()
            and np.isin(self.surface, range(len(SURFACES))).all()
            and all(array.shape == (streets,) for array in (*lists, self.first_bend[1:]))
            and 0 <= self.ends.min() <= self.ends.max() < junctions
            and 0 <= self.name_index.min() <= self.name_index.max() < len(self.names)
            and len(self.all_names) in (0, len(self.names))
            and self.unused_lonlat.shape == (len(self.unused_index), 2, 2)
            and np.isin(self.unused_index, np.arange(len(self.unused_labels))).all()
            and (self.terrain_m.ndim, len(self.terrain_m), *self.terrain_bounds.shape) == (3, 2, 4)
            and (np.diff(self.first_bend) >= 2).all()
            and self.bend_lonlat.shape == (self.first_bend[-1], 2)
            and sorted(self.contraction_order.tolist()) in ([], [*range(junctions)])
        )

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north."""
        (west, south), (east, north) = self.bend_lonlat.min(axis=0), self.bend_lonlat.max(axis=0)
        return float(west), float(south), float(east), float(north)

    @cached_property
    def on_land(self) -> Flags:
        """The streets that are neither a ferry nor the gap in a barrier."""
        return ~np.isin(self.kind, (FERRY, BARRIER))

    @cached_property
    def public(self) -> Flags:
        """The streets that a map without classes has too."""
        return self.on_land & (self.kind != TRACK) & self.most_kg[:, :, 0].any(axis=1)

    @cached_property
    def frame(self) -> Frame:
        return Frame.around(self.bend_lonlat)

    @cached_property
    def terrain(self) -> Terrain | None:
        if not self.terrain_m.size:
            return None
        return Terrain(self.terrain_m, self.terrain_bounds, self.frame, self.bend_xy)

    @cached_property
    def bend_xy(self) -> Floats:
        return self.frame.to_metres(self.bend_lonlat)

    @cached_property
    def lines(self) -> NDArray[np.object_]:
        owners = np.repeat(np.arange(len(self)), np.diff(self.first_bend))
        return np.asarray(shapely.linestrings(self.bend_xy, indices=owners))

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.lines)

    @cached_property
    def _bends(self) -> dict[int, tuple[list[float], list[Point]]]:
        return {}

    def bends(self, street: int) -> tuple[list[float], list[Point]]:
        """A street's points from tail to head, and the fraction at which each lies."""
        if street not in self._bends:
            xy = self.bend_xy[self.first_bend[street] : self.first_bend[street + 1]]
            along = np.append(0, np.cumsum(np.hypot(*np.diff(xy, axis=0).T)))
            fractions = along / along[-1] if along[-1] else np.linspace(0, 1, len(xy))
            self._bends[street] = fractions.tolist(), [(x, y) for x, y in xy.tolist()]
        return self._bends[street]

    def locate(self, position: Position) -> Point:
        fractions, points = self.bends(position.street)
        return interpolate(fractions, points, position.fraction)

    def outline(self, stretch: Stretch) -> list[tuple[float, Point]]:
        """Every bend of a stretch with its fraction, in driving order, both ends included."""
        fractions, points = self.bends(stretch.street)
        low, high = sorted((stretch.start, stretch.end))
        inner = [(f, point) for f, point in zip(fractions, points, strict=True) if low < f < high]
        return [
            (stretch.start, interpolate(fractions, points, stretch.start)),
            *(inner if stretch.start < stretch.end else reversed(inner)),
            (stretch.end, interpolate(fractions, points, stretch.end)),
        ]

    def line_of(self, stretch: Stretch) -> shapely.LineString:
        if stretch[1:] == (0, 1):
            return self.lines[stretch.street]
        return shapely.LineString([point for _, point in self.outline(stretch)])

    def name_of(self, street: int) -> str:
        return str(self.names[self.name_index[street]]).split(NAME_SEPARATOR)[0]

    def road_names(self) -> list[str]:
        joined = [*self.names.tolist(), *self.all_names.tolist()]
        return sorted({name for names in joined for name in names.split(NAME_SEPARATOR) if name})

    def streets_named(self, road: str) -> Ints:
        """By any of its names or numbers. Case, accents and spacing do not matter."""
        matches = [
            index
            for listed, fold in ((self.names, _fold), (self.all_names, _fold_number))
            for wanted in [fold(road)]
            for index, names in enumerate(listed.tolist())
            if names and wanted in map(fold, names.split(NAME_SEPARATOR))
        ]
        return np.flatnonzero(np.isin(self.name_index, matches))


def _unsaid_by_earlier_releases(major: Flags) -> dict[str, Any]:
    streets = len(major)
    return {
        "stop_within_m": np.full(streets, np.inf),
        "kind": np.where(major, ROADS.index("secondary"), ROADS.index("residential")),
        "surface": np.zeros(streets, np.int64),
        "rough": np.zeros(streets, bool),
        "most_kg": np.full((streets, 2, len(MODES)), np.inf),
        "most_m": np.full((streets, 2), np.inf),
    }


def interpolate(marks: list[float], points: list[Point], mark: float) -> Point:
    """The point at `mark` on a line whose points lie at rising `marks`."""
    after = bisect_left(marks, mark)
    if after == 0 or after == len(marks) or marks[after] == mark:
        return points[min(after, len(marks) - 1)]
    share = (mark - marks[after - 1]) / (marks[after] - marks[after - 1])
    (x0, y0), (x1, y1) = points[after - 1], points[after]
    return x0 + share * (x1 - x0), y0 + share * (y1 - y0)


# Unicode does not take these apart into a letter and an accent.
_STROKED = str.maketrans("\N{LATIN SMALL LETTER DOTLESS I}łøđħ", "ilodh")


@lru_cache(2**16)
def _fold(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold()).translate(_STROKED)
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def _fold_number(name: str) -> str:
    """R 12, R-12 and R12 are one road."""
    return re.sub(r"(?<=[^\W\d])[ .-]+(?=\d)", "", _fold(name))
