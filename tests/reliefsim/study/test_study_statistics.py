"""A study's conclusions, on invented results whose truth is known."""

import numpy as np
import pytest
from scipy import stats

from reliefsim._study import words
from reliefsim._study.analysis import Analysis
from reliefsim._study.design import Design
from reliefsim._study.report import PLOT_WIDTH, _kpi_table
from reliefsim._study.statistics import estimate, worst_tenth


def analysed(kpis_of, policies="ab", trucks=(1,), seeds=20):
    settings = [
        {
            "values": {"fleet.T.count": str(n)},
            "fleet": {"trucks": n, "cargo_drones": 0, "drones": 0},
        }
        for n in trucks
    ]
    design = Design("", "", {p: {} for p in policies}, settings, [*range(seeds)], 0.9, {}, [])

    def result(trial):
        kpis = kpis_of(trial.policy, trucks[trial.setting], trial.seed)
        return {"error": "it failed"} if kpis is None else {"digest": "", "kpis": kpis}

    return Analysis(design, result)


def test_an_interval_is_that_of_students_sleep_data():
    """The paired example of Student (1908), whose 95 % interval is 0.70 to 2.46 hours."""
    gains = [1.2, 2.4, 1.3, 1.3, 0.0, 1.0, 1.8, 0.8, 4.6, 1.4]

    assert estimate(gains) == pytest.approx((1.58, 0.7001, 2.4599), abs=1e-4)


def test_all_the_intervals_hold_together_95_times_in_100():
    """The disasters differ a hundred times more than the policies, so only pairing can tell."""
    chance, effects = np.random.default_rng(1), {"a": 0, "b": 0, "c": 1, "d": -3}
    together, singly, found = [], [], []
    for _ in range(400):
        disasters = chance.exponential(100, 8)
        study = analysed(
            lambda p, _, seed, d=disasters: {"cost": d[seed] + effects[p] + chance.normal()},
            effects, (1, 2), 8,
        )  # fmt: skip
        rows = [study.difference(setting, p, "cost") for setting in (0, 1) for p in "bcd"]
        together.append(all(r["low"] <= effects[r["policy"]] <= r["high"] for r in rows))
        singly += [
            r["unadjusted_low"] <= effects[r["policy"]] <= r["unadjusted_high"] for r in rows
        ]
        found.append(rows[2]["verdict"] == "better")

    assert 0.93 <= np.mean(together) <= 0.98
    assert np.mean(singly) == pytest.approx(0.95, abs=0.015)
    assert np.mean(found) > 0.85


def test_a_failed_run_loses_its_pair_and_is_counted():
    delays = np.random.default_rng(2).normal(size=(2, 20))
    study = analysed(
        lambda p, _, seed: None if (p, seed) == ("b", 0) else {"cost": delays["ab".index(p), seed]}
    )
    row = study.difference(0, "b", "cost")
    expected = stats.ttest_rel(delays[1, 1:], delays[0, 1:]).confidence_interval()

    assert (row["pairs"], row["low"], row["high"]) == pytest.approx((19, *expected))
    assert (study.outcome(0, "b", "cost")["failed"], len(study.runs)) == (1, 40)


def test_one_seed_gives_no_interval():
    row = analysed(lambda p, *_: {"cost": ord(p)}, seeds=1).difference(0, "b", "cost")

    assert (row["difference"], row["low"], row["verdict"]) == (1, None, "too few runs")


def test_the_worst_tenth_is_taken_from_the_bad_end():
    assert worst_tenth(range(1, 21), more_is_better=True) == 1.5
    assert worst_tenth(range(1, 22), more_is_better=False) == 20


def test_the_smallest_fleet_is_the_first_that_surely_meets_the_target():
    means = {"sure": (0.8, 0.901, 0.97, 1), "likely": (0.5, 0.6, 0.901, 0.901), "never": (0.5,) * 4}

    def kpis(policy, trucks, seed):
        if policy == "failing":
            return None if seed < 5 else {"weighted_coverage": 1}
        return {"weighted_coverage": means[policy][trucks - 1] + 0.02 * (-1) ** seed}

    rows = analysed(kpis, [*means, "failing"], trucks=(4, 3, 2, 1)).smallest_fleets

    assert [(row["trucks"], row["verdict"]) for row in rows] == [
        (3, "met"),
        (3, "met on average only"),
        (None, "not met"),
        (None, "not met"),
    ]


def test_one_hopeless_policy_does_not_flatten_the_reports_plot():
    def kpis(policy, _, seed):
        return {"cost": {"a": 0, "b": 1, "c": 2, "d": 3, "e": 500}[policy] * (10 + seed % 2)}

    *near, far = _kpi_table(analysed(kpis, "abcde"), 0, "cost")["rows"][1:]

    assert [row["far_off"] for row in (*near, far)] == [None, None, None, "right"]
    assert near[-1]["marks"][2] == PLOT_WIDTH


def test_a_bound_close_to_zero_is_not_shown_as_zero():
    row = {"kpi": "mean_delay_s", "verdict": "worse", "difference": 30, "low": 0.24, "high": 60}

    assert words.change(row) == "+0.5 min (+0.004 to +1.0)"
