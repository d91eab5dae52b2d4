"""Plays sampled calls out against a fleet, each going to the vehicle that can answer it first.

No vehicle moves towards a call before its release, so a good score needs good places to wait.
Arrays run over options, futures and vehicles, in that order.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from optim.model.problem import Problem, Request, VehicleKind
from optim.toolkit.arrays import Array

NEVER_S = 1e7  # stands for infinity, which cannot be interpolated
FADING_S = 3600.0  # a call this far off counts 1/e as much, since plans will have changed by then


class Fleet(NamedTuple):
    """Each vehicle is free from `free_s` at `origin`, and then drives on to its `post`."""

    free_s: Array
    origin: Array
    post: Array
    load_kg: Array


class Answer(NamedTuple):
    """By vehicle, node and future: how one call would be served from there."""

    reach_s: Array
    after_s: Array  # until the vehicle is free again
    end: Array


class Rollout:
    def __init__(
        self, problem: Problem, futures: Sequence[Sequence[Request]], end_s: float
    ) -> None:
        self._problem, self._futures, self._end_s = problem, len(futures), end_s
        self._by_class = np.minimum(problem.class_drive_s or [problem.drive_s], NEVER_S)
        for drive_s in self._by_class:
            np.fill_diagonal(drive_s, 0)
        self._classes = np.array([vehicle.truck_class for vehicle in problem.vehicles])
        nobody = Request("", None, None, weight=0.0, release_s=end_s, due_s=end_s, expires_s=end_s)
        self._rounds = [
            [calls[rank] if rank < len(calls) else nobody for calls in futures]
            for rank in range(max(map(len, futures)))
        ]
        self._answers = [self._answers_to(calls) for calls in self._rounds]
        self._capacity_kg = np.array([vehicle.capacity_kg for vehicle in problem.vehicles])

    def drive_s(self, vehicle: int) -> Array:
        return self._by_class[self._classes[vehicle]]

    def cost(self, options: Fleet) -> Array:
        """Each option's mean cost over the futures. Its arrays run over options and vehicles."""
        free_s, origin, post, load_kg = (np.repeat(a[:, None], self._futures, 1) for a in options)
        vehicles, futures = np.arange(free_s.shape[2]), np.arange(self._futures)[:, None]
        total, first_s = np.zeros(free_s.shape[:2]), min(v.start_s for v in self._problem.vehicles)
        for calls, (direct, reloaded) in zip(self._rounds, self._answers, strict=True):
            kg, weight, release_s, due_s, expires_s = np.array(
                [(c.kg, c.weight, c.release_s, c.due_s, c.expires_s) for c in calls]
            ).T
            start_s = np.maximum(free_s, release_s[:, None])
            way_s = self._by_class[self._classes, origin, post]
            along = np.clip((start_s - free_s + 1) / (way_s + 1), 0, 1)
            short = load_kg < np.minimum(kg[:, None], self._capacity_kg)
            at_origin, at_post = (
                Answer(*(
                    np.where(short, second[vehicles, node, futures], first[vehicles, node, futures])
                    for first, second in zip(direct, reloaded, strict=True)
                ))
                for node in (origin, post)
            )  # fmt: skip
            arrival_s = start_s + (1 - along) * at_origin.reach_s + along * at_post.reach_s
            served_s = arrival_s.min(axis=2)
            in_time = served_s <= expires_s
            served_s = np.where(in_time, served_s, self._end_s)
            seconds = np.maximum(0, served_s - due_s) + self._problem.aim.waiting * (
                served_s - release_s
            )
            total += weight * np.exp((first_s - release_s) / FADING_S) * seconds

            chosen = (arrival_s.argmin(axis=2)[..., None] == vehicles) & in_time[..., None]
            after_s, end = (
                np.where(along > 0.5, b, a) for a, b in zip(at_origin[1:], at_post[1:], strict=True)
            )
            free_s = np.where(chosen, arrival_s + after_s, free_s)
            origin, post = np.where(chosen, end, origin), np.where(chosen, end, post)
            left_kg = np.where(short, self._capacity_kg, load_kg) - kg[:, None]
            load_kg = np.where(chosen, np.maximum(0, left_kg), load_kg)
        return total.mean(axis=1)

    def _answers_to(self, calls: Sequence[Request]) -> tuple[Answer, Answer]:
        """With the cargo aboard, and by way of a depot."""
        problem, direct, reloaded = self._problem, [], []
        for index in range(len(problem.vehicles)):
            now = Answer(*np.stack([self._answer(index, call) for call in calls], axis=2))
            best = Answer(np.full_like(now.reach_s, NEVER_S), now.after_s, now.end)
            for depot, source in enumerate(problem.depots):
                if (gate := problem.loading_node(index, depot)) is not None and source.stock_kg:
                    way_s = self.drive_s(index)[:, gate, None] + problem.rules.loading_s
                    by_depot = Answer(way_s + now.reach_s[gate], now.after_s[gate], now.end[gate])
                    best = _sooner(best, by_depot)
            direct.append(now)
            reloaded.append(best)
        return _stacked(direct), _stacked(reloaded)

    def _answer(self, index: int, call: Request) -> Answer:
        problem, drive_s = self._problem, self.drive_s(index)
        nodes = np.arange(len(drive_s))
        rules, best = problem.rules, Answer(nodes * 0.0 + NEVER_S, nodes * 0.0, nodes)
        for model in {drone.aircraft for drone in problem.drones if drone.vehicle == index}:
            aircraft = problem.aircraft[model]
            frame = aircraft.airframe
            if call.site is not None and call.kg <= frame.payload_kg:
                flight_s: Any = aircraft.flight_s
                out_s, back_s = flight_s[:, call.site], flight_s[call.site]
                draw_s: Any = aircraft.draw_s
                energy_s = frame.round_trip_energy(
                    draw_s[:, call.site], draw_s[call.site], call.drop_s, call.kg
                )
                reach_s = np.where(energy_s <= frame.usable_s, out_s + frame.climb_s, NEVER_S)
                after_s = call.drop_s + back_s + frame.descent_s + rules.recover_s
                best = _sooner(best, Answer(reach_s + rules.launch_s, after_s, nodes))
        if problem.vehicles[index].kind is VehicleKind.CARGO_DRONE:
            return best
        for node in call.launch_points:
            reach_s = drive_s[:, node] + best.reach_s[node]
            best = _sooner(best, Answer(reach_s, best.after_s[node], best.end[node]))
        if call.kerb is not None:
            by_road = Answer(drive_s[:, call.kerb], np.array(call.service_s), nodes[call.kerb])
            best = _sooner(best, by_road)
        return best


def _sooner(one: Answer, other: Answer) -> Answer:
    better = other.reach_s < one.reach_s
    return Answer(*(np.where(better, b, a) for a, b in zip(one, other, strict=True)))


def _stacked(answers: Sequence[Answer]) -> Answer:
    reach_s, after_s, end = np.stack(answers, axis=1)
    return Answer(reach_s, after_s, end.astype(int))
