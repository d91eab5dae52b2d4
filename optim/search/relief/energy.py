"""Flight energy for the kernels, summed as `Airframe` sums it. `spent_s` is the energy so far."""

from optim.search.relief.layout import Data
from optim.toolkit.jit import inlined

CLIMB, CRUISE, DROP, HOVER, DESCENT = range(5)  # the rows of a power table


@inlined
def _power(data: Data, aircraft: int, phase: int, kg: float) -> float:
    frame = data.aircraft[aircraft]
    place = kg / frame.payload_kg * (frame.columns - 1) if frame.payload_kg > 0 else 0.0
    below = max(0, min(int(place), frame.columns - 2))
    low = data.power[aircraft, phase, below]
    return float(low + (place - below) * (data.power[aircraft, phase, below + 1] - low))


@inlined
def climb(data: Data, aircraft: int, kg: float) -> float:
    return float(data.aircraft[aircraft].climb_s * _power(data, aircraft, CLIMB, kg))


@inlined
def after_drop(
    data: Data, aircraft: int, spent_s: float, cruise_s: float, drop_s: float, kg: float
) -> float:
    spent_s += cruise_s * _power(data, aircraft, CRUISE, kg)
    return spent_s + drop_s * _power(data, aircraft, DROP, kg)


@inlined
def after_return(data: Data, aircraft: int, spent_s: float, back_s: float, hover_s: float) -> float:
    spent_s += back_s * data.power[aircraft, CRUISE, 0]
    return float(spent_s + hover_s * data.power[aircraft, HOVER, 0])


@inlined
def descent(data: Data, aircraft: int) -> float:
    return float(data.aircraft[aircraft].descent_s * data.power[aircraft, DESCENT, 0])
