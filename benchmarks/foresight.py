"""The share of the gap in mean delay between `search` and `hindsight` that `lookahead` closes.

python benchmarks/foresight.py [CASE ...] [--seeds N] [--workers N] [--out DIR]

A case is a scenario, or `misled`: aftershock under a wrong forecast. Each is a study in DIR, so the
same command resumes. It fails if aftershock misses its target.
"""

import argparse
import math
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import reliefsim

CASES = ("aftershock", "misled", "nauru", "companias", "coquimbo")
POLICIES = ["search", "lookahead", "hindsight"]
# Both districts' calls are expected in Coquimbo, though half will come from across the river.
MISLED = {"forecast.requests.1.random.rate": "0 /h", "forecast.requests.2.random.rate": "3 /h"}
TARGET = 0.25


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=CASES)
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--workers", type=int)
    parser.add_argument("--out", type=Path, default=Path("runs/foresight"))
    options = parser.parse_args()

    def runs(name: str, **blocks: object) -> pd.DataFrame:
        given = {"scenario": name, "policies": POLICIES, "seeds": options.seeds} | blocks
        return reliefsim.study(given, options.out / Path(name).stem, workers=options.workers).runs

    is_met = True
    for case in options.cases:
        if case == "misled":  # the other two policies never read the forecast
            own = runs(case, scenario="aftershock", policies=["lookahead"], vary=MISLED)
            table = pd.concat([own, runs("aftershock").query("policy != 'lookahead'")])
        else:
            table = runs(case)
        share, low, high = show(case, table)
        is_met &= case != "aftershock" or (share >= TARGET and 0 < low < high)
    if not is_met:
        sys.exit(f"On aftershock, the target is {TARGET:.0%} with an interval above zero.")


def show(case: str, runs: pd.DataFrame) -> tuple[float, float, float]:
    by_seed = runs.pivot(index="seed", columns="policy")
    delay = by_seed.mean_delay_s[POLICIES].dropna() / 60
    gain, gap = (delay.search - delay[policy] for policy in POLICIES[1:])
    print(f"{case}: {len(delay)} seeds, {runs.violations.sum():.0f} violations")
    for policy in POLICIES:
        coverage = by_seed.weighted_coverage[policy].mean()
        print(f"  {policy:10} delay {delay[policy].mean():5.2f} min, coverage {coverage:.1%}")
    for name, saved in (("lookahead", gain), ("hindsight", gap)):
        low, high = stats.ttest_1samp(saved, 0).confidence_interval()
        print(f"  {name:10} saves {saved.mean():5.2f} min ({low:.2f} to {high:.2f})")
    share = ratio_of_means(gain.to_numpy(), gap.to_numpy())
    is_a_gap = gap.mean() > 0 and math.isfinite(share[1])
    words = "{:.0%} ({:.0%} to {:.0%})".format(*share) if is_a_gap else "there is no clear gap"
    print(f"  share of the gap: {words}", flush=True)
    return share


def ratio_of_means(above: np.ndarray, below: np.ndarray) -> tuple[float, float, float]:
    """With Fieller's 95 % interval: each r for which a t-test lets `above - r * below` average 0.

    It has no ends if the mean of `below` may itself be zero.
    """
    count, means = len(above), np.array([above.mean(), below.mean()])
    spread = stats.t.isf(0.025, count - 1) ** 2 * np.cov(above, below) / count
    (top, cross), (_, bottom) = np.outer(means, means) - spread
    if bottom <= 0:
        return means[0] / means[1], -math.inf, math.inf
    reach = math.sqrt(max(0.0, cross**2 - top * bottom))
    return means[0] / means[1], (cross - reach) / bottom, (cross + reach) / bottom


if __name__ == "__main__":
    main()
