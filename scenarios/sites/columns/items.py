"""Finds and reads the goods of a list, which has a column for each or a row for each."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from scenarios.model.findings import Findings, Place
from scenarios.model.goods import Cargo, Good, Goods
from scenarios.sites.columns.header import Header
from scenarios.sites.options import UNUSED, SiteFile, StockedFile
from scenarios.sites.sheets.cells import text_of
from scenarios.sites.titles import goods as titles
from scenarios.sites.titles.goods import Titled
from scenarios.sites.titles.units import MASS_UNITS, UNITS_OF_GOODS
from scenarios.sites.titles.vocabulary import is_unit_title, meaning_of
from scenarios.sites.values.numbers import Numbers, filled_texts, is_blank


class Unknown(NamedTuple):
    """A good that the list names, and that is neither defined nor built in."""

    guess: Good  # a unit of 1 kg, so that the rest of the list can be read
    place: Place  # where it first stands
    unit: str


class Items:
    def __init__(self, header: Header, options: SiteFile, top: Place, findings: Findings) -> None:
        self._header, self._options, self._top, self._findings = header, options, top, findings
        self._is_stock = isinstance(options, StockedFile)
        self._neutral = titles.HELD if self._is_stock else titles.ASKED
        self.unknown: dict[str, Unknown] = {}
        self.goods = findings.goods
        self._long = {} if self._is_stock else self._row_for_each()
        self._wide = {} if self._long else self._column_for_each()
        amounts = [self._long["amount"]] if self._long else list(self._wide)
        self._numbers = {
            column: Numbers(
                header.cells(column),
                options.decimal,
                header.usual_mark,
                counts=column in self._wide and self.goods[self._wide[column].good].whole,
            )
            for column in amounts
        }
        self._sharing = {column: dict(self._merged(column)) for column in amounts}

    @property
    def has_a_row_for_each(self) -> bool:
        return bool(self._long)

    @property
    def columns(self) -> dict[int, str]:
        """Each that is read, and what it holds."""
        wide = {column: titled.good for column, titled in self._wide.items()}
        return wide | {column: role for role, column in self._long.items()}

    def _row_for_each(self) -> dict[str, int]:
        header, found = self._header, dict[str, int]()
        for role, fits in (
            ("good", titles.names_an_item),
            ("amount", titles.names_an_amount),
            ("unit", is_unit_title),
        ):
            free = [c for c, title in enumerate(header.titles) if fits(title)]
            free = [
                c for c in free if header.is_free(c) and self._has_words(c) != (role == "amount")
            ]
            if role == "amount":
                free = free or header.weights()
            elif role == "good" and not self._options.find_goods:
                free = []
            if role in self._options.columns:
                free = header.named(self._options.columns[role], self._top, self._findings)
            if free[1:] and found:
                self._report_rivals(role, free)
            elif len(free) == 1:
                found[role] = free[0]
            elif role != "unit":
                break
        is_whole = {"good", "amount"} <= found.keys()
        asked = (self._options.columns.get(role, UNUSED) for role in ("good", "amount", "unit"))
        if not is_whole and set(asked) != {UNUSED} and not self._findings.errors:
            fault = "needs a column for the `good` and one for its `amount`"
            self._findings.error(self._top, f"{fault}; name both in `columns`")
        return found if is_whole else {}

    def _has_words(self, column: int) -> bool:
        """Most of its cells begin with one."""
        texts = filled_texts(self._header.cells(column))
        return 2 * sum(text[:1].isalpha() for text in texts) > len(texts)

    def _column_for_each(self) -> dict[int, Titled]:
        header, found, settled = self._header, dict[int, Titled](), set[str]()
        for name, title in self._options.goods_columns.items():
            settled.add(self.goods.find(name) or name)
            if not self.goods.find(name) and (meant := meaning_of(name)):
                fault = f"`columns` has {name!r}, which is no meaning; did you mean {meant!r}?"
                self._findings.error(self._top, fault)
            for column in header.named(title, self._top, self._findings):
                unit = titles.unit_in(header.titles[column], self._neutral)
                # Whoever names "Tents (family)" outright has said that it holds tents.
                unit = unit if unit in UNITS_OF_GOODS.values() else ""
                found[column] = Titled(self._good(name, unit, self._top / title), unit)
        for column, title in enumerate(header.titles if self._options.find_goods else ()):
            titled = titles.good_in(title, self.goods, self._neutral)
            is_open = titled and titled.good not in settled and column not in found
            if titled and is_open and header.is_free(column) and self._has_amounts(column, titled):
                found[column] = titled
        # Beside other goods, "Rice (kg)" is one more, and not the total.
        weighed = [c for c in header.weights() if c not in found and header.is_free(c)]
        kinds = {c: kind for c in weighed if (kind := titles.kind_in(header.titles[c]))}
        if self._options.find_goods and not self._is_stock and (found or len(kinds) > 1):
            for column, kind in kinds.items():
                title = header.titles[column]
                if not self.goods.find(kind):
                    unit = titles.unit_in(title, self._neutral)
                    found[column] = Titled(self._good(kind, unit, self._top / title), unit)
        self._check(found)
        return dict(sorted(found.items()))

    def _has_amounts(self, column: int, titled: Titled) -> bool:
        """A survey's "Water" says whether there is any."""
        texts = set(filled_texts(self._header.cells(column)))
        is_tick = "1" in texts and texts <= {"0", "1"} and titled.good in ("water", "food")
        return not self._has_words(column) and not (is_tick and not titled.unit)

    def _check(self, found: dict[int, Titled]) -> None:
        for good in {titled.good for titled in found.values()}:
            if (rivals := [column for column in found if found[column].good == good])[1:]:
                self._report_rivals(good, rivals)
        for column, (good, unit) in found.items():
            try:
                self.goods.units(good, f"1 {unit}")
            except ValueError:
                self._findings.error(
                    self._top / self._header.titles[column],
                    f"is in {unit!r}, which does not fit {good}; {self.goods.ways_to_give(good)}, "
                    f"or leave the column out with `columns: {{{good}: none}}`",
                )

    def _report_rivals(self, role: str, columns: list[int]) -> None:
        rivals = " and ".join(repr(self._header.titles[column]) for column in columns)
        fault = f"has {len(columns)} columns for {role}, {rivals}"
        self._findings.error(self._top, f"{fault}; keep one, or name it in `columns`")

    def _good(self, written: str, unit: str, place: Place) -> str:
        if (good := self.goods.find(written)) is None:
            litres = float(bool(unit) and unit not in MASS_UNITS.values())
            good, guess = written, Good.model_construct(mass=1.0, volume=litres, whole=False)
            self.unknown[good] = Unknown(guess, place, unit)
            self.goods = Goods({**self.goods.defined, good: guess})
        return good

    def _merged(self, column: int) -> Iterator[tuple[int, int]]:
        """Each row whose cell is merged, and the number of rows that share it."""
        lines = {line for line, _ in self._header.body}
        for merge in self._header.sheet.merges:
            if merge.columns[0] == column and (rows := [n for n in merge.rows if n in lines])[1:]:
                yield from ((line, len(rows)) for line in rows)

    def read(self, index: int, place: Place, findings: Findings) -> Cargo:
        """An empty cell gives no entry."""
        line, cells = self._header.body[index]
        row, cargo, place = dict(enumerate(cells)), Cargo(), replace(place, names={})
        beside = {role: row.get(column, "") for role, column in self._long.items()}
        for column, numbers in self._numbers.items():
            spot = place / self._header.titles[column]
            if is_blank(cell := row.get(column, "")):
                continue
            try:
                number, written = numbers.amount(cell)
                if self._long:
                    spot_of_good = place / self._header.titles[self._long["good"]]
                    if is_blank(beside["good"]):
                        findings.error(spot_of_good, "is empty; name the good")
                        continue
                    unit = self._unit_of_row(written, text_of(beside.get("unit", "")))
                    good = self._good(text_of(beside["good"]), unit, spot_of_good)
                else:
                    good, unit = self._wide[column]
                    unit = titles.unit_named(written) if written else unit
                if good in self.unknown and unit not in UNITS_OF_GOODS.values():
                    unit = ""  # boxes of it are as good a unit as any
                unit = "" if self.goods.find(unit) == good else unit  # 5 tents
                number /= self._sharing[column].get(line, 1)
                cargo[good] = round(self.goods.amount(good, f"{number:.15g} {unit}".strip()), 9)
            except ValueError as error:
                findings.error(spot, str(error))
        return cargo

    def _unit_of_row(self, in_the_cell: str, beside: str) -> str:
        if in_the_cell or not is_blank(beside):
            return titles.unit_named(in_the_cell or beside)
        return titles.unit_in(self._header.titles[self._long["amount"]], self._neutral)

    def report(self, file: Place, findings: Findings) -> None:
        for column, numbers in self._numbers.items():
            place = file / self._header.titles[column]
            numbers.report(place, findings)
            if self._sharing[column]:
                fault = "has a cell merged over several rows, which is shared equally among them"
                findings.warn(place, f"{fault}; if that is wrong, fill in each row")
