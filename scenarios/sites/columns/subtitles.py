"""Recognises a second row of titles, which holds units or the parts of a group."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from scenarios.sites.sheets.cells import Row
from scenarios.sites.titles.vocabulary import is_tag, meaning_of
from scenarios.sites.values.numbers import filled_texts, is_blank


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
    texts = filled_texts(cell for _, row in body for cell in row[column : column + 1])
    are_numbers = [bool(re.match(r"[-+]?\.?\d", text)) for text in texts if not is_tag(text)]
    return 2 * sum(are_numbers) > len(are_numbers) or not are_numbers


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
