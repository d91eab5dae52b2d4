"""Reads where a hazard lies from a map layer, in degrees: its areas, lines and points."""

import math
import operator
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from geo.errors import GeoError, naming
from geo.io.depth_bands import Depths, bandings, members
from geo.io.depth_columns import DepthColumn, plain_title, read_depths
from geo.io.layers import AREAS, LINES, POINTS, Layer, parts_of, plain_text, read_layers, some_of

Conditions = Mapping[str, Sequence[str]]  # for each column, the values or comparisons that count
_COMPARISONS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
_COMPARISON = re.compile(r"([<>]=?)\s*(-?\d*\.?\d+)")
_CURE = "; check its spelling, and compare with a bare number in the column's own unit"
_NO_POLYGON = "it holds no polygon; draw the area as a closed outline"
_BOOLEANS = {"true": "yes", "false": "no"}
_DRY = re.compile(
    r"(?i)0|-\d[\d.]*|n|f|false|none|(no|not|non|nein|nicht|nee|niet|não|nao|sin|sem)\b.*"
    r"|(dry|un(affected|flooded|damaged)|open|sec|sèche|sec[oa]|trocken|droog|asciutt[oa])\b.*"
)
_LABEL = re.compile(r"(?i)(.*[_ ])?(id|fid|objectid|name|area|length|leng|perimeter)(_.*)?")


class Extent(NamedTuple):
    area: BaseGeometry | None
    marks: BaseGeometry | None  # its lines and points
    notes: Sequence[str] = ()  # on what its file holds besides


class Features(NamedTuple):
    shapes: list[BaseGeometry]
    rows: list[dict[str, Any]]
    notes: list[str]


class Choice(NamedTuple):
    """Which features of a vector file to read. `crs` replaces what it states."""

    crs: str | None = None
    layers: Sequence[str] | None = None
    where: Conditions | None = None


def read_extent(path: Path, choice: Choice) -> Extent:
    """Without `where`, a note names the columns that may matter."""
    with naming(path):
        shapes, rows, notes = _features(path, choice)
        notes += _doubts_about_columns(rows, choice.where)
        area, marks, _ = extent_of(shapes) if rows else Extent(None, None)
        return Extent(area, marks, [f"{path.name}: {note}" for note in notes])


def read_waters(
    path: Path, choice: Choice, column: DepthColumn, fords_m: Collection[float]
) -> tuple[dict[float, Extent], list[str]]:
    """Where each depth lies, with the doubts. Where features overlap, the deeper one counts."""
    with naming(path):
        shapes, rows, notes = _features(path, choice)
        title, depths_m = column.title, [column.otherwise_m] * len(rows)
        if title is None and (title := plain_title(rows)) and column.otherwise_m < math.inf:
            notes.append(f"`depth` holds for every feature; remove it to use the column `{title}`")
        elif title and rows:
            depths_m, doubts = read_depths(rows, title, column)
            notes += doubts
        elif rows and (column.unit or column.nodata is not None):
            notes.append("no column is plainly a depth, so none is read; name it in `depth_column`")
        others = [{name: value for name, value in row.items() if name != title} for row in rows]
        notes += _doubts_about_columns(others, choice.where)
        waters = _by_depth(np.array(shapes, object), np.array(depths_m), fords_m)
        if rows and not waters:
            notes.append("every feature has 5 mm of water or less; is its depth's unit right?")
        return waters, [f"{path.name}: {note}" for note in notes]


def _by_depth(shapes: Any, depths_m: Depths, fords_m: Collection[float]) -> dict[float, Extent]:
    definite_m = np.nan_to_num(depths_m, posinf=0)
    bands = [*members(next(bandings(definite_m, fords_m)), definite_m)]
    bands += [(math.inf, np.isinf(depths_m))] if np.isinf(depths_m).any() else []
    waters, deeper = {}, None
    for depth_m, chosen in reversed(bands):
        area, marks, _ = extent_of(shapes[chosen].tolist())
        if area is not None and deeper is not None:
            area, deeper = area - deeper, area | deeper
            area = shapely.multipolygons(parts_of(area, AREAS)) if area.area else None
        elif area is not None:
            deeper = area
        if area is not None or marks is not None:
            waters[depth_m] = Extent(area, marks)
    return dict(reversed(waters.items()))


def _features(path: Path, choice: Choice) -> Features:
    chosen, notes = _chosen(read_layers(path, choice.crs), choice.layers)
    shapes = [shape for layer in chosen for shape in layer.shapes]
    rows, where = [row for layer in chosen for row in layer.attributes], choice.where
    if where and not any(kept := _meeting(rows, where)):
        return Features([], [], [f"no feature meets `where`, so none is used{_CURE}"])
    numbered = {n: shape for n, shape in enumerate(shapes, 1) if not where or kept[n - 1]}
    # Leaving out a damaged outline would quietly shrink the hazard.
    if blank := [number for number, shape in numbered.items() if shape is None]:
        raise GeoError(
            f"feature {blank[0]} has no readable outline "
            f"({len(blank)} of {len(shapes)} have none); repair or delete such features"
        )
    if empty := [str(number) for number, shape in numbered.items() if not shape]:
        notes.append(f"these features have no shape, and are not used: {some_of(empty)}")
    if len(empty) == len(numbered):
        raise GeoError(_NO_POLYGON)
    used = [number - 1 for number, shape in numbered.items() if shape]
    notes += _unmet(where or {}, rows)
    return Features([shapes[index] for index in used], [rows[index] for index in used], notes)


def _chosen(layers: list[Layer], wanted: Sequence[str] | None) -> tuple[list[Layer], list[str]]:
    names = [layer.name for layer in layers]
    if wanted is None and len(layers) <= 1:
        return layers, []
    if wanted is not None and set(wanted) <= set(names):
        return [layer for layer in layers if layer.name in wanted], []
    with_areas = [layer for layer in layers if any(parts_of(s, AREAS) for s in layer.shapes)]
    if wanted is not None or len(with_areas) != 1:
        raise GeoError(f"it has the layers {', '.join(names)}; say which to use, with `layer`")
    note = f"of its layers {some_of(names)}, only {with_areas[0].name} is used"
    return with_areas, [f"{note}; to use others too, list them in `layer`"]


def _meeting(rows: list[dict[str, Any]], where: Conditions) -> list[bool]:
    titles = sorted(set().union(*rows))
    if unknown := sorted(where.keys() - titles):
        raise GeoError(f"it has no column {unknown[0]!r}; its columns are: {some_of(titles, 20)}")
    return [
        all(any(_meets(row.get(title), one) for one in any_of) for title, any_of in where.items())
        for row in rows
    ]


def _meets(value: Any, condition: str) -> bool:
    if isinstance(value, float | np.floating) and np.float32(value) == np.float64(value):
        value = float(str(np.float32(value)))  # as it was typed into a 32-bit column
    text, wanted = (plain_text(part).casefold() for part in (value, condition))
    if not (comparison := _COMPARISON.fullmatch(wanted)):
        return _BOOLEANS.get(text, text) == _BOOLEANS.get(wanted, wanted)
    try:
        return bool(text and _COMPARISONS[comparison[1]](float(text), float(comparison[2])))
    except ValueError as error:
        raise GeoError(f"{text[:40]!r} is not a number; list the values in `where`") from error


def _unmet(where: Conditions, rows: list[dict[str, Any]]) -> Iterator[str]:
    for title, any_of in where.items():
        for wanted in any_of:  # a class number that no feature has is no slip of the pen
            if not (wanted.isdecimal() or any(_meets(row.get(title), wanted) for row in rows)):
                yield f"no feature has {wanted!r} in `{title}`; check the spelling in `where`"


def _doubts_about_columns(rows: list[dict[str, Any]], where: Conditions | None) -> list[str]:
    if where is None:
        return _unheeded_columns(rows)
    return list(_dry_among(rows, where)) if where else []


def _dry_among(kept: list[dict[str, Any]], where: Conditions) -> Iterator[str]:
    for title in sorted(set().union(*kept) - where.keys()):
        dry = {text for row in kept if _DRY.fullmatch(text := plain_text(row.get(title)))}
        if dry and not _LABEL.fullmatch(title):
            values = some_of(sorted(dry))
            yield f"features with {values} in `{title}` count too; if dry, add it to `where`"


def _unheeded_columns(rows: list[dict[str, Any]]) -> list[str]:
    """Any column that varies may tell wet from dry, in whatever language. The likeliest lead."""
    ranked = []
    for title in sorted(set().union(*rows)):
        found = sorted({plain_text(row.get(title)) for row in rows})
        is_label, dry = _LABEL.fullmatch(title), [text for text in found if _DRY.fullmatch(text)]
        if any(not text[-1].isdecimal() for text in dry) if is_label else dry or found[1:]:
            shown = some_of([text or "blank" for text in found], 4)
            ranked.append((not dry, len(found), f"`{title}` ({shown})", title))
    if not ranked:
        return []
    ranked.sort()
    columns = ", ".join(text for _, _, text, _ in ranked[:12]) + ", …" * (len(ranked) > 12)
    return [
        f"every feature counts, whatever it has in {columns}; choose some with "
        f"`where: {{{ranked[0][3]}: VALUE}}`, or write `where: all`"
    ]


def extent_of(shapes: Sequence[BaseGeometry]) -> Extent:
    """A point inside its own feature's outline only shows where a label goes."""
    marks = [line for shape in shapes for line in parts_of(shape, LINES)]
    for shape in shapes:
        areas = parts_of(shape, AREAS)
        marks += [p for p in parts_of(shape, POINTS) if not shapely.intersects(areas, p).any()]
    whole = shapely.GeometryCollection(list(shapes))
    return Extent(
        clean_area(whole) if parts_of(whole, AREAS) or not marks else None,
        _rounded(shapely.GeometryCollection(marks)) if marks else None,
    )


def clean_area(shape: BaseGeometry) -> BaseGeometry:
    """The shape's polygons: flat, valid, merged, and rounded to about a centimetre."""
    valid = map(shapely.make_valid, polygons_of(shape))
    if not (polygons := [part for polygon in valid for part in parts_of(polygon, AREAS)]):
        raise GeoError(_NO_POLYGON)
    return shapely.normalize(shapely.union_all(polygons))


def polygons_of(shape: BaseGeometry) -> list[BaseGeometry]:
    if not (polygons := parts_of(_rounded(shape), AREAS)):
        raise GeoError(_NO_POLYGON)
    return polygons


def _rounded(shape: BaseGeometry) -> BaseGeometry:
    if not (np.abs(shapely.get_coordinates(shape)) <= (180, 90)).all():
        raise GeoError("its coordinates are not degrees; save it with its CRS, or in WGS 84")
    return shapely.transform(shape, lambda lonlat: lonlat.round(7))


def circle(x: float, y: float, radius_m: float) -> BaseGeometry:
    """A polygon that holds the whole circle."""
    quarter = 8
    return shapely.Point(x, y).buffer(radius_m / np.cos(np.pi / (4 * quarter)), quad_segs=quarter)
