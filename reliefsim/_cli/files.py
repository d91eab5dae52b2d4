"""The commands that bring the user's own files in, and take a run out."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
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
Ration = Annotated[str | None, _option('For each person: "3 kg", or "water=15, food=0.5".', _LIST)]
FindGoods = Annotated[
    bool, typer.Option(help="Look for goods among the columns.", rich_help_panel=_LIST)
]
Skip = Annotated[
    bool,
    typer.Option(
        "--skip-unplaced", help="Leave out rows without coordinates.", rich_help_panel=_LIST
    ),
]
Crs = Annotated[str | None, _option('If not in degrees, such as EPSG:28992 or "UTM 33N".', _LIST)]
Encoding = Annotated[str | None, _option("If not in Unicode, such as cp1250.", _LIST)]
Decimal = Annotated[str | None, _option("The decimal mark.", _LIST, "point|comma")]
Dates = Annotated[str | None, _option("How to read 03/04.", _LIST, "day-first|month-first")]
_SITE_OPTIONS = ["sheet", "ration", "skip_unplaced", "crs", "encoding", "decimal", "dates"]
_FLOOD_OPTIONS = ["every", "unit", "depth", "close_above", "slow_above", "layer", "hazard_crs"]
_AS_FLAGS = re.compile(f"`({'|'.join(_SITE_OPTIONS)}|columns|every|unit|layer)`")
_OF_THE_MAP = re.compile(r"(?:(in the scenario's network\.)|`)(layer|crs)`?")


def _with_flags(message: str, field: str = "") -> str:
    """A cure names an option as a scenario has it."""
    if field == "network":
        return _OF_THE_MAP.sub(
            lambda found: f"{'with ' * bool(found[1])}`--map-{found[2]}`", message
        )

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
            errors = (
                replace(found, message=_with_flags(found.message, found.field))
                for found in error.errors
            )
            raise reliefsim.ScenarioError(errors, error.warnings) from error


def _given(options: Mapping[str, Any], *names: str) -> dict[str, Any]:
    return {re.sub("^(hazard|map)_", "", name): options[name] for name in names if options[name]}


def _site_options(options: Mapping[str, Any]) -> dict[str, Any]:
    from reliefsim._solve.options import from_words

    options = {**options, "columns": from_words(options["column"] or [], "people=Evacuees")}
    if "=" in (ration := options["ration"] or ""):
        parts = [part.strip() for part in re.split(r",(?=[^,=]*[^\d,=][^,=]*=)", ration)]
        options["ration"] = from_words(parts, "water=15")
    plain = {} if options["find_goods"] else {"find_goods": False}
    return _given(options, "columns", *_SITE_OPTIONS) | plain


def _street_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """With no other file for them to be about, `--crs` and `--layer` are about a layer of roads."""
    from geo.io.layers import ENDINGS

    is_layer = str(options["streets"]).lower().endswith(ENDINGS)
    spare = ["crs"] * (not options["sites"]) + ["layer"] * (not options["hazard"])
    return _given(options, *spare * is_layer, "map_layer", "map_crs")


def new(
    context: typer.Context,
    folder: Annotated[Path, typer.Argument(help="A new folder for the scenario and its files.")],
    streets: Annotated[
        Path | None,
        typer.Option(
            "--map", help="An OpenStreetMap file, or a layer of lines.", rich_help_panel=_MAP
        ),
    ] = None,
    map_layer: Annotated[str | None, _option("If the map has several layers.", _MAP)] = None,
    map_crs: Annotated[str | None, _option("If a layer of roads does not state it.", _MAP)] = None,
    place: Annotated[
        str | None, _option('Download this place, such as "Krems, Austria".', _MAP)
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
    find_goods: FindGoods = True,
    skip_unplaced: Skip = False,
    crs: Crs = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    dates: Dates = None,
    hazard: Annotated[
        list[Path] | None, _option("Outlines, lines, points or a depth raster.", _HAZARD)
    ] = None,
    every: Annotated[
        str | None, _option('Makes the hazards a series, such as "2 h".', _HAZARD)
    ] = None,
    unit: Annotated[str | None, _option("Of the depths in a file.", _HAZARD, "m|cm|mm|ft")] = None,
    depth: Annotated[str | None, _option('Of an outline, such as "45 cm".', _HAZARD)] = None,
    close_above: Annotated[
        str | None, _option("One depth that stops every class.", _HAZARD)
    ] = None,
    slow_above: Annotated[str | None, _option("One depth that slows every class.", _HAZARD)] = None,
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
    from reliefsim._runs.scenario import describe

    with _speaking_of_flags(as_json=False):
        scenario = reliefsim.new(
            folder,
            streets=streets,
            street_options=_street_options(context.params),
            place=place,
            bbox=bbox,
            sites=sites,
            site_options=_site_options(context.params),
            amenities=amenities,
            hazards=hazard or (),
            flood_options=_given(context.params, *_FLOOD_OPTIONS),
            depot=depot,
            start=start,
            name=name,
            server=server,
            geocoder=geocoder,
            timeout=timeout,
            announce=terminal.announce,
        )
    terminal.show_new(folder, describe(scenario._content), scenario.warnings)


def sites(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(help="A spreadsheet or a map layer.")],
    column: Column = None,
    sheet: Sheet = None,
    ration: Ration = None,
    find_goods: FindGoods = True,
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
        found = understood(file, _site_options(context.params))
    for warning in found["warnings"]:
        terminal.announce(f"Warning: {_with_flags(warning)}")
    if as_json:
        print_json(found["sites"])
    else:
        terminal.show_sites(found)


def upgrade(
    scenario: Annotated[str, typer.Argument(help="A scenario file, or a bundled scenario.")],
    out: Annotated[Path, typer.Option(help="A new file, or the scenario's own.")],
) -> None:
    """Write a scenario in format 2, with the same results."""
    from reliefsim._new import upgrading

    with refusing_bad_input(as_json=False):
        before = upgrading.upgrade(scenario, out, terminal.announce)
    terminal.show_upgrade(out, before.was_migrated, before.unsaid)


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
    from reliefsim._storage.run_folder import into_free_folder

    with refusing_bad_input(as_json=False):
        saved = reliefsim.open_run(run)
        wanted = [name for text in formats or () for name in text.split(",")]
        write, source = partial(saved.export, formats=wanted), run.resolve()
        name = f"{source.name[:30]}-export"
        folder = write(out) if out else into_free_folder(source.parent, name, write)
    terminal.show_export(folder)
