"""A scenario for the user's own town, from uploads."""

from contextlib import suppress
from typing import Any

import streamlit as st

from dashboard.widgets import faults_as_sentences, notice, table, text
from dashboard.window import go, later, submit, this_window
from reliefsim import Scenario, ScenarioError, viewing

Files = dict[str, bytes]
SHOWN_SITES = 4
LIST_MB = 200  # the most that is read of a site list or an outline; maps and rasters may be larger
MEANINGS = {
    "name": "Name",
    "lat": "Latitude",
    "lon": "Longitude",
    "place": "Both coordinates",
    "people": "People",
    "kg": "Kilograms",
    "priority": "Priority",
    "due": "Due",
    "release": "Called",
    "id": "ID",
    "good": "Item",
    "amount": "Its quantity",
    "unit": "Its unit",
    "date": "Date of the head count",
}


def show() -> None:
    this_window().do_job()
    streets, sites, hazards = st.columns([4, 6, 4], gap="medium")
    with streets:
        source, map_files = _map()
    with sites:
        site_files, site_options = _sites()
    with hazards:
        hazard_files, flood_options = _hazards()
        text("4. Make it", "title")
        name = st.text_input("Name of the scenario", "My town")
        start = st.text_input("Start", placeholder="2025-09-16 08:00-03:00. Optional") or None

        def make() -> None:
            folder, status = this_window().new_folder(name), st.empty()
            with st.spinner("Making the scenario. A city's map takes about a minute."):
                scenario = viewing.new_from_uploads(
                    folder,
                    {"streets": map_files, "sites": site_files, "hazards": hazard_files},
                    name=name,
                    start=start,
                    site_options=site_options,
                    flood_options=flood_options,
                    announce=status.text,
                    **source,
                )
            _hand_over(folder.name, scenario)

        ready = bool(map_files or site_files or any(source.get(way) for way in ("place", "bbox")))
        submit("Make the scenario", later(make), type="primary", disabled=not ready)
    with streets:
        _whole_scenario()


def _hand_over(folder: str, scenario: Scenario) -> None:
    st.session_state.update(scenario=f"+{folder}", made=(f"+{folder}", scenario.warnings))
    go("set-up")


def _upload(label: str, key: str, most_mb: int | None = None) -> Files:
    uploads = st.file_uploader(label, accept_multiple_files=True, key=key, max_upload_size=most_mb)
    return {upload.name: upload.getvalue() for upload in uploads}


def _map() -> tuple[dict[str, Any], Files]:
    text("1. The map", "title")
    source: dict[str, Any] = {}
    if not (files := _upload("An OpenStreetMap extract (.osm.pbf or .osm)", "town-map")):
        text(
            "Or download it, which needs the internet once. With neither, it is around the sites.",
            "quiet",
        )
        source["place"] = st.text_input("Place", placeholder="Krems, Austria") or None
        source["bbox"] = st.text_input("Or a box", placeholder="West, south, east, north") or None
    source["depot"] = st.text_input("Depot", placeholder="Latitude, longitude. Optional") or None
    return source, files


def _sites() -> tuple[Files, dict[str, Any]]:
    text("2. The sites", "title")
    kinds = "Excel, ODS, CSV, JSON, GeoJSON, GeoPackage, shapefile, KML or GPX"
    if not (files := _upload(kinds, "town-sites", LIST_MB)):
        text("Without a list, the map's own hospitals, clinics and schools are used.", "quiet")
        return files, {}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        ration = st.number_input(
            "Kilograms a person", 0.0, 1e6, None, 0.5, "%g", placeholder="If it has none"
        )
        skip = st.checkbox("Leave out rows without coordinates", width="stretch")
    with st.expander("If it is not read correctly"):
        options = {"ration": ration, "skip_unplaced": skip} | _how_to_read(files)
        is_plain = st.checkbox("Read its amounts as plain kilograms, and not as goods")
    options = {name: value for name, value in options.items() if value}
    options |= {"find_goods": False} if is_plain else {}
    with faults_as_sentences(), st.spinner("Reading the list"):
        found = _understood(files, options)
        columns = ", ".join(
            f"{meaning} from {title}" for meaning, title in found["columns"].items()
        )
        count = len(found["sites"])
        notice(f"{count:,} site{'s' * (count != 1)}. {columns[:1].upper()}{columns[1:]}", "good")
        for warning in found["warnings"]:
            notice(warning, "note")
        shown = found["sites"][:SHOWN_SITES]
        titles = list(dict.fromkeys(title for site in shown for title in site if title != "id"))
        table(titles, ([viewing.brief(site.get(title, "")) for title in titles] for site in shown))
    return files, options


@st.cache_data(max_entries=4, show_spinner=False)
def _understood(files: Files, options: dict[str, Any]) -> dict[str, Any]:
    return viewing.uploaded_sites(files, options)


@st.cache_data(max_entries=4, show_spinner=False)
def _titles(files: Files, options: dict[str, Any]) -> dict[str, list[str]]:
    with suppress(ScenarioError):
        return viewing.uploaded_titles(files, options)
    return {}


def _how_to_read(files: Files) -> dict[str, Any]:
    def choice(label: str, options: list[str]) -> str | None:
        return st.selectbox(label, options, None, placeholder="As inferred", width=150)

    with st.container(horizontal=True):
        reading = {
            "encoding": st.text_input("Encoding", placeholder="cp1250", width=150),
            "crs": st.text_input("CRS", placeholder="EPSG:28992", width=150),
        }
        sheets = _titles(files, {name: value for name, value in reading.items() if value})
        sheet = choice("Sheet", list(sheets)) if len(sheets) > 1 else None
        marks = {
            "decimal": choice("Decimal mark", ["point", "comma"]),
            "dates": choice("Dates", ["day-first", "month-first"]),
        }
        titles = sheets[sheet] if sheet else [title for row in sheets.values() for title in row]
        columns = {
            meaning: choice(label, list(dict.fromkeys(titles)))
            for meaning, label in MEANINGS.items()
        }
    return reading | marks | {"sheet": sheet, "columns": {m: t for m, t in columns.items() if t}}


def _hazards() -> tuple[Files, dict[str, Any]]:
    text("3. The flood", "title")
    files = _upload(
        f"An outline (up to {LIST_MB} MB), or a raster of depths (.tif). Optional", "town-hazards"
    )
    options: dict[str, Any] = {}
    if any(name.lower().endswith(viewing.RASTERS) for name in files):
        options["unit"] = st.selectbox("Depths in", ["m", "cm", "mm", "ft"])
    elif files:
        hint = "Without it, a column of depths in the file counts, or else the water stops all."
        cm = st.number_input("Depth (cm)", 1, 10_000, None, 5, placeholder="If known", help=hint)
        options |= {"depth": f"{cm} cm"} if cm else {}
    if files:
        hint = "Then the files, by name, or a raster's bands are the steps of one flood."
        every = st.number_input(
            "Minutes a step", 1, 10**6, None, placeholder="It does not change", help=hint
        )
        layer = st.text_input("Layer", placeholder="If it has several")
        options |= ({"every": f"{every} min"} if every else {}) | (
            {"layer": layer} if layer else {}
        )
    return files, options


def _whole_scenario() -> None:
    text("Or a whole scenario", "heading")
    files = _upload("Its .yaml with its files, or a zip of its folder", "town-scenario")

    def keep() -> None:
        folder = this_window().new_folder("uploaded")
        with st.spinner("Reading the scenario"):
            scenario = viewing.keep_scenario(files, folder)
        _hand_over(folder.name, scenario)

    submit("Use this scenario", later(keep), disabled=not files)
