"""What stops the clock of an exercise that is advanced to the next event."""

import pytest

import reliefsim
from tests.towns import request, truck, write_scenario


@pytest.mark.parametrize("name", ["T", "3.5t", "a.b.1"])
def test_a_random_breakdown_and_its_repair_are_news_whatever_the_id(tmp_path, name):
    event = {"random": {"what": "breakdown", "count": 1, "at": "2 min", "lasts": "30 min"}}
    blocks = {"fleet": [truck(name)], "requests": [request("clinic", 5000)], "events": [event]}
    exercise, stops = reliefsim.Exercise(write_scenario(tmp_path, **blocks), method="greedy"), []
    while not exercise.is_over:
        exercise.advance(until="event")
        stops.append(round(exercise.now_s / 60))

    assert stops == [0, 2, 32, 120]
