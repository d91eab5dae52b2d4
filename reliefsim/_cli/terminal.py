"""What the commands print. Users' text is never read as markup."""

import io
import os
import re
import shlex
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.table import Table

from reliefsim._text.wording import (
    Pace,
    Passage,
    brief,
    details_line,
    duration,
    percent,
    standing,
    verdict,
)

WARNINGS_BEFORE_A_RUN = 8
SHOWN_SITES = 30
LOG_EVERY_S = 10
_OF_GOODS = ("Good", "One unit", "Requested", "Used by sites each day")

_out = Console(markup=False, highlight=False, emoji=False)
_err = Console(markup=False, highlight=False, emoji=False, stderr=True)


def tolerate_any_text() -> None:
    """Windows would write to a file or a pipe in its code page, which lacks most letters."""
    to_unicode = sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8" if to_unicode else None, errors="replace")


def command_line(*words: str) -> str:
    """To paste into this system's shell. The Command Prompt knows only double quotes."""
    if sys.platform != "win32":
        return shlex.join(["reliefsim", *words])

    def quoted(word: str) -> str:
        if re.fullmatch(r"[\w./\\:-]+", word):
            return word
        return '"' + word.rstrip("\\") + '"'  # a backslash there would escape the quote

    return " ".join(["reliefsim", *map(quoted, words)])


def _say(text: str, style: str | None = None, console: Console = _out) -> None:
    console.print(text, style=style, soft_wrap=True)


def announce(message: str) -> None:
    _say(message, console=_err)


def show_errors(errors: Sequence[str]) -> None:
    for error in errors:
        _say(f"Error: {error}", "red", _err)


def show_warnings(warnings: Sequence[str], *, of_a_run: bool = True) -> None:
    for warning in warnings[:WARNINGS_BEFORE_A_RUN]:
        _say(f"Warning: {warning}", "yellow", _err)
    if (more := len(warnings) - WARNINGS_BEFORE_A_RUN) > 0:
        where = "are in the report, or see" if of_a_run else "are listed by"
        _say(f"{more} more warnings {where} `reliefsim check`.", "yellow", _err)


def progress(steps: range, title: str) -> Iterator[int]:
    label = TextColumn("{task.description}", markup=False)
    columns = label, BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    with Progress(*columns, console=_err, redirect_stdout=False, refresh_per_second=4) as bar:
        yield from bar.track(steps, description=title)


@contextmanager
def waiting() -> Iterator[Callable[[str], None]]:
    """Announces each step that it is told of, and counts its seconds below."""
    columns = BarColumn(), TimeElapsedColumn()
    line = Progress(*columns, console=_err, redirect_stdout=False, transient=True)

    def show(step: str) -> None:
        announce(step)
        if _err.is_terminal and not line.tasks:
            line.add_task("", total=None)
            line.start()

    try:
        yield show
    finally:
        if line.tasks:
            line.stop()


@contextmanager
def solving() -> Iterator[Callable[[float | None, float | None], None]]:
    """Shows the best objective and bound that it is told of."""
    label = TextColumn("{task.description}", markup=False)
    with Progress(TimeElapsedColumn(), label, console=_err, redirect_stdout=False) as line:
        task = line.add_task("Solving", total=None)
        yield lambda *best: line.update(task, description=f"Solving: {standing(*best)}")


@contextmanager
def counting(title: str) -> Iterator[Callable[[int, int], None]]:
    """Shows the runs done and the time left. In a log file, that is a line now and then."""
    label = TextColumn("{task.description}", markup=False)
    pace, told_s = Pace(), time.monotonic()
    with Progress(label, BarColumn(), console=_err, redirect_stdout=False) as bar:
        task = bar.add_task(f"{title}: starting", total=None)

        def update(done: int, total: int) -> None:
            nonlocal told_s
            now_s, line = time.monotonic(), f"{title}: {pace.line(done, total)}"
            bar.update(task, description=line, completed=done, total=total)
            if not _err.is_terminal and now_s - told_s > LOG_EVERY_S:
                told_s = now_s
                announce(line)

        yield update


def show_study(
    tables: Sequence[tuple[str, tuple[list[str], list[list[str]]]]],
    troubles: Sequence[str],
    folder: Path,
) -> None:
    for title, (titles, rows) in tables:
        _say(f"\n{title}" if title else "", "bold")
        _show_table([titles, *rows])
    _say("\nIn brackets: 95 % intervals, widened for the number of comparisons.")
    for trouble in troubles:
        _say(trouble, "bold red")
    _say(f"Report: {folder / 'report.html'}", "bold")


def _show_table(rows: Sequence[Sequence[str]]) -> None:
    table = Table(show_header=False, box=None, padding=(0, 2, 0, 0))
    for row in rows:
        table.add_row(*row)
    _out.print(table)


def show_passages(passages: Iterable[Passage]) -> None:
    for heading, sentences, rows in passages:
        if not (sentences or rows[1:]):
            continue
        _say(f"\n{brief(heading)}", "bold")
        for sentence in sentences:
            _say(brief(sentence))
        if rows[1:]:
            _say("")
            _show_table([list(map(brief, row)) for row in rows[: SHOWN_SITES + 1]])
        if (more := len(rows) - 1 - SHOWN_SITES) > 0:
            _say(f"… and {more:,} more, which --json lists.")


def show_list(entries: Mapping[str, str]) -> None:
    _show_table(list(entries.items()))


def show_run(summary: Mapping[str, Any], policy: str, folder: Path) -> None:
    from reliefsim._text.figures import kpi_lines  # it brings NumPy, which `--help` does without

    _say(f"\n{summary['scenario']}: method {policy}, seed {summary['seed']}\n", "bold")
    _show_table(list(kpi_lines(summary["kpis"]).values()))
    if violations := summary["audit"]:
        _say(f"\nAudit: {len(violations)} violation(s), listed in the report", "bold red")
    else:
        _say("\nAudit: no violation")
    _say(f"Report: {folder / 'report.html'}", "bold")


def show_solution(answer: Mapping[str, Any]) -> None:
    _say(f"{answer['method']}: {verdict(answer)}, in {answer['seconds']:.2f} s", "bold")
    if answer["status"] == "unknown":
        _say("That does not prove that there is none. Check the fleet's capacity and range.")
        _say("With enough --time-limit, an exact method finds a plan or proves that none exists.")
    if answer["note"]:
        _say(answer["note"])
    if answer["details"]:
        _say(details_line(answer["details"]))
    routes, rows = answer["routes"], []
    for index, route in enumerate(routes):
        rows.append(
            (
                f"{route['vehicle'].replace('_', ' ')} {index + 1}:",
                " > ".join(map(str, route["stops"])),
            )
        )
        for sortie in (sortie for sortie in answer["sorties"] if sortie["launch"][0] == index):
            start, end = (routes[r]["stops"][at] for r, at in (sortie["launch"], sortie["recover"]))
            path = " > ".join(map(str, (start, *sortie["visits"], end)))
            handed_over = f", landing on truck {sortie['recover'][0] + 1}" * (
                sortie["recover"][0] != index
            )
            rows.append((f"  drone {sortie['drone']}:", path + handed_over))
    if rows:
        _show_table(rows)


def _show_contents(found: Mapping[str, Any]) -> None:
    network, terrain = found["network"], []
    if heights_m := network.get("terrain_m"):
        terrain = [("Terrain", "streets from {:,} to {:,} m above sea level".format(*heights_m))]
    _say(f"{found['name']}\n", "bold")
    _show_table(
        [
            ("Duration", duration(found["duration_s"])),
            ("Streets", f"{network['streets']:,} ({network['km']:,} km)"),
            ("Imputed speeds", f"{percent(network['imputed_speed_share'])} of streets"),
            *terrain,
            ("Requests", f"{found['requests']:,} ({found['requested_kg']:,} kg)"),
            *[
                (
                    "Sites",
                    f"{found['sites']:,} ({found['people_at_sites']:,.0f} people at the start)",
                )
            ]
            * bool(found["sites"]),
            *(
                (name.replace("_", " ").capitalize(), str(found[name]))
                for name in ("depots", "trucks", "drones", "cargo_drones", "events")
            ),
        ]
    )
    if found["goods"]:
        _say("")
        _show_table([_OF_GOODS, *(_good_row(*named) for named in found["goods"].items())])
    for listed in found["site_lists"]:
        _show_columns(listed, listed["sites"])


def _good_row(name: str, good: Mapping[str, Any]) -> list[str]:
    unit = f"{good['kg']:,g} kg" + f", {good['litres']:,g} L" * bool(good["litres"])
    amounts = (f"{round(good[key], 1):,.10g}" for key in ("requested", "used_a_day"))
    return [brief(name), unit + ", whole" * good["whole"], *amounts]


def _show_columns(listed: Mapping[str, Any], sites: int) -> None:
    _say(f"\n{listed['file']}: {sites:,} site{'s' * (sites != 1)}\n", "bold")
    rows = [(meaning, f"from the column {title!r}") for meaning, title in listed["columns"].items()]
    shapes = [] if listed["columns"].keys() & {"lat", "place"} else [("place", "from the shapes")]
    unused = [("not used", ", ".join(listed["unused"]))] if listed["unused"] else []
    _show_table([*shapes, *rows, *unused])


def show_sites(found: Mapping[str, Any]) -> None:
    sites = found["sites"]
    _show_columns(found, len(sites))
    names = list(dict.fromkeys(name for site in sites for name in site))
    _say("")
    _show_table(
        [names, *([brief(site.get(name, "")) for name in names] for site in sites[:SHOWN_SITES])]
    )
    if len(sites) > SHOWN_SITES:
        _say(f"… and {len(sites) - SHOWN_SITES:,} more, which --json lists.")


def show_new(folder: Path, found: Mapping[str, Any], warnings: Sequence[str]) -> None:
    _show_contents(found)
    _say("")
    show_warnings(warnings)
    _say(f"\nWritten: {folder / 'scenario.yaml'}\nNext: {command_line('run', str(folder))}", "bold")


def show_upgrade(file: Path, was_migrated: bool, added: Mapping[str, Any]) -> None:
    if not was_migrated:
        _say("The scenario was in format 2 already, so its settings are as they were.")
    elif added:
        _say("These settings were added, so that the results stay the same:\n")
        _show_table([(name, str(value).lower()) for name, value in added.items()])
    _say(f"\nWritten: {file}", "bold")


def show_export(folder: Path) -> None:
    from reliefsim._export.flight_plans import READ_ME, cautions_in

    _say(f"Exported to {folder}", "bold")
    counts = (
        (entry, len([*entry.glob("*.gpx"), *entry.glob("*.plan")]))
        for entry in sorted(folder.iterdir())
    )
    _show_table([(entry.name, f"{count} files" * entry.is_dir()) for entry, count in counts])
    if (read_me := folder / READ_ME).exists():
        _say("The flight plans need a pilot's review before any flight.", "yellow")
        cautions = cautions_in(read_me.read_text(encoding="utf-8"))
        for caution in cautions[:WARNINGS_BEFORE_A_RUN]:
            _say(f"Warning: {caution}", "yellow")
        if (more := len(cautions) - WARNINGS_BEFORE_A_RUN) > 0:
            _say(f"{more} more warnings are in {read_me}.", "yellow")


def show_check(found: Mapping[str, Any], warnings: Sequence[str]) -> None:
    _show_contents(found)
    _say("\nAssumed, because the file does not say\n", "bold")
    _show_table([(name, str(value)) for name, value in found["assumed"].items()])
    _say("")
    for note in found["notes"]:
        _say(f"Note: {note}")
    for warning in warnings:
        _say(f"Warning: {warning}", "yellow")
    _say(f"No errors, {len(warnings)} warning(s).", "bold")


def show_replay(digests: Mapping[str, str], same: bool) -> None:
    if same:
        _say(f"The replay matches the saved run: digest {digests['saved']}")
        return
    _say("The replay differs from the saved run.", "bold red")
    for name, key in (("summary.json", "saved"), ("events.parquet", "log"), ("replay", "replayed")):
        _say(f"{name:15} {digests[key]}")
