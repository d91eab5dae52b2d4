"""Orders to print, with each vehicle on a page of its own."""

from collections.abc import Mapping, Sequence
from datetime import timedelta, timezone
from functools import partial

from reliefsim._export.itineraries import itineraries
from reliefsim._report.pages import templates
from reliefsim._text.wording import clock
from scenarios.model.schema import Header
from sim.record import Record


def printout(record: Record) -> dict[str, bytes]:
    remark = "As simulated, turning back included. Check the roads and the sky first."
    return {
        "orders.html": _page(record.scenario.header, remark, steps=itineraries(record)).encode()
    }


def present_orders(header: Header, now_s: float, orders: Mapping[str, Sequence[str]]) -> str:
    return _page(header, f"The plan as of {clock(header.start, now_s)}.", words=orders)


def _page(header: Header, remark: str, **orders: Mapping[str, object]) -> str:
    page = templates().get_template("orders.html")
    return page.render(
        {"steps": {}, "words": {}} | orders,
        header=header,
        zone=timezone(header.start.utcoffset() or timedelta()).tzname(None),
        remark=remark,
        clock=partial(clock, header.start),
    )
