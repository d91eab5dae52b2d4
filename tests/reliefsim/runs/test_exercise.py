"""Exercises through the Python interface: deciding, overriding, forking and keeping."""

import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest

import reliefsim
from reliefsim._storage.library import saved_in
from tests.reliefsim.commands import command, python
from tests.sim.disasters import BLOCK_M, TOWN_M, random_disaster
from tests.towns import SAVED, at, near, outcome, request, served_s, truck, write_scenario

# T starts at the west end and U at the east end, each near one site.
TWO_ENDS = {
    "depots": [{"id": "hub", **at(0)}, {"id": "east", **at(5000)}],
    "fleet": [truck("T"), truck("U", depot="east")],
    "requests": [request("school", 1000, due="0 s"), request("clinic", 4000, due="0 s")],
}


@pytest.fixture
def start(tmp_path):
    def begin(**blocks):
        scenario = write_scenario(tmp_path, **TWO_ENDS | blocks)
        exercise = reliefsim.Exercise(scenario, folder=tmp_path / "exercise")
        exercise.advance(until="decision")
        return exercise

    return begin


def test_a_re_plan_offers_orders_in_words_and_what_to_expect(start):
    plan = start().decision.recommended

    assert plan.orders == {
        "T1": ["Deliver 1 kg to school at 00:01"],
        "U1": ["Deliver 1 kg to clinic at 00:01"],
    }
    assert (plan.expected["weighted_coverage"], plan.expected["mean_delay_s"]) == (1, near(100))


def test_a_pin_costs_what_it_said_and_outlasts_later_plans(start):
    exercise = start(policy={"every": "30 s"})
    pinned = exercise.decision.propose(pin={"clinic": "T1"})
    assert exercise.decision.cost_of(pinned)["mean_delay_s"] == near(150)

    exercise.accept(pinned)
    run = exercise.finish()
    assert (outcome(run, "clinic").vehicle, run.kpis["mean_delay_s"]) == ("T1", near(250))


def test_a_pin_can_be_lifted(start):
    exercise = start(policy={"every": "30 s"})
    exercise.accept(exercise.decision.propose(pin={"clinic": "T1"}))
    exercise.advance(until="decision")
    exercise.accept(exercise.decision.propose(pin={"clinic": None}))

    assert served_s(exercise.finish()) == near(130)


@pytest.mark.parametrize("method", ["search", "greedy", "dtdc-sa", "vrpd-bpc", "tdtlp-bc"])
def test_every_kind_of_method_keeps_a_pin(start, method):
    plan = start().decision.propose(method, pin={"clinic": "T1"})

    assert plan.fault is None
    assert "clinic" in str(plan.orders["T1"]) and "clinic" not in str(plan.orders["U1"])


def test_a_priority_steers_the_plan_but_not_the_score(start):
    rivals = [request(n, x, people=p, expires="250 s") for n, x, p in (("a", 0, 3), ("b", 4000, 1))]
    exercise = start(depots=[{"id": "hub", **at(2000)}], fleet=[truck()], requests=rivals)
    raised = exercise.decision.propose(priority={"b": 10})
    assert exercise.decision.cost_of(raised)["weighted_coverage"] == -0.5

    exercise.accept(raised)
    assert exercise.finish().kpis["weighted_coverage"] == 0.25


def test_another_methods_plan_is_for_that_re_plan_only(start):
    exercise = start(policy={"every": "60 s"})
    exercise.accept(exercise.decision.propose("greedy"))

    assert list(exercise.finish().replans.method) == ["greedy", "search"]


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ({"pin": {"clinc": "T1"}}, "did you mean 'clinic'"),
        ({"pin": {"clinic": "T9"}}, "no truck or cargo drone 'T9'"),
        ({"priority": {"clinic": -1}}, "at least 0"),
        ({"method": "gredy"}, "did you mean 'greedy'"),
    ],
)
def test_a_bad_override_is_refused(start, override, words):
    with pytest.raises(reliefsim.ScenarioError, match=words):
        start().decision.propose(**override)


def test_a_plan_cannot_be_accepted_once_its_moment_has_passed(start):
    exercise = start()
    plan = exercise.decision.recommended
    exercise.advance(to=10)

    with pytest.raises(reliefsim.ScenarioError, match="has passed"):
        exercise.accept(plan)


def test_it_stops_at_the_next_news_but_not_at_what_is_hidden(start):
    hidden = {"at": "20 s", "known": False, "close": {"road": "Island Lane"}}
    exercise = start(events=[hidden, {"at": "70 s", "breakdown": "U1"}])
    exercise.advance(until="event")

    assert exercise.now_s == near(70)


def test_an_inject_can_go_on_to_the_first_plan_that_knows_of_it(start):
    exercise = start(policy={"latency": "30 s", "min_gap": "0 s", "every": "40 s"})
    exercise.advance(to=50)  # a plan is already being made
    exercise.inject({"request": request("new", 2000)}, replan=True)

    assert exercise.decision.recommended.arrivals_s["new"] is not None


def test_stopping_long_work_loses_nothing(start, tmp_path):
    def impatient(now_s):
        if now_s > 60:
            raise KeyboardInterrupt

    exercise = start()
    with pytest.raises(KeyboardInterrupt):
        exercise.finish(progress=impatient)

    assert 60 < reliefsim.open_exercise(exercise.folder).now_s == exercise.now_s < 200
    assert exercise.finish().digest == reliefsim.run(tmp_path / "scenario.yaml").digest


def test_a_write_cut_short_at_any_line_still_opens_and_goes_on(start, tmp_path):
    exercise = start()
    exercise.accept(exercise.decision.propose(pin={"clinic": "T1"}))
    exercise.inject({"request": request("new", 2000)}, replan=True)
    whole = (exercise.folder / "exercise.jsonl").read_bytes()
    for end in [index for index, byte in enumerate(whole) if byte == ord("\n")][1:]:
        folder = shutil.copytree(exercise.folder, tmp_path / f"cut{end}")
        (folder / "exercise.jsonl").write_bytes(whole[: end - 2])
        run = reliefsim.open_exercise(folder).finish()

        assert (run.audit, run.kpis["weighted_coverage"]) == ([], 1)
        assert reliefsim.open_exercise(folder).finish().digest == run.digest


def test_two_copies_of_one_exercise_cannot_overwrite_each_other(start):
    first = start()
    second = reliefsim.open_exercise(first.folder)
    first.inject({"cancel": "clinic"})

    with pytest.raises(reliefsim.ScenarioError, match="another window"):
        second.inject({"cancel": "school"})
    assert outcome(reliefsim.open_exercise(first.folder).finish(), "clinic").reason == "cancelled"


# Each process opens the exercise, waits for the other, and dawdles between a check and its write.
RIVAL = """
import pathlib, sys, time, reliefsim
from reliefsim._storage import disk, exercise_folder

def dawdling(step):
    return lambda *given: (step(*given), time.sleep(0.5))

exercise = reliefsim.open_exercise("exercise")
exercise_folder.ExerciseFolder.check = dawdling(exercise_folder.ExerciseFolder.check)
disk.check_name = dawdling(disk.check_name)
import filelock
pathlib.Path(sys.argv[1] + ".ready").touch()
while len(list(pathlib.Path().glob("*.ready"))) < 2:
    time.sleep(0.01)
try:
    print({step})
except reliefsim.ScenarioError as error:
    print(error)
"""


def at_one_moment(folder, step):
    def rival(name):
        done = python(folder, "-c", RIVAL.format(step=step), name)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    names = "school", "clinic"
    with ThreadPoolExecutor(2) as pool:
        return dict(zip(names, pool.map(rival, names), strict=True))


@pytest.mark.wide
def test_of_two_processes_that_inject_at_one_moment_one_is_kept_and_one_refused(start, tmp_path):
    exercise = start(policy={"method": "greedy"})
    exercise.advance(to=10)

    said = at_one_moment(tmp_path, "exercise.inject({'cancel': sys.argv[1]}) or 'kept'")

    kept, refused = sorted(said, key=lambda name: said[name] != "kept")
    assert said[kept] == "kept" and "another window" in said[refused]
    run = reliefsim.open_exercise(exercise.folder).finish()
    assert list(run.requests.query("reason == 'cancelled'").id) == [kept]


@pytest.mark.wide
def test_two_processes_can_finish_one_exercise_at_one_moment(start, tmp_path):
    exercise = start(policy={"method": "greedy"})
    exercise.advance()

    said = at_one_moment(tmp_path, "exercise.finish().digest")

    assert set(said.values()) == {reliefsim.open_run(exercise.folder).digest}


EDITS = {
    "a blank line at the end": lambda text: text + b"\n",
    "blank lines throughout": lambda text: b"\n" + text.replace(b"\n", b"\n \t\n"),
    "CRLF": lambda text: text.replace(b"\n", b"\r\n") + b"\r\n",
    "a byte-order mark": lambda text: b"\xef\xbb\xbf" + text,
    "no end to the last line": lambda text: text.rstrip(),
}


@pytest.mark.parametrize("edit", EDITS)
def test_what_an_editor_leaves_does_no_harm(start, tmp_path, edit):
    exercise = start(policy={"method": "greedy"})
    exercise.advance(to=10)
    steps = shutil.copytree(exercise.folder, tmp_path / "home" / "edited") / "exercise.jsonl"
    steps.write_bytes(EDITS[edit](steps.read_bytes()))

    edited = reliefsim.open_exercise(steps.parent)
    assert (edited.now_s, len(saved_in(tmp_path / "home"))) == (10, 1)
    for each in (exercise, edited):
        each.inject({"cancel": "clinic"})
    assert reliefsim.open_exercise(steps.parent).finish().digest == exercise.finish().digest


def test_a_file_that_shrank_under_an_open_exercise_is_not_written_to(start):
    exercise = start(policy={"method": "greedy"})
    earlier = (steps := exercise.folder / "exercise.jsonl").read_bytes()
    exercise.advance(to=10)
    steps.write_bytes(earlier)

    with pytest.raises(reliefsim.ScenarioError, match="open it again"):
        exercise.inject({"cancel": "clinic"})
    assert steps.read_bytes() == earlier


@pytest.mark.parametrize(
    ("damage", "words"),
    [(b"{}\nrubbish\n", "damaged"), (b"", "damaged"), (b'{"format": 99}\n', "upgrade")],
)
def test_a_damaged_exercise_is_refused_in_words(start, damage, words):
    folder = start().folder
    (folder / "exercise.jsonl").write_bytes(damage)

    with pytest.raises(reliefsim.ScenarioError, match=words):
        reliefsim.open_exercise(folder)


def test_the_export_repeats_on_the_command_line(start, tmp_path):
    exercise = start()
    exercise.accept(exercise.decision.propose("greedy", pin={"clinic": "T1"}))
    exercise.inject({"at": "20 s", "close": at(3000)})
    run = exercise.finish()

    done = command(tmp_path, "run", run.export(tmp_path / "export"), "--json")
    assert json.loads(done.stdout)["digest"] == run.digest
    assert reliefsim.open_run(exercise.folder).digest == run.digest
    assert set(reliefsim.run(tmp_path / "export", method="search").replans.method) == {"search"}


def test_a_fork_keeps_the_past_and_later_injects_but_not_later_choices(start):
    exercise = start(fleet=[truck()], policy={"every": "60 s"})
    exercise.advance(to=250)
    exercise.inject({"close": {"road": "North Road"}})
    exercise.advance(until="decision")
    exercise.accept(exercise.decision.propose("insertion"))
    parent = exercise.finish()

    branch = parent.fork("1 min", method="greedy", name="Branch")
    branch.inject({"join": truck("X", depot="east")})
    run = branch.finish()
    assert list(run.replans.method[:2]) == ["search", "greedy"] and set(run.replans.method[1:]) == {
        "greedy"
    }
    assert (served_s(parent), served_s(run)) == (near(400), near(160))
    assert (run.scenario.name, list(run.events.kind).count("close")) == ("Branch", 1)
    with pytest.raises(reliefsim.ScenarioError, match="from 0 to 120 min"):
        parent.fork("3 h")


def test_an_edited_scenario_is_checked_and_leaves_the_original_alone(tmp_path):
    events = [{"at": "0 s", "breakdown": "U1"}]
    scenario = reliefsim.load(write_scenario(tmp_path, **TWO_ENDS, events=events))
    edited = scenario.edited(fleet=scenario.fleet[:1], policy={"method": "greedy"})

    assert "has no U1" in edited.warnings[-1]
    assert list(reliefsim.run(edited).tracks.vehicle) == ["T1"]
    assert (len(scenario.fleet), scenario.policy["method"]) == (2, "search")
    with pytest.raises(reliefsim.ScenarioError, match=r"fleet\[1\].depot"):
        scenario.edited(fleet=[truck(depot="nowhere")])


def random_move(exercise, chance, number):
    place = at(*(BLOCK_M * chance.randint(0, TOWN_M // BLOCK_M) for _ in "xy"))
    injects = [
        {"close": at(chance.randint(0, TOWN_M), 0), "known": chance.random() < 0.5},
        {"close": place | {"radius": "300 m"}},
        {"close": {"random": "20 %"}},
        {"reopen": chance.choice([place, {"road": "Row 0"}])},
        {"no_fly": place | {"radius": "500 m"}},
        {"request": {"id": f"new{number}", "kg": 1} | place},
        {"breakdown": "T1"},
        {"join": truck(f"X{number}-", drones={"quad": 1})},
    ]
    decision = exercise.decision
    if decision and (waiting := list(decision.recommended.arrivals_s)) and decision.vehicles:
        pin = {chance.choice(waiting): chance.choice([None, *decision.vehicles])}
        priority = {chance.choice(waiting): chance.choice([0, 50])}
        plans = [decision.propose("greedy"), decision.propose(pin=pin, priority=priority)]
        assert [plan.fault for plan in plans] == [None, None]
        if chance.random() < 0.7:
            return exercise.accept(chance.choice(plans))
    if chance.random() < 0.4:
        return exercise.inject(chance.choice(injects), replan=chance.random() < 0.5)
    to = exercise.now_s + chance.choice([0, 60, chance.uniform(0, 900)])
    return exercise.advance(to=to, until=chance.choice([None, "event", "decision", "decision"]))


@pytest.mark.wide(quick=2)
@pytest.mark.parametrize("seed", range(25))
def test_any_exercise_is_sound_and_is_repeated_by_its_folder_its_export_and_a_fork(tmp_path, seed):
    folder, chance = tmp_path / "exercise", Random(seed)
    exercise = reliefsim.Exercise(random_disaster(tmp_path, seed), folder=folder)
    for number in range(20):
        if not exercise.is_over:
            random_move(exercise, chance, number)
        if chance.random() < 0.2:
            before, exercise = exercise, reliefsim.open_exercise(folder)
            assert (exercise.now_s, exercise.orders) == (before.now_s, before.orders)
            assert (exercise.decision is None) == (before.decision is None)
    last_choice_s, run = exercise.now_s, exercise.finish()

    assert (run.audit, run.kpis["fallbacks"]) == ([], 0)
    assert reliefsim.run(run.export(tmp_path / "export", formats=["scenario"])).digest == run.digest
    assert reliefsim.replay(folder).digest == run.digest
    assert reliefsim.replay(folder, resolve=True).digest == run.digest
    assert run.fork(last_choice_s).finish().digest == run.digest


@pytest.mark.parametrize("saved", sorted(SAVED.glob("exercise-*")), ids=lambda p: p.name)
def test_an_exercise_saved_in_each_released_format_opens_whole(saved, tmp_path):
    exercise = reliefsim.open_exercise(shutil.copytree(saved, tmp_path / "moved"))

    assert exercise.decision.recommended.pins == {"clinic": "T1"}
    run = exercise.finish()
    assert (run.audit, outcome(run, "clinic").vehicle, run.replans.method[0]) == (
        [],
        "T1",
        "greedy",
    )
    assert {"close", "reopen", "join"} <= set(run.events.kind)
