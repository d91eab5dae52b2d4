"""The commands that bring the user's own files in, and take a run out."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

import reliefsim
from reliefsim._cli import terminal
from reliefsim._cli.parts import Json, print_json, refusing_bad_input

_LIST, _MAP, _HAZARD = "Site list", "Map", "Hazard"


def _option(text: str, panel: str, metavar: str | None = None) -> Any:
    return typer.Option(help=text, rich_help_panel=panel, metavar=metavar, show_default=False)


Column = Annotated[list[str] | None, _option("Such as people=Evacuees.", _LIST, "MEANING=TITLE")]
Sheet = Annotated[str | None, _option("Or layer, if several hold sites.", _LIST)]
Ration = Annotated[str | None, _option("For each person, such as '3 kg'.", _LIST)]
Skip = Annotated[
    bool,
    typer.Option(
        "--skip-unplaced", help="Leave out rows without coordinates.", rich_help_panel=_LIST
    ),
]
Crs = Annotated[str | None, _option("If not in degrees, such as EPSG:28992 or 'UTM 33N'.", _LIST)]
Encoding = Annotated[str | None, _option("If not in Unicode, such as cp1250.", _LIST)]
Decimal = Annotated[str | None, _option("The decimal mark.", _LIST, "point|comma")]
Dates = Annotated[str | None, _option("How to read 03/04.", _LIST, "day-first|month-first")]
_AS_FLAGS = re.compile(
    r"`(columns|sheet|ration|skip_unplaced|crs|encoding|decimal|dates|every|unit|layer)`"
)


def _with_flags(message: str) -> str:
    """A cure names an option as a scenario has it."""

    def flag(found: re.Match[str]) -> str:
        name = {"columns": "column MEANING=TITLE"}.get(found[1], found[1].replace("_", "-"))
        return f"`--{name}`"

    return _AS_FLAGS.sub(flag, message)


@contextmanager
def _speaking_of_flags(as_json: bool) -> Iterator[None]:
    with refusing_bad_input(as_json):
        try:
            yield
        except reliefsim.ScenarioError as error:
            errors = (replace(own, message=_with_flags(own.message)) for own in error.errors)
            raise reliefsim.ScenarioError(errors, error.warnings) from error


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value}


def _columns(words: list[str] | None) -> dict[str, str]:
    from reliefsim._solve.options import from_words

    return from_words(words or [], "people=Evacuees")


def new(
    folder: Annotated[Path, typer.Argument(help="A new folder for the scenario and its files.")],
    streets: Annotated[
        Path | None,
        typer.Option("--map", help="An .osm.pbf, .osm or .graphml file.", rich_help_panel=_MAP),
    ] = None,
    place: Annotated[
        str | None, _option("Download this place, such as 'Krems, Austria'.", _MAP)
    ] = None,
    bbox: Annotated[
        str | None, _option("Download this box.", _MAP, "WEST,SOUTH,EAST,NORTH")
    ] = None,
    server: Annotated[str | None, _option("The Overpass server.", _MAP, "URL")] = None,
    geocoder: Annotated[str | None, _option("The Nominatim server.", _MAP, "URL")] = None,
    timeout: Annotated[float, _option("Seconds to wait for a server (180).", _MAP)] = 180,
    sites: Annotated[Path | None, _option("A spreadsheet or a map layer.", _LIST)] = None,
    amenities: Annotated[
        bool,
        typer.Option(
            "--amenities",
            help="Add the map's hospitals, clinics and schools.",
            rich_help_panel=_LIST,
        ),
    ] = False,
    column: Column = None,
    sheet: Sheet = None,
    ration: Ration = None,
    skip_unplaced: Skip = False,
    crs: Crs = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    dates: Dates = None,
    hazard: Annotated[list[Path] | None, _option("An outline or a depth raster.", _HAZARD)] = None,
    every: Annotated[
        str | None, _option("Makes the hazards a series, such as '2 h'.", _HAZARD)
    ] = None,
    unit: Annotated[str | None, _option("Of a raster's depths.", _HAZARD, "m|cm|mm|ft")] = None,
    close_above: Annotated[
        str | None, _option("The depth that closes a road (30 cm).", _HAZARD)
    ] = None,
    slow_above: Annotated[
        str | None, _option("The depth that slows trucks (10 cm).", _HAZARD)
    ] = None,
    layer: Annotated[str | None, _option("If a file has several.", _HAZARD)] = None,
    hazard_crs: Annotated[str | None, _option("If a file does not state it.", _HAZARD)] = None,
    depot: Annotated[
        str | None, typer.Option(metavar="LAT,LON", help="Where the fleet starts.")
    ] = None,
    start: Annotated[
        str | None, typer.Option(metavar="TIME", help="Such as 2025-09-16T08:00-03:00.")
    ] = None,
    name: Annotated[str | None, typer.Option(help="Of the scenario.")] = None,
) -> None:
    """Write a scenario for your own town, from a map, a site list and a hazard."""
    from reliefsim._runs import scenario as _scenario

    with _speaking_of_flags(as_json=False):
        scenario = reliefsim.new(
            folder,
            streets=streets,
            place=place,
            bbox=bbox,
            sites=sites,
            site_options=_given(
                columns=_columns(column), sheet=sheet, ration=ration, skip_unplaced=skip_unplaced,
                crs=crs, encoding=encoding, decimal=decimal, dates=dates,
            ),
            amenities=amenities,
            hazards=hazard or (),
            flood_options=_given(
                every=every, unit=unit, close_above=close_above, slow_above=slow_above,
                layer=layer, crs=hazard_crs,
            ),
            depot=depot,
            start=start,
            name=name,
            server=server,
            geocoder=geocoder,
            timeout=timeout,
            announce=terminal.announce,
        )  # fmt: skip
    terminal.show_new(folder, _scenario.describe(scenario._content), scenario.warnings)


def sites(
    file: Annotated[Path, typer.Argument(help="A spreadsheet or a map layer.")],
    column: Column = None,
    sheet: Sheet = None,
    ration: Ration = None,
    skip_unplaced: Skip = False,
    crs: Crs = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    dates: Dates = None,
    as_json: Json = False,
) -> None:
    """Show a site list as it is understood."""
    from reliefsim._new.sites import understood

    with _speaking_of_flags(as_json):
        given = _given(
            columns=_columns(column), sheet=sheet, ration=ration, skip_unplaced=skip_unplaced,
            crs=crs, encoding=encoding, decimal=decimal, dates=dates,
        )  # fmt: skip
        found = understood(file, given)
    for warning in found["warnings"]:
        terminal.announce(f"Warning: {_with_flags(warning)}")
    if as_json:
        print_json(found["sites"])
    else:
        terminal.show_sites(found)


def export(
    run: Annotated[Path, typer.Argument(help="A run folder.")],
    out: Annotated[
        Path | None, typer.Option(help="A new folder.", show_default="RUN-export-N")
    ] = None,
    formats: Annotated[
        list[str] | None,
        typer.Option("--format", metavar="orders|xlsx|gpkg|gpx|plan|scenario", show_default="all"),
    ] = None,
) -> None:
    """Write a run's orders and results for printing, Excel, QGIS, drivers and pilots."""
    from reliefsim._storage.run_folder import free_folder

    with refusing_bad_input(as_json=False):
        saved, wanted = (
            reliefsim.open_run(run),
            [own for text in formats or () for own in text.split(",")],
        )
        folder = out or free_folder(run.resolve().parent, f"{run.resolve().name[:30]}-export")
        saved.export(folder, formats=wanted)
    terminal.show_export(folder)
