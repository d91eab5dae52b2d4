"""Random plans in the papers' format, many valid and many nearly so.

python -m tests.optim.random_plans PATH/TO/referee.py    records the referee's verdicts afresh
"""

import copy
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from random import Random

from optim.cases.formats import read_case
from optim.evaluate.schedule import schedule
from tests.optim.answers import read_plan

CASES = sorted((Path(__file__).parents[1] / "cases").glob("*.json"))
VERDICTS = Path(__file__).with_name("referee_verdicts.jsonl")


def draft(case, chance):
    model, end = case["model"], case.get("end", 0)
    sites = [node for node in range(1, len(case["truck_time"])) if node != end]
    chance.shuffle(sites)
    if model == "etspmd":
        del sites[chance.randint(1, 6) :]
    kinds = ["truck"] * chance.randint(1, case.get("trucks", 1))
    for kind in ("plain_truck", "cargo_drone"):
        kinds += [kind] * chance.randint(0, case.get(f"{kind}s", 0))
    routes = [{"vehicle": kind, "stops": [0]} for kind in kinds]
    share = chance.uniform(0, 0.5)
    flown = [
        site for site in sites if case["truck_time"][0][site] is None or chance.random() < share
    ]
    for site in (site for site in sites if site not in flown):
        chance.choice(routes)["stops"].append(site)
    for route in routes if model not in ("etspmd", "dtdc") else ():
        route["stops"].append(end)
    sorties = []
    while flown:
        first = chance.randrange(kinds.count("truck"))
        launch = [first, chance.randrange(len(routes[first]["stops"]))]
        last = chance.randrange(len(routes)) if model == "dtdc" else first
        later = launch[1] + (0 if model == "etspmd" else chance.choice([1, 1, 1, 2]))
        visits = [
            flown.pop()
            for _ in range(min(len(flown), 1 + (model == "tdtlp") * chance.randint(0, 2)))
        ]
        recover = [last, min(later, len(routes[last]["stops"]) - 1)]
        drone = chance.randrange(case.get("drones", 1) or 1)
        sorties.append({"drone": drone, "launch": launch, "visits": visits, "recover": recover})
    return {"routes": routes, "sorties": sorties}


def mutate(plan, chance):
    plan = copy.deepcopy(plan)
    stops = chance.choice(plan["routes"])["stops"]
    sortie = chance.choice(plan["sorties"]) if plan["sorties"] else None
    match chance.randrange(8):
        case 0:
            one, other = chance.randrange(len(stops)), chance.randrange(len(stops))
            stops[one], stops[other] = stops[other], stops[one]
        case 1:
            stops.insert(chance.randint(1, len(stops)), chance.randint(0, 7))
        case 2:
            plan["routes"].append(copy.deepcopy(chance.choice(plan["routes"])))
        case 3 | 4 if sortie:
            sortie[chance.choice(["launch", "recover"])][1] += chance.choice([-1, 1])
        case 5 if sortie:
            sortie[chance.choice(["launch", "recover"])][0] = chance.randrange(len(plan["routes"]))
        case 6 if sortie:
            place = chance.randrange(len(stops))
            sortie["visits"][0], stops[place] = stops[place], sortie["visits"][0]
        case _ if len(stops) > 2:
            other = sortie["visits"] if sortie else chance.choice(plan["routes"])["stops"]
            other.insert(1, stops.pop(1))
    return plan


def random_plans(case, seed, rounds):
    """In each round: a plan as drawn, the soundest of many, and two changes to that one."""
    chance, problem = Random(seed), read_case(case)

    def faults(plan):
        return len(schedule(problem, read_plan(problem, plan)).violations)

    for _ in range(rounds):
        drafts = [draft(case, chance) for _ in range(150)]
        soundest = min(drafts, key=lambda plan: (faults(plan), not plan["sorties"]))
        yield from (drafts[0], soundest, mutate(soundest, chance), mutate(soundest, chance))


def verdict(referee, case_path, plan):
    """The objective, or None for a plan that breaks a rule."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "plan.json")).write_text(json.dumps(plan))
        command = [sys.executable, "-S", referee, case_path, path]
        done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0 or done.stderr.startswith("broken"), done.stderr
    return None if done.returncode else float(done.stdout)


if __name__ == "__main__":
    with VERDICTS.open("w") as file:
        for path in CASES:
            for plan in random_plans(json.loads(path.read_text()), seed=0, rounds=3):
                entry = [path.stem, verdict(sys.argv[1], path, plan), plan]
                print(json.dumps(entry, separators=(",", ":")), file=file)
