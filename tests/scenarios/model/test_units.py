import pytest
from hypothesis import given
from hypothesis import strategies as st

from scenarios.model.units import LENGTH, MASS, SPEED, TIME


@pytest.mark.parametrize(
    ("dimension", "text", "value"),
    [
        (TIME, "1 h 30 min", 5400),
        (TIME, "2.5h", 9000),
        (TIME, 0, 0),
        (MASS, "1.5 t", 1500),
        (MASS, "400 g", 0.4),
        (LENGTH, "1000 ft", 304.8),
        (SPEED, "36 km/h", 10),
        (SPEED, "10 kn", 5.14444),
    ],
)
def test_a_quantity_is_read_in_base_units(dimension, text, value):
    assert dimension.parse(text) == pytest.approx(value, rel=1e-5)


@pytest.mark.parametrize("text", [20, "20 kg", "soon", "", "1,5 h", "1 30 min", "1e99 s", "nan s"])
def test_a_doubtful_time_is_refused_with_an_example(text):
    with pytest.raises(ValueError, match="like 20 min"):
        TIME.parse(text)


@given(st.floats(0, 1e12))
def test_what_is_written_reads_back_exactly(seconds):
    assert TIME.parse(TIME.write(seconds)) == seconds
