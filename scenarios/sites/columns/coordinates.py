"""Reads a column of coordinates, with what its title and its neighbours add."""

from collections.abc import Mapping
from contextlib import suppress

from scenarios.sites.columns.header import Header
from scenarios.sites.sheets.cells import Cell, text_of
from scenarios.sites.titles import hemispheres
from scenarios.sites.titles.vocabulary import axes_in
from scenarios.sites.values import places
from scenarios.sites.values.numbers import is_blank, plain


class Pairs:
    """A column that holds both coordinates."""

    def __init__(self, header: Header, column: int) -> None:
        title, self._cells = header.titles[column], header.cells(column)
        self._lon_first = axes_in(title)[:1] == ["lon"]
        self._o = hemispheres.meaning_of_o(title)

    def read(self, index: int) -> Mapping[str, float]:
        text = hemispheres.without_o(str(self._cells[index]), self._o)
        lon, lat = places.pair(text, lon_first=self._lon_first)
        return {"lat": lat, "lon": lon}


class Angles:
    """A column of latitudes or of longitudes."""

    def __init__(self, header: Header, column: int, axis: str) -> None:
        title, self._axis, self._cells = header.titles[column], axis, header.cells(column)
        beside = header.angle_parts.get(column, {})
        self._parts = {part: header.cells(other) for part, other in beside.items()}
        self._o = hemispheres.meaning_of_o(title)
        self._side = hemispheres.side_in_title(title, axis)
        self._has_minus = bool(self._side) and any(
            plain(text_of(cell)).startswith("-") for cell in self._cells
        )

    def read(self, index: int) -> Mapping[str, float]:
        if is_blank(cell := self._cells[index]):
            raise ValueError("is empty; fill it in")
        if self._parts or self._side:
            cell = self._in_full(cell, index)
        if isinstance(cell, str) and self._o != "O":
            cell = hemispheres.without_o(cell, self._o)
        return {self._axis: places.angle(cell, self._axis)}

    def _in_full(self, cell: Cell, index: int) -> Cell:
        """As it would be written in one cell."""
        with suppress(ValueError):
            if abs(float(str(cell))) > 360:  # metres, for the `crs`
                return cell
        text = text_of(cell)
        parts = {part: text_of(cells[index]) for part, cells in self._parts.items()}
        minutes, seconds = (parts.get(part, "").rstrip("'\"") for part in ("minutes", "seconds"))
        if minutes or seconds:
            text = f"{text.rstrip('°º')}°{minutes or 0}'" + f'{seconds}"' * bool(seconds)
        if any(hemispheres.SIDES.get(letter.lower()) for letter in (text[0], text[-1])):
            return text
        return f"{text} {self._side_of(text, parts.get('side'))}".strip()

    def _side_of(self, text: str, beside: str | None) -> str:
        is_negative = plain(text).startswith("-")
        if beside:
            if (side := hemispheres.side_named(beside)) not in hemispheres.SIDES_OF[self._axis]:
                letters = "N or S" if self._axis == "lat" else "E or W"
                raise ValueError(f"{beside[:40]!r} is not its hemisphere; write {letters}")
            return side
        if beside is not None and not self._side and not is_negative:
            raise ValueError("has no hemisphere beside it; fill that in")
        side = self._o if self._side == "O" else self._side
        if side in ("N", "E"):
            return ""  # degrees north are negative in the south
        if self._has_minus and not is_negative:
            raise ValueError(
                f"{text} has no minus sign, though others under this title do; "
                "give each cell its sign, and take the hemisphere out of the title"
            )
        return side
