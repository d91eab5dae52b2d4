"""What happened, a line at a time."""

from collections.abc import Mapping
from typing import Any

from geo.network.streets import Network
from reliefsim._text.happenings import FORESIGHT, choice_sentence, sentence
from reliefsim._text.wording import REASONS, kilograms, title
from sim.record import Record
from sim.results.table import Row


def feed(record: Record) -> list[dict[str, Any]]:
    """A hidden line is true, but the dispatcher did not hear it."""
    titles = {own.id: title(own.id, own.name) for own in record.outcomes}
    events = {row.detail["id"]: row for row in record.rows if "known" in row.detail}
    found = {row.detail["id"] for row in record.rows if row.kind == "discover"}
    lines = [
        {"at_s": choice.at, "tone": "choice", "text": text, "hidden": False}
        for choice in record.script.choices
        if (text := choice_sentence(choice))
    ]
    for row in record.rows:
        cause = events.get(row.detail.get("id", "").partition(".")[0])
        if told := _line(row, cause, titles, record.scenario.network):
            unheard = row.kind != "discover" and not (
                row.kind == "over" and row.detail["id"] in found
            )
            hidden = cause is not None and not cause.detail["known"] and unheard
            lines.append(
                {
                    "at_s": row.time_s,
                    "tone": told[0],
                    "text": told[1],
                    "hidden": hidden,
                    "request": row.request,
                }
            )
    return sorted(lines, key=lambda line: line["at_s"])


def _line(
    row: Row, cause: Row | None, titles: Mapping[str, str], network: Network
) -> tuple[str, str] | None:
    if text := sentence(row):
        return "hazard", text + (f" ({row.detail['note']})" if row.detail["note"] else "")
    request = titles.get(row.request or "")
    match row.kind:
        case "release":
            return "call", f"Call: {request}, {kilograms(row.kg or 0)}"
        case "served":
            return "served", f"{row.vehicle} serves {request}"
        case "unserved":
            return "lost", f"{request}: {REASONS[row.detail['reason']]}"
        case "discover" if cause and "random" in cause.detail:
            street = network.name_of(int(row.detail["id"].partition(".")[2])) or "a street"
            state = "slow" if cause.kind == "slow" else "blocked"
            return "find", f"{row.vehicle or FORESIGHT} finds {street} {state}"
        case "discover" if cause:
            return "hazard", f"{row.vehicle or FORESIGHT} reports: {sentence(cause)}"
        case "over" if cause and cause.detail["id"] == row.detail["id"]:
            ended = f"Over: {sentence(cause)}".replace("Over: Closed", "Open again")
            return "over", f"{row.vehicle} is repaired" if row.vehicle else ended
        case "scouted":
            return "find", f"{row.vehicle} has flown over a doubtful road"
        case "blocked":
            return "hazard", f"{row.vehicle} is cut off"
        case "divert":
            return "hazard", f"{row.vehicle} diverts to {row.host}"
        case "set_down":
            return "hazard", f"{row.vehicle} sets down ({row.detail['cause']})"
        case "replan" if row.detail["fallback"]:
            return "choice", "The method gave no valid plan, so greedy planned instead"
    return None
