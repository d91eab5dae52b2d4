"""The typed log: how it is stored, and what its reader makes of it."""

import math

import pytest

import reliefsim
from sim.results import events as log
from sim.results.history import History
from sim.results.key_figures import KEY_FIGURES
from sim.results.table import digest, read_log, write_log
from tests.sim.disasters import random_disaster
from tests.towns import SAVED

START = log.Started("2025-01-01T00:00:00+00:00", 1000.0, 200.0, {})


@pytest.mark.parametrize("seed", range(12))
def test_a_log_comes_back_from_its_file_as_the_same_records(tmp_path, seed):
    events = reliefsim.run(random_disaster(tmp_path, seed), method="greedy")._record.events
    with (tmp_path / "log").open("wb") as file:
        write_log(events, file)
    again = read_log(tmp_path / "log")

    assert list(map(type, again)) == list(map(type, events))
    assert digest(again) == digest(events)


def test_a_log_saved_in_format_1_keeps_its_digest_and_its_figures():
    saved = reliefsim.open_run(SAVED / "format-1")

    assert digest(saved._record.events) == saved.digest
    assert list(reliefsim.replay(saved).kpis) == list(KEY_FIGURES)
    assert reliefsim.replay(saved).kpis == pytest.approx(saved.kpis)


def test_each_street_closed_at_random_is_found_and_lifted_on_its_own():
    streets = [[4, 0, 1], [7, 0, 1], [9, 0, 1]]
    history = History(
        [
            START,
            log.Closed("", "quake", False, streets, False, random="10 %", time_s=10),
            log.Discovered("quake.7", "T1", True, time_s=50),
            log.Ended("quake.4", time_s=60),
            log.Ended("quake", time_s=90),
        ]
    )

    assert [(p.stretches[0][0], p.known_s, p.until_s) for _, p in history.lasting(log.Closed)] == [
        (4, None, 60),
        (7, 50, 90),
        (9, None, 90),
    ]


def test_a_dot_in_an_id_means_nothing():
    history = History(
        [
            START,
            log.BrokeDown("", "breakdown 3.5t1", True, "3.5t1", time_s=10),
            log.WindBlew("", "breakdown 3", False, 5.0, 90.0, time_s=20),
            log.Ended("breakdown 3.5t1", "3.5t1", time_s=30),
        ]
    )

    assert [(p.known_s, p.until_s) for _, p in history.lasting(log.Began)] == [
        (10, 30),
        (None, math.inf),
    ]
