"""Breaks the only truck, then asks what a spare one would have changed. The demand is invented."""

from pathlib import Path

import reliefsim

exercise = reliefsim.Exercise(Path(__file__).parent / "river-town" / "scenario.yaml")
exercise.advance(to="2 min")
exercise.inject({"breakdown": "T1", "until": "32 min"})
as_played = exercise.finish()

# The branch meets the same breakdown.
branch = as_played.fork("3 min")
branch.inject({"join": {"id": "Spare", "type": "truck", "depot": "hub", "capacity": "500 kg"}})
with_a_spare = branch.finish()

for name, run in {"As played": as_played, "With a spare truck": with_a_spare}.items():
    clinic = run.requests.set_index("id").loc["clinic"]
    print(f"{name}: {clinic.vehicle} reaches the clinic at minute {clinic.served_s / 60:.0f}")
