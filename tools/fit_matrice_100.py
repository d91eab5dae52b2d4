"""Fits the preset `matrice-100` to measured flights, and tests it on the fifth that it kept back.

    python -m tools.fit_matrice_100 FLIGHTS.csv

The flights are those of Rodrigues et al. 2021 (doi:10.1184/R1/12683453, CC BY 4.0), summed by
phase. Each goes up, round a triangle of about 460 m, and down.
"""

import argparse
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from geo.air.airspace import Airspace
from scenarios.model.aircraft import Aircraft
from sim.world.vehicles.flight import Model

BATTERY_WH, PAYLOAD_KG = 99.9, 1.0


def split(path: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The flights to fit to, and every fifth one to test on."""
    flights = pd.read_csv(path).query("kind == 'triangle'").sort_values("flight")
    is_kept_back = np.arange(len(flights)) % 5 == 4
    return flights[~is_kept_back], flights[is_kept_back]


def fit(flights: pd.DataFrame) -> dict[str, Any]:
    """Watts rise in a line with the load, and the seconds up and down in a line with the height."""
    power = {}
    for phase in ("climb", "cruise", "hover", "descent"):
        watts = 3600 * flights[f"{phase}_wh"] / flights[f"{phase}_s"]
        line = np.polyfit(flights.payload_kg, watts, 1)
        power[phase] = [round(end) for end in np.polyval(line, [0, PAYLOAD_KG])]
    climb_pace, take_off_s = np.polyfit(flights.altitude_m, flights.climb_s, 1)
    descent_pace, landing_s = np.polyfit(flights.altitude_m, flights.descent_s, 1)
    # The model cruises at one speed, so the time lost in starting and stopping joins the landing's.
    lost_s = (flights.cruise_s - flights.path_m / flights.speed_mps).mean()
    return {
        "endurance": f"{3600 * BATTERY_WH / power['cruise'][0]:.0f} s",
        "climb": f"{1 / climb_pace:.2f} m/s",
        "descent": f"{1 / descent_pace:.2f} m/s",
        "take_off": f"{take_off_s:.1f} s",
        "landing": f"{landing_s + lost_s:.1f} s",
        "power": power | {"drop": list(power["hover"])},
    }


def modelled(flights: pd.DataFrame) -> pd.DataFrame:
    """The flights, each with the `modelled_s` and `modelled_wh` that the preset gives."""
    found = []
    for row in flights.to_dict("records"):
        settings = {"speed": f"{row['speed_mps']} m/s", "altitude": f"{row['altitude_m']} m"}
        model = Model.of("", Aircraft.model_validate({"model": "matrice-100"} | settings))
        flight = model.flight(Airspace(), (0, 0), (row["path_m"], 0), row["payload_kg"])
        assert flight is not None
        found.append(row | {"modelled_s": flight.seconds, "modelled_wh": flight.wh})
    return pd.DataFrame(found)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("flights", type=Path)
    fitted, kept_back = split(parser.parse_args().flights)
    print(yaml.safe_dump(fit(fitted), default_flow_style=None, sort_keys=False))
    for name, flights in {"Fitted": modelled(fitted), "Kept back": modelled(kept_back)}.items():
        for unit, label in {"wh": "energy", "s": "time"}.items():
            error = (flights[f"modelled_{unit}"] / flights[f"total_{unit}"] - 1).abs()
            print(
                f"{name}, {len(flights)} flights: the preset's {label} is within "
                f"{error.median():.1%} at the median, and {error.quantile(0.9):.1%} for nine in ten"
            )


if __name__ == "__main__":
    main()
