"""What the sites and the depots hold over time. The log has only the past, so nothing leaks."""

from typing import Any

from reliefsim._text.amounts import Amounts
from reliefsim._text.wording import title
from reliefsim.viewing._scene.shapes import MapShapes
from sim.record import Record
from sim.results.stocks import depot_stocks


def sites(record: Record, shapes: MapShapes) -> list[dict[str, Any]]:
    """A spell's `units` and `use` are in the order of the site's `goods`."""
    amounts = Amounts(record.scenario.goods)
    return [
        {
            "id": name,
            "title": title(name, site.opened.name),
            "at": shapes.point(site.opened.lon, site.opened.lat),
            "storage_s": site.opened.storage_s,
            "goods": [{"name": g, "after_count": amounts.after_count(g)} for g in site.opened.uses],
            "from_s": [spell.from_s for spell in site.spells],
            "spells": [
                {
                    "people": spell.people,
                    "units": [round(spell.units[good], 6) for good in site.opened.uses],
                    "use": [spell.use[good] for good in site.opened.uses],
                }
                for spell in site.spells
            ],
        }
        for name, site in record.history.sites.items()
    ]


def depots(record: Record, shapes: MapShapes) -> list[dict[str, Any]]:
    amounts, stocks = Amounts(record.scenario.goods), depot_stocks(record.events)
    return [
        {
            "id": depot.id,
            "title": depot.name or depot.id,
            "at": shapes.point(depot.lon, depot.lat),
            "from_s": [at_s for at_s, _ in stocks[depot.id]],
            "stock": [amounts.stock(held) for _, held in stocks[depot.id]],
        }
        for depot in record.scenario.depots
    ]
