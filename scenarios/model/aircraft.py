"""A type of aircraft, described by a preset, by a data sheet's ranges, or field by field."""

from collections.abc import Callable
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from geo.air.ways import Performance
from optim.model import energy
from scenarios.model.aircraft_presets import PRESETS
from scenarios.model.blocks import Block, Count, Name, Positive
from scenarios.model.goods import FaultAt
from scenarios.model.units import Mass, Metres, Percent, Seconds, Speed, WattHours

Phase = Literal["climb", "cruise", "drop", "hover", "descent"]
_PHASES: dict[Phase, energy.Phase] = {
    "climb": energy.Phase.CLIMB,
    "cruise": energy.Phase.CRUISE,
    "drop": energy.Phase.DROP,
    "hover": energy.Phase.HOVER,
    "descent": energy.Phase.DESCENT,
}


class Ranges(Block):
    """One way in still air, from take-off to landing, on a whole pack with no reserve."""

    empty: Metres = Field(gt=0)
    loaded: Metres = Field(gt=0)

    @model_validator(mode="before")
    @classmethod
    def _has_both(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            raise ValueError("give two ranges, like {empty: 28 km, loaded: 16 km}")
        return given

    @model_validator(mode="after")
    def _load_shortens_it(self) -> Self:
        if self.loaded > self.empty:
            raise ValueError("`loaded` is farther than `empty`; are they swapped?")
        return self


class Aircraft(Block):
    # These two are spelt out in the other fields as they are read, and are never saved.
    model: Name | None = Field(None, exclude=True)
    range: Ranges | None = Field(None, exclude=True)

    speed: Speed = Field(gt=0)
    payload: Mass = Field(gt=0)
    endurance: Seconds = Field(gt=0)
    battery: WattHours | None = Field(None, gt=0)
    reserve: Percent = Field(15.0, lt=100)
    max_wind: Speed | None = None
    altitude: Metres = 60.0
    climb: Speed = Field(4.0, gt=0)
    descent: Speed = Field(3.0, gt=0)
    take_off: Seconds | None = None  # on top of the climb itself
    landing: Seconds | None = None
    swap: Seconds = 90.0
    recharge: Seconds = 3600.0
    packs: Count = Field(3, ge=1)
    power: dict[Phase, list[Positive]] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _power_is_a_table(self) -> Self:
        lengths = {len(row) for row in self.power.values()}
        if 0 in lengths or len(lengths - {1}) > 1:
            raise ValueError("every row of `power` needs the same number of payload steps")
        return self

    @model_validator(mode="wrap")
    @classmethod
    def _spelt_out(cls, given: Any, parse: Callable[[Any], Self]) -> Self:
        if not isinstance(given, dict):
            return parse(given)
        if given.get("range") and "endurance" in given:
            raise FaultAt("range", "says how long a pack lasts, as `endurance` does; remove one")
        preset = _preset(given["model"]) if given.get("model") else {}
        stand_in = {"endurance": "1 s"} if given.get("range") else {}
        aircraft = parse(preset | stand_in | given)
        if preset:
            aircraft = aircraft._at_the_watts_of(parse(preset), set(given))
        if aircraft.range:
            aircraft = aircraft._flying(aircraft.range)
        aircraft.model_fields_set.intersection_update(given)  # so that `check` lists the rest
        return aircraft

    def _at_the_watts_of(self, preset: Self, given: set[str]) -> Self:
        """Another payload or battery does not change the power that a given load takes."""
        changes: dict[str, Any] = {}
        if "payload" in given and "power" not in given:
            share = self.payload / preset.payload
            rows = preset._rows().items()
            changes["power"] = {p: [row[0], row[0] + share * (row[1] - row[0])] for p, row in rows}
        if self.battery and preset.battery and "endurance" not in given:
            changes["endurance"] = preset.endurance * self.battery / preset.battery
        elif preset.battery and "battery" not in given:
            changes["battery"] = preset.battery * self.endurance / preset.endurance
        return self.model_copy(update=changes)

    def _flying(self, ranges: Ranges) -> Self:
        """With the endurance, and the rise of power with the load, that give these ranges."""
        frame = self.airframe("")
        empty_s, loaded_s = (
            frame.landing_energy(kg, frame.flight_energy([(metres / self.speed, 0, kg)]))
            for metres, kg in ((ranges.empty, 0.0), (ranges.loaded, self.payload))
        )
        power = {
            phase: (row * np.linspace(1, empty_s / loaded_s, len(row))).round(5).tolist()
            for phase, row in self._rows().items()
        }
        return self.model_copy(update={"endurance": round(empty_s, 3), "power": power})

    @property
    def _table(self) -> energy.PowerTable:
        return energy.PowerTable.of({_PHASES[phase]: row for phase, row in self.power.items()})

    def _rows(self) -> dict[Phase, tuple[float, ...]]:
        """Of every phase, as multiples of the power of empty cruise."""
        return {name: self._table.rows[phase] for name, phase in _PHASES.items()}

    @property
    def performance(self) -> Performance:
        """The planner prices a climb once for every load, so the dearest share counts."""
        rows = self._rows()
        climb_power = float(np.divide(rows["climb"], rows["cruise"]).max(initial=1))
        return Performance(self.speed, self.climb, self.descent, climb_power, self.endurance)

    def airframe(self, name: str) -> energy.Airframe:
        return energy.Airframe(
            name,
            payload_kg=self.payload,
            endurance_s=self.endurance,
            table=self._table,
            reserve=self.reserve / 100,
            climb_s=self.altitude / self.climb + (self.take_off or 0.0),
            descent_s=self.altitude / self.descent + (self.landing or 0.0),
            swap_s=self.swap,
            recharge_s=self.recharge,
        )


def _preset(name: object) -> dict[str, Any]:
    spelling = "-".join(str(name).lower().replace("_", " ").split())
    if spelling not in PRESETS:
        known = ", ".join(PRESETS)
        cure = f"choose from {known}, or leave it out and give `speed`, `payload` and `range`"
        raise FaultAt("model", f"{name!r} is not a known model; {cure}")
    return PRESETS[spelling]
