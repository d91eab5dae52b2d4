"""Reads numbers as they are written in different countries."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence

from scenarios.model.findings import Findings, Place
from scenarios.sites.sheets.cells import Cell, text_of
from scenarios.sites.titles.vocabulary import meaning_of

BLANKS = {"", "-", "\N{EN DASH}", "\N{EM DASH}", "?", "na", "n/a", "#n/a", "null", "none", "nan"}
_PLAIN = str.maketrans(
    "\N{MINUS SIGN}\N{EN DASH}\N{ARABIC DECIMAL SEPARATOR}\N{ARABIC THOUSANDS SEPARATOR}",
    "--. ",
    "\N{LEFT-TO-RIGHT MARK}\N{RIGHT-TO-LEFT MARK}",
)
_NUMBER = re.compile(
    r"([-+]?[\d.,][\d.,'\N{RIGHT SINGLE QUOTATION MARK} ]*(?:[eE][-+]?\d+)?)\s*(m3|\D*)"
)
_DOUBTFUL = re.compile(r"[-+]?[1-9]\d{0,2}([,.])\d{3}")
_DIGITS = re.compile(r"\d*([eE][-+]?\d+)?")
_WHOLE = re.compile(rf"[-+]?({_DIGITS.pattern}|\d{{1,3}}(\D\d{{2,3}})*\D\d{{3}})")
_MARKS = {"point": ".", "comma": ","}
_OTHER_MARK = {".": ",", ",": "."}


def plain(text: str) -> str:
    """With ordinary digits, signs and spaces."""
    return unicodedata.normalize("NFKC", text).translate(_PLAIN).strip()


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip().lower() in BLANKS


def filled_texts(cells: Iterable[Cell]) -> list[str]:
    return [plain(text_of(cell)) for cell in cells if not is_blank(cell)]


def marks_in(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells leave no doubt about."""
    numbers = (_NUMBER.fullmatch(plain(cell)) for cell in cells if isinstance(cell, str))
    return {mark for number in numbers if number and (mark := _mark_of(number[1].strip()))}


def _mark_of(digits: str) -> str | None:
    marks = re.findall("[.,]", digits)
    if not marks or _DOUBTFUL.fullmatch(digits):
        return None
    return marks[-1] if marks.count(marks[-1]) == 1 else _OTHER_MARK[marks[-1]]


class Numbers:
    """Reads one column, whose other cells may tell whether 1,500 is 1.5 or 1500."""

    def __init__(
        self, cells: Sequence[Cell], stated: str | None, usual_mark: str, *, counts: bool = False
    ) -> None:
        """`counts` says that the numbers are whole, as those of people are."""
        self._counts = counts
        self._stated, self._usual_mark = _MARKS.get(stated or ""), usual_mark
        marks = marks_in(cells)
        self._mark = self._stated or (marks.pop() if len(marks) == 1 else None)
        # If every count is like 850.000, the zeros may be decimals after all.
        texts = filled_texts(cells) if counts else []
        self._may_be_padded = all(text.endswith(f"{usual_mark}000") for text in texts)
        self.guess = ""  # the first number that could have been read another way

    def read(self, cell: Cell) -> tuple[float, str]:
        """The number, and the unit that follows it."""
        if isinstance(cell, float):
            return cell, ""
        if not (found := _NUMBER.fullmatch(plain(str(cell)))):
            raise ValueError(f"{str(cell)[:40]!r} is not a number")
        digits = found[1].strip()
        mark = self._stated or _mark_of(digits) or self._mark or self._usual_mark
        if not self._mark and (doubtful := _DOUBTFUL.fullmatch(digits)):
            mark = self._likelier_mark(digits, doubtful[1])
        whole, _, fraction = digits.partition(mark)
        has_digits = re.search(r"\d", digits)
        if not (has_digits and _WHOLE.fullmatch(whole) and _DIGITS.fullmatch(fraction)):
            raise ValueError(f"{str(cell)[:40]!r} is not a number")
        value = float(re.sub(r"[^-+\deE]", "", whole) + f".{fraction}" * bool(fraction))
        if not math.isfinite(value):
            raise ValueError(f"{str(cell)[:40]!r} is too large")
        return value, found[2].strip()

    def _likelier_mark(self, digits: str, written: str) -> str:
        """For a number like 1,200, where the column does not show what the comma is."""
        large = int(digits.replace(written, ""))
        is_usual = written == self._usual_mark
        if self._may_be_padded if self._counts else not is_usual:
            raise ValueError(
                f"{digits} could mean {large} or {large / 1000:g}; "
                "save the file without thousands separators, or say which `decimal` mark it has"
            )
        if is_usual and not self.guess:
            read, other = (large, large / 1000) if self._counts else (large / 1000, large)
            self.guess = f"{digits} is read as {read:g}, and not as {other:g}"
        return _OTHER_MARK[written] if self._counts else written

    def amount(self, cell: Cell) -> tuple[float, str]:
        number, unit = self.read(cell)
        if number < 0:
            raise ValueError("must be at least 0")
        return number, unit

    def count(self, cell: Cell, meaning: str) -> float:
        """With no unit, or with the word for what it counts, as in "120 people"."""
        number, unit = self.amount(cell)
        if unit not in ("", "人", "名") and meaning_of(unit) != meaning:
            raise ValueError(f"{text_of(cell)[:40]!r} is not a number")
        return number

    def report(self, column: Place, findings: Findings) -> None:
        if self.guess:
            cure = "if that is wrong, say which `decimal` mark the file has"
            findings.warn(column, f"{self.guess}; {cure}")
