"""Plays a scenario, and says what became of each request. The demand is invented."""

from pathlib import Path

import reliefsim

run = reliefsim.run(Path(__file__).parent / "river-town" / "scenario.yaml")

for request in run.requests.itertuples():
    if request.delivered_kg == request.kg:
        print(f"{request.id}: served by {request.vehicle} at minute {request.served_s / 60:.0f}")
    else:
        print(f"{request.id}: not served, {request.reason}")
print(f"Weighted coverage: {run.kpis['weighted_coverage']:.0%}")
