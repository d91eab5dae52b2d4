"""How the sites stand at one moment, with the one that runs out next first."""

import math
from typing import NamedTuple

from reliefsim._text.amounts import Amounts
from reliefsim._text.wording import title
from sim.record import Record
from sim.results.stocks import SiteStock


class Standing(NamedTuple):
    site: SiteStock
    title: str
    people: float
    stock: str
    scarcest: str | None  # None while nobody is there
    runs_out_s: float  # if nothing more arrives and the head count holds
    short_person_hours: float


def standings(record: Record, at_s: float) -> list[Standing]:
    amounts, found = Amounts(record.scenario.goods), []
    for name, site in record.history.sites.items():
        spell = site.spell_at(at_s)
        out_s = spell.runs_out_s
        scarcest = min(out_s, key=out_s.__getitem__, default=None)
        found.append(
            Standing(
                site,
                title(name, site.opened.name),
                spell.people,
                amounts(spell.units_at(at_s)),
                scarcest,
                math.inf if scarcest is None else out_s[scarcest],
                site.short_person_hours(at_s),
            )
        )
    return sorted(found, key=lambda standing: (max(at_s, standing.runs_out_s), -standing.people))
