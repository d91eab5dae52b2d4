"""The after-action report: one HTML file that needs no network."""

from collections import Counter

from reliefsim._report.access_map import access_map
from reliefsim._report.charts import TimeAxis, coverage_chart, supply_chart, timeline_chart
from reliefsim._report.pages import templates
from reliefsim._report.street_map import street_map
from reliefsim._text import wording
from reliefsim._text.access import STANDINGS, AccessAccount
from reliefsim._text.amounts import Amounts
from reliefsim._text.depths import classes_of
from reliefsim._text.events import choices, happenings
from reliefsim._text.figures import counts_parts, kpi_lines
from reliefsim._text.sites import standings
from sim.access.survey import worst_survey
from sim.record import Record
from sim.results.reasons import REASONS
from sim.results.stocks import depot_stocks


def report_html(record: Record) -> str:
    header, history = record.scenario.header, record.history
    axis, sites = TimeAxis(header), standings(record, history.end_s)
    unserved = [o for o in record.outcomes if o.served_s is None and o.reason != "not_needed"]
    unserved.sort(key=lambda outcome: -outcome.weight)
    page = templates().get_template("report.html")
    return page.render(
        header=header,
        policy=record.scenario.policy.title,
        length=wording.duration(header.duration),
        summary=record.summary,
        kpis=kpi_lines(record.summary["kpis"]),
        counts_parts=counts_parts(record.script),
        history=history,
        amounts=Amounts(record.scenario.goods),
        sites=sites,
        supplies=[supply_chart(standing.site, axis) for standing in sites],
        used_goods=list(dict.fromkeys(g for s in history.sites.values() for g in s.opened.uses)),
        depots=[
            (record.scenario.depot_names[depot], stocks[0][1], stocks[-1][1])
            for depot, stocks in depot_stocks(record.events).items()
        ],
        axis=axis,
        map=street_map(record),
        access=AccessAccount(worst_survey(record)),
        access_map=access_map,
        standings=STANDINGS,
        coverage=coverage_chart(record.history, axis),
        classes=classes_of(history.vehicles.values()),
        timeline=timeline_chart(record.history, axis),
        happenings=list(happenings(record)),
        choices=choices(record),
        unserved=unserved,
        reason_counts=Counter(outcome.reason for outcome in unserved).most_common(),
        reasons=REASONS,
    )
