"""Presets and data sheets, against published ranges and measured flights."""

import pytest

import reliefsim
from geo.air.airspace import Airspace, Wind
from scenarios.model.aircraft import Aircraft
from scenarios.model.aircraft_presets import PRESETS
from sim.world.vehicles.flight import Model
from tests.towns import write_scenario
from tools import fit_matrice_100

SHEET = {"speed": "18 m/s", "payload": "4 kg", "range": {"empty": "20 km", "loaded": "9 km"}}


def flight(fields, metres, kg, wind=None):
    model = Model.of("", Aircraft.model_validate(fields))
    return model.flight(Airspace(wind=wind or Wind()), (0, 0), (metres, 0), kg)


def cruise_watts(fields, kg):
    near, far = flight(fields, 100, kg), flight(fields, 1100, kg)
    return 3600 * (far.wh - near.wh) / (far.seconds - near.seconds)


@pytest.mark.parametrize(
    ("fields", "kg", "km"),
    [
        ({"model": "flycart-30"}, 0, 28),
        ({"model": "flycart-30"}, 30, 16),
        ({"model": "wingcopter-198"}, 1, 95),
        ({"model": "Wingcopter 198"}, 5, 75),
        (SHEET, 0, 20),
        (SHEET, 4, 9),
        (SHEET | {"model": "matrice-100"}, 4, 9),
    ],
)
def test_the_published_range_takes_a_whole_pack(fields, kg, km):
    assert flight(fields, 995 * km, kg).is_in_range
    assert not flight(fields, 1005 * km, kg).is_in_range
    assert flight(fields, 800 * km, kg).keeps_reserve
    assert not flight(fields, 860 * km, kg).keeps_reserve


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"speed": "4 m/s"},
        {"altitude": "25 m"},
        {"payload": "500 g"},
        {"payload": "1.2 kg"},
        {"battery": "130 Wh"},
        {"endurance": "10 min"},
    ],
)
def test_a_field_beside_the_model_leaves_the_measured_watts(change):
    watts = [cruise_watts({"model": "matrice-100"} | change, kg) for kg in (0, 0.25, 0.5)]

    assert watts == pytest.approx([470, 518, 564], rel=0.01)


def test_no_flight_is_made_with_too_much_load_or_wind():
    lifter = {"model": "flycart-30"}

    assert flight(lifter, 900, 30, Wind(12, 0)).seconds == pytest.approx(15 + 100 + 20)
    assert flight(lifter, 900, 30, Wind(12.1, 0)) is None
    assert flight(lifter, 900, 31) is None
    assert flight(SHEET, 900, 1).wh is None


@pytest.mark.parametrize("fields", [SHEET, *({"model": m, "payload": "2 kg"} for m in PRESETS)])
def test_what_is_saved_needs_no_preset(fields):
    saved = Aircraft.model_validate(fields).document()

    assert not saved.keys() & {"model", "range"}
    assert flight(saved, 3000, 1) == flight(fields, 3000, 1)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"model": "mavic"}, "quad.model.*matrice-100, flycart-30, wingcopter-198"),
        ({"model": ["a"]}, "not a known model"),
        (SHEET | {"endurance": "1 h"}, "quad.range.*remove one"),
        (SHEET | {"range": {"empty": "9 km", "loaded": "20 km"}}, "swapped"),
        (SHEET | {"range": "9 km"}, "empty: 28 km, loaded: 16 km"),
        ({"model": "flycart-30", "battery": "38000 mAh"}, "500 Wh"),
    ],
)
def test_a_fault_says_what_to_write(tmp_path, fields, message):
    with pytest.raises(reliefsim.ScenarioError, match=message):
        reliefsim.load(write_scenario(tmp_path, aircraft={"quad": fields}))


def test_the_matrice_is_the_fit_and_matches_flights_that_were_kept_back(data):
    fitted, kept_back = fit_matrice_100.split(data / "flights" / "matrice_100.csv")
    flights = fit_matrice_100.modelled(kept_back)
    error = (flights.modelled_wh / flights.total_wh - 1).abs()

    assert fit_matrice_100.fit(fitted).items() <= PRESETS["matrice-100"].items()
    assert error.median() < 0.08
    assert error.quantile(0.9) < 0.18
