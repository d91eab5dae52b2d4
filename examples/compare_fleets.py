"""Asks how many trucks a flood needs, over five seeds. The demand is invented."""

from pathlib import Path

import reliefsim

design = {
    "scenario": str(Path(__file__).parent / "river-town" / "flood.yaml"),
    "policies": ["greedy"],
    "vary": {"fleet.T.count": [1, 2, 3]},
    "seeds": 5,
    "target": "90 %",
}
study = reliefsim.study(design, "runs/fleets", workers=1)

for trucks, coverage in study.runs.groupby("fleet.T.count").weighted_coverage.mean().items():
    print(f"Fleet of {trucks}: {coverage:.0%} covered")
print(f"Trucks needed: {study.smallest_fleets.trucks.iloc[0]}")
