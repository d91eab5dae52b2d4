"""The after-action report: one HTML file that needs no network."""

from collections import Counter

from reliefsim._report.charts import TimeAxis, coverage_chart, timeline_chart
from reliefsim._report.pages import templates
from reliefsim._report.street_map import street_map
from reliefsim._text import wording
from reliefsim._text.events import choices, happenings
from reliefsim._text.figures import kpi_lines
from sim.record import Record
from sim.results.reasons import REASONS


def report_html(record: Record) -> str:
    header = record.scenario.header
    axis = TimeAxis(header.start, header.duration)
    unserved = sorted((o for o in record.outcomes if o.served_s is None), key=lambda o: -o.weight)
    page = templates().get_template("report.html")
    return page.render(
        header=header,
        policy=record.scenario.policy.title,
        length=wording.duration(header.duration),
        summary=record.summary,
        kpis=kpi_lines(record.summary["kpis"]),
        axis=axis,
        map=street_map(record),
        coverage=coverage_chart(record.history, axis),
        timeline=timeline_chart(record.history, axis),
        happenings=list(happenings(record.history)),
        choices=choices(record),
        unserved=unserved,
        reason_counts=Counter(outcome.reason for outcome in unserved).most_common(),
        reasons=REASONS,
    )
