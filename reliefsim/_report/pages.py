"""The templates, in which users' text is always escaped."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from reliefsim._text import wording


@cache
def templates() -> Environment:
    found = Environment(
        loader=PackageLoader("reliefsim._report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    found.filters |= {
        write.__name__: write
        for write in (wording.distance, wording.duration, wording.number, wording.percent)
    }
    return found
