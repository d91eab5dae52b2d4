"""The classes of road vehicle: those that are built in, and what a scenario changes or adds."""

from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import Field

from geo.network.classes import VehicleClass
from scenarios.model.blocks import Block
from scenarios.model.units import Mass, Metres, Speed

ANY_TRUCK = VehicleClass().name


class TruckClass(Block):
    weight: Mass | None = None
    height: Metres | None = None
    top_speed: Speed | None = Field(None, gt=0)
    fords: Metres = 0.3
    tracks: bool = False
    ferries: bool = False

    def named(self, name: str) -> VehicleClass:
        top_mps = self.top_speed or VehicleClass.top_speed_mps
        return VehicleClass(
            name, self.weight, self.height, top_mps, self.fords, self.tracks, self.ferries
        )


BUILT_IN: Mapping[str, dict[str, Any]] = {
    "motorbike": {"weight": "300 kg", "fords": "20 cm", "tracks": True, "ferries": True},
    "van": {"weight": "3.5 t", "fords": "30 cm", "ferries": True},
    "4x4": {"weight": "3 t", "fords": "60 cm", "tracks": True, "ferries": True},
    "light_truck": {"weight": "7.5 t", "fords": "60 cm", "ferries": True},
    "heavy_truck": {"weight": "26 t", "fords": "60 cm", "ferries": True},
    ANY_TRUCK: {},
}
_LARGEST_LOAD_KG = {"motorbike": 100.0, "van": 1500.0, "light_truck": 6000.0}


def built_in_classes() -> dict[str, TruckClass]:
    return {name: TruckClass.model_validate(fields) for name, fields in BUILT_IN.items()}


def are_real(named: Iterable[object], default: object) -> bool:
    """Given what each line of trucks names, and `operations.class`. Format 1 has none."""
    return any(name != ANY_TRUCK for name in [name or default for name in named] or [default])


def fitting_class(capacity_kg: float, *, carries_drones: bool) -> str:
    fitting = [name for name, kg in _LARGEST_LOAD_KG.items() if capacity_kg <= kg]
    return next((n for n in fitting if not (carries_drones and n == "motorbike")), "heavy_truck")
