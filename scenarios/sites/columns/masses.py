"""Reads the column of kilograms. A unit may be in the cell, beside it or in the title."""

from scenarios.model.units import KILOGRAMS
from scenarios.sites.columns.header import Header
from scenarios.sites.sheets.cells import text_of
from scenarios.sites.titles.units import mass_unit, unit_of
from scenarios.sites.values.numbers import Numbers, is_blank


class Masses:
    def __init__(self, header: Header, column: int, numbers: Numbers) -> None:
        self._cells, self._numbers = header.cells(column), numbers
        self._titled = unit_of("kg", " ".join(header.names_of(column)))
        # Where the title has a unit, a column of units further off is for another quantity.
        applies = not self._titled or header.unit_column == column + 1
        self.unit_column = header.unit_column if applies else None
        self._units = [] if self.unit_column is None else header.cells(self.unit_column)
        self.assumed_a_unit = False

    def read(self, index: int) -> float:
        number, written = self._numbers.amount(self._cells[index])
        unit = mass_unit(written) or written or (self._unit_of_row(index) if number else "kg")
        self.assumed_a_unit |= not unit
        return KILOGRAMS.parse(f"{number!r} {unit}")

    def _unit_of_row(self, index: int) -> str:
        if not self._units:
            return self._titled
        if is_blank(self._units[index]):
            if not self._titled:
                raise ValueError("has no unit beside it; fill that in")
            return self._titled
        if not (unit := mass_unit(text := text_of(self._units[index]))):
            raise ValueError(f"is in {text[:40]!r}, which is no weight; give it in kg, t or lb")
        if self._titled not in ("", unit):
            fault = f"is in {text} by its row and in {self._titled} by its title"
            raise ValueError(f"{fault}; keep one")
        return unit
