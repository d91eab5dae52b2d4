"""The classes of road vehicle: those that are built in, and what a scenario changes or adds."""

import math
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, model_validator

from geo.network.classes import VehicleClass
from geo.network.kinds import ROADS, SURFACES
from scenarios.model.blocks import Block, Name, suggest
from scenarios.model.units import Depth, Mass, Metres, Seconds, Speed

ANY_TRUCK = VehicleClass().name
MOST_LOAD_SHARE = 0.75  # of the laden weight; a 26 t lorry carries 18 t
_LARGEST_LOAD_KG = {"motorbike": 100.0, "van": 1500.0, "light_truck": 6000.0}
_HEAVIEST_KG = {"van": 3500.0, "light_truck": 12_000.0}
_OTHER_SPELLINGS = {
    "like": "base based_on extends",
    "weight": "mass gross_weight max_weight",
    "height": "max_height",
    "top_speed": "speed max_speed maxspeed",
    "fords": "ford fording fording_depth ford_depth wading wading_depth",
    "tracks": "track",
    "ferries": "ferry",
    "roads": "road_speeds road_speed speeds",
    "surfaces": "surface_speeds surface_speed surface",
}


def _by_kind(known: Iterable[str], groups: Mapping[str, Iterable[str]]) -> BeforeValidator:
    """A word that stands for a group sets each kind in it that is not named itself."""
    kinds = list(known)

    def spelt_out(given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        for word in (word for word in given if word not in (*kinds, *groups)):
            raise ValueError(f"{word!r} is not known; {suggest(str(word), kinds)}")
        implied = {kind: speed for word, speed in given.items() for kind in groups.get(word, ())}
        return implied | {word: speed for word, speed in given.items() if word in kinds}

    return BeforeValidator(spelt_out)


_SURFACE_WORDS = {word: [name] for name, words in SURFACES.items() for word in words}
_SURFACE_WORDS["unpaved"] = ["gravel", "dirt", "mud"]


class TruckClass(Block):
    """What it does not give is as in the class that it is `like`."""

    like: Name | None = None
    weight: Mass | None = Field(default=None, gt=0)  # laden
    height: Metres | None = Field(default=None, gt=0, le=20)
    top_speed: Speed | None = Field(default=None, ge=0.1)
    fords: Depth | None = Field(default=None, le=20)
    tracks: bool | None = None
    rough_roads: bool | None = None
    ferries: bool | None = None
    ferry_wait: Seconds | None = None
    motorcycle: bool | None = None
    roads: Annotated[dict[str, Speed], _by_kind(ROADS, {})] | None = None
    surfaces: Annotated[dict[str, Speed], _by_kind(SURFACES, _SURFACE_WORDS)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _respelt(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        fields = dict(given)
        for field, spellings in _OTHER_SPELLINGS.items():
            for other in filter(given.__contains__, spellings.split()):
                if field in fields:
                    raise ValueError(f"gives `{field}` twice, once as `{other}`; remove one")
                fields[field] = fields.pop(other)
        return fields

    @property
    def nearest_built_in(self) -> str:
        if self.motorcycle:
            return "motorbike"
        fitting = (name for name, kg in _HEAVIEST_KG.items() if (self.weight or 0) <= kg)
        return next(fitting, "heavy_truck")

    def over(self, base: "TruckClass") -> "TruckClass":
        """Then it stands on its own, and is like `any_truck`, which will never change."""
        given = {field: value for field, value in self if value is not None}
        if self.tracks and self.rough_roads is None:
            given["rough_roads"] = True
        for table in given.keys() & {"roads", "surfaces"}:
            given[table] = (getattr(base, table) or {}) | given[table]
        return base.model_copy(update=given | {"like": ANY_TRUCK})

    def named(self, name: str) -> VehicleClass:
        given: dict[str, Any] = {
            "weight_kg": self.weight,
            "height_m": self.height,
            "top_speed_mps": self.top_speed,
            "fords_m": self.fords,
            "tracks": self.tracks,
            "rough_roads": self.rough_roads,
            "ferries": self.ferries,
            "ferry_wait_s": self.ferry_wait,
            "motorcycle": self.motorcycle,
            "road_mps": tuple((self.roads or {}).get(kind, math.inf) for kind in ROADS),
            "surface_mps": tuple((self.surfaces or {}).get(kind, math.inf) for kind in SURFACES),
        }
        return VehicleClass(name, **{k: value for k, value in given.items() if value is not None})


# fmt: off
_BODIES = {
    #               weight    height   top speed   fords    off the road
    "motorbike":   ("300 kg", "1.6 m", "90 km/h",  "20 cm", True),
    "van":         ("3.5 t",  "2.5 m", "120 km/h", "30 cm", False),
    "4x4":         ("3 t",    "2 m",   "120 km/h", "60 cm", True),
    "light_truck": ("7.5 t",  "3.2 m", "90 km/h",  "60 cm", False),
    "heavy_truck": ("26 t",   "3.8 m", "80 km/h",  "60 cm", False),
}
_KPH = {
    #               on ROADS, from motorway to track        on SURFACES, from paved to mud
    "motorbike":   ((90,  90,  80, 70, 60, 50, 40, 20, 20), (90,  30, 40, 30, 15)),
    "van":         ((120, 100, 90, 80, 70, 60, 50, 20, 10), (120, 30, 40, 25, 8)),
    "4x4":         ((120, 100, 90, 80, 70, 60, 50, 20, 20), (120, 40, 50, 35, 15)),
    "light_truck": ((90,  80,  70, 60, 50, 40, 30, 15, 10), (90,  25, 35, 20, 8)),
    "heavy_truck": ((80,  70,  60, 50, 40, 30, 30, 15, 8),  (80,  20, 25, 15, 5)),
}
# fmt: on
BUILT_IN = (*_BODIES, ANY_TRUCK)


def built_in_classes() -> dict[str, TruckClass]:
    return {name: _built_in(name) for name in BUILT_IN}


@cache
def _built_in(name: str) -> TruckClass:
    if name == ANY_TRUCK:
        return TruckClass.model_construct(fords=VehicleClass.fords_m)
    weight, height, top_speed, fords, off_road = _BODIES[name]
    roads, surfaces = (
        {kind: f"{kph} km/h" for kind, kph in zip(kinds, speeds, strict=True)}
        for kinds, speeds in zip((ROADS, SURFACES), _KPH[name], strict=True)
    )
    return TruckClass.model_validate(
        {"like": ANY_TRUCK, "weight": weight, "height": height, "top_speed": top_speed}
        | {"fords": fords, "tracks": off_road, "rough_roads": off_road}
        | {"ferries": True, "ferry_wait": "15 min", "motorcycle": name == "motorbike"}
        | {"roads": roads, "surfaces": surfaces}
    )


def are_real(named: Iterable[object], default: object) -> bool:
    """Given what each line of trucks names, and `operations.class`. Format 1 has none."""
    return any(name != ANY_TRUCK for name in [name or default for name in named] or [default])


def fitting_class(capacity_kg: float, *, carries_drones: bool) -> str:
    fitting = [name for name, kg in _LARGEST_LOAD_KG.items() if capacity_kg <= kg]
    return next((n for n in fitting if not (carries_drones and n == "motorbike")), "heavy_truck")
