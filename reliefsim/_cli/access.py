"""The commands `access` and `travel`."""

from pathlib import Path
from typing import Annotated

import typer

import reliefsim
from reliefsim._cli import terminal
from reliefsim._cli.parts import Json, Source, print_json, refusing_bad_input
from reliefsim._text.wording import Passage


def access(
    scenario: Source,
    at: Annotated[
        str, typer.Option(metavar="TIME", help="From the start, like 90min, or like 14:30.")
    ] = "0",
    as_json: Json = False,
) -> None:
    """Show who can be reached by what, and which roads to clear first."""
    from reliefsim._runs.scenario import read

    with refusing_bad_input(as_json):
        loaded = reliefsim.Scenario(read(scenario, terminal.announce))
        found = reliefsim.access(loaded, at=at)
    terminal.show_warnings(loaded.warnings, of_a_run=False)
    if as_json:
        print_json(found.rows)
        return
    account = found._account
    heading = f"{loaded.name} at {account.time}, hidden events included"
    opening = Passage(heading, [*account.summary(), *account.causes()])
    terminal.show_passages([opening, account.lines(), *account.roads(), account.places()])


def travel(
    scenario: Source,
    pairs: Annotated[
        Path, typer.Argument(help="A CSV file with from_lat, from_lon, to_lat and to_lon.")
    ],
    fleet: Annotated[str, typer.Option(metavar="ID", help="The id of a line of the fleet.")],
    as_json: Json = False,
) -> None:
    """Time a fleet line's trips between places, and compare them with real ones."""
    from reliefsim._access.travel import TimedPairs
    from reliefsim._runs.scenario import read

    with refusing_bad_input(as_json):
        content = read(scenario, terminal.announce)
        timed = TimedPairs(content, pairs, fleet)
    answer = timed.answer()
    terminal.show_warnings(list(map(str, content.warnings)), of_a_run=False)
    for warning in answer.warnings:
        terminal.show_warnings([warning])
    if as_json:
        print_json(answer.rows)
    else:
        terminal.show_passages(timed.passages())
