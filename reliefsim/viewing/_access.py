"""Who is cut off in a live exercise, as far as the dispatcher knows."""

from typing import Any, NamedTuple

from reliefsim._text.access import STANDINGS, AccessAccount, middle
from reliefsim._text.wording import Passage
from reliefsim.viewing._scene.shapes import MapShapes
from sim.access.survey import known_survey
from sim.record import Record


class AccessView(NamedTuple):
    summary: list[str]
    causes: list[str]
    roads: list[Passage]
    places: Passage
    marks: dict[str, Any]  # for the map


def access_view(record: Record, now_s: float) -> AccessView:
    account = AccessAccount(known_survey(record, now_s))
    words = account.summary(), [*account.causes()], [*account.roads()], account.places()
    return AccessView(*words, _marks(account))


def _marks(account: AccessAccount) -> dict[str, Any]:
    network, points = account.survey.scenario.network, account.survey.ground.points
    shapes, standings = MapShapes(network), {i.place: i.standing for i in account.isolated}
    return {
        "places": {
            standing: [
                shapes.from_metres(point)
                for place, point in enumerate(points)
                if standings.get(place, "reached") == standing
            ]
            for standing in ("reached", *STANDINGS)
        },
        "roads": [
            {
                "number": number,
                "at": shapes.from_metres(middle(network, opening.closures[0])),
                "lines": [shapes.stretch(s) for c in opening.closures for s in c.stretches],
            }
            for number, opening in account.numbered.values()
        ],
    }
