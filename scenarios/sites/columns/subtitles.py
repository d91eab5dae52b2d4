"""A second row of titles: the parts of a group, or units."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from scenarios.sites.sheets.formats import Cell, Row, text_of
from scenarios.sites.titles.vocabulary import is_tag, meaning_of
from scenarios.sites.values.numbers import is_blank, plain


def are_subtitles(titles: Sequence[str], below: Sequence[str], body: Sequence[Row]) -> bool:
    """Words that cannot be a site's, as each has no title above it or has numbers below it."""
    filled = [column for column, text in enumerate(below) if not is_blank(text)]
    # A cell on its own is a heading: of the table if above, and of a section if below.
    if not body or sum(map(bool, titles)) < 2 or filled in ([], [0]) or below == titles:
        return False
    if any(is_tag(text) or re.search(r"\d", text) for text in below):
        return False
    return any(map(meaning_of, titles)) and all(
        not any(titles[column : column + 1]) or _holds_numbers(body, column) for column in filled
    )


def _holds_numbers(body: Sequence[Row], column: int) -> bool:
    cells = [own for _, row in body for own in row[column : column + 1] if not is_blank(own)]
    cells = [cell for cell in cells if not is_tag(text_of(cell))]
    return 2 * sum(map(_is_figure, cells)) > len(cells) or not cells


def _is_figure(cell: Cell) -> bool:
    return bool(re.match(r"[-+]?\.?\d", plain(text_of(cell))))


def joined(titles: Sequence[str], below: Sequence[str]) -> list[str]:
    """A merged cell has its text in its first column only, so that is carried to the right."""
    found, group = [], ""
    for title, subtitle in zip_longest(titles, below, fillvalue=""):
        group = "" if is_blank(subtitle) else title or group
        if meaning_of(group) == "place" and meaning_of(subtitle) in ("lat", "lon"):
            found.append(subtitle)
        else:
            found.append(title if is_blank(subtitle) else f"{group} {subtitle}".strip())
    return found
