"""The time and the climb of many straight flights over terrain, in compiled code."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from geo.frame import Floats
from geo.terrain import Heights, Terrain


def there_and_back(
    terrain: Terrain, start: Floats, ends: Floats, level_s: Floats, rates_mps: tuple[float, float]
) -> tuple[Floats, Floats]:
    """Seconds, and metres climbed. Like `level_s`, each has a row for out and one for back.

    A flight slows wherever the ground rises or falls faster than its rates of climb and descent.
    """
    seconds, risen_m = np.zeros((2, *level_s.shape))
    column, row = terrain.in_cells(start)[0]
    cells, level_s = np.ascontiguousarray(terrain.in_cells(ends)), np.ascontiguousarray(level_s)
    _compiled()(terrain.corners_m, column, row, cells, level_s, *rates_mps, seconds, risen_m)
    return seconds, risen_m


@cache
def _compiled() -> Callable[..., None]:
    import numba  # slow to import

    follow: Callable[..., None] = numba.njit(_follow, nogil=True, error_model="numpy")
    return follow


def _follow(
    corners_m: Heights,
    column: float,
    row: float,
    ends: Floats,
    level_s: Floats,
    climb_mps: float,
    descent_mps: float,
    seconds: Floats,
    risen_m: Floats,
) -> None:
    """Steps through `Terrain.creases`, and reads `Terrain.surface_m` at each."""
    rows, columns = corners_m.shape[0] - 1, corners_m.shape[1] - 1
    climb_pace, descent_pace = 1 / climb_mps, 1 / descent_mps

    def first_crossing(start: float, span: float) -> float:
        ahead = math.floor(start) + 1 - start if span > 0 else start + 1 - math.ceil(start)
        return ahead / abs(span) if span else math.inf

    for line in range(len(ends)):
        across, down = ends[line, 0] - column, ends[line, 1] - row
        next_column, next_row = first_crossing(column, across), first_crossing(row, down)
        next_diagonal = first_crossing(column - row, across - down)
        column_step, row_step = 1 / abs(across), 1 / abs(down)
        diagonal_step = 1 / abs(across - down)
        share = before = before_m = out_s = back_s = up_m = down_m = 0.0
        while True:
            x = min(max(column + share * across, 0.0), columns)
            y = min(max(row + share * down, 0.0), rows)
            left, top = min(int(x), columns - 1), min(int(y), rows - 1)
            more, less = max(x - left, y - top), min(x - left, y - top)
            is_upper = int(x - left > y - top)
            height_m = (
                corners_m[top, left] * (1 - more)
                + corners_m[top + 1 - is_upper, left + is_upper] * (more - less)
                + corners_m[top + 1, left + 1] * less
            )
            if share:
                rise_m, part = height_m - before_m, share - before
                out_s += max(part * level_s[0, line], rise_m * climb_pace, -rise_m * descent_pace)
                back_s += max(part * level_s[1, line], -rise_m * climb_pace, rise_m * descent_pace)
                up_m, down_m = up_m + max(rise_m, 0.0), down_m + max(-rise_m, 0.0)
            if share >= 1:
                break
            before, before_m = share, height_m
            share = min(next_column, next_row, next_diagonal, 1.0)
            next_column += column_step if next_column <= share else 0.0
            next_row += row_step if next_row <= share else 0.0
            next_diagonal += diagonal_step if next_diagonal <= share else 0.0
        seconds[0, line], seconds[1, line] = out_s, back_s
        risen_m[0, line], risen_m[1, line] = up_m, down_m
