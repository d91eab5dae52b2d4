"""Draws the two diagrams of docs/architecture.md.

python tools/draw_diagrams.py
"""

from html import escape
from pathlib import Path

PICTURES = Path(__file__).parents[1] / "docs" / "pictures"
WIDTH, LINE = 840, 19
INK, QUIET = "#1c2330", "#4d5664"
GREY, BLUE, AMBER, GREEN = "#eef1f5", "#dcebfa", "#fdeecd", "#dcf2e4"

# The clinic of examples/river-town. Each step has its column, its folder and what happens.
COLUMNS = (("What is true", BLUE), ("What is known and decided", AMBER), ("What is shown", GREEN))
STEPS = (
    (0, "The file is read", "scenarios", "The clinic needs 200 kg, and the bridge is down."),
    (0, "The call comes in", "sim/world", "The request is released. The closure stays hidden."),
    (1, "A problem is stated", "sim/dispatch", "It holds only what is known: the bridge is open."),
    (1, "A method plans", "optim", "T1 is to drive to the clinic. The plan is checked."),
    (1, "Orders go out", "sim/dispatch", "The plan becomes a list of steps for T1."),
    (0, "The truck finds the closure", "sim/world", "It takes North Road, and reports the news."),
    (
        1,
        "The dispatcher plans again",
        "sim/dispatch",
        "This time it knows that the bridge is down.",
    ),
    (0, "The goods arrive", "sim/world", "The delivery is written to the event log."),
    (
        2,
        "The log is read",
        "sim/results",
        "The clinic counts as served. The audit checks the drive.",
    ),
    (2, "The results are shown", "reliefsim, dashboard", "It is in the report and on the map."),
)


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}" class="{style}">{escape(words)}</text>'


def box(x: float, y: float, width: float, height: float, fill: str, *lines: str) -> str:
    """The first line is its title."""
    frame = (
        f'<rect x="{x:g}" y="{y:g}" width="{width:g}" height="{height:g}" rx="7" fill="{fill}"/>'
    )
    words = (
        text(x + 12, y + 23 + LINE * number, line, "" if number else "title")
        for number, line in enumerate(lines)
    )
    return "\n".join([frame, *words])


def arrow(path: str) -> str:
    return f'<path d="{path}" marker-end="url(#tip)"/>'


def save(name: str, title: str, height: int, parts: list[str]) -> None:
    body = "\n".join(parts)
    svg = f"""\
<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif">
<title>{title}</title>
<style>
text {{ font-size: 14px; fill: {INK} }}
.title {{ font-size: 15px; font-weight: bold }}
.note {{ font-size: 13px; font-style: italic; fill: {QUIET} }}
.folder {{ font-family: monospace; font-size: 13px; fill: {QUIET}; text-anchor: end }}
rect[rx] {{ stroke: #9aa4b2 }}
path {{ fill: none; stroke: {QUIET}; stroke-width: 1.6 }}
</style>
<marker id="tip" markerWidth="9" markerHeight="8" refX="9" refY="4" orient="auto"
 markerUnits="userSpaceOnUse"><polygon points="0,0 9,4 0,8" fill="{QUIET}"/></marker>
<rect width="{WIDTH}" height="{height}" fill="white"/>
{body}
</svg>
"""
    (PICTURES / f"{name}.svg").write_text(svg, encoding="utf-8")


def architecture() -> None:
    packages = [
        box(20, 20, 800, 56, GREY, "dashboard", "The pages in the browser, and their map"),
        box(20, 104, 800, 56, GREY, "reliefsim", "The commands, the Python API, reports, exports"),
        box(20, 188, 800, 170, GREY, "sim"),
        box(
            34,
            226,
            190,
            116,
            AMBER,
            "dispatch",
            "What is known and",
            "decided: re-plans,",
            "policies",
        ),
        box(
            325, 226, 190, 116, BLUE, "world", "What is true: trucks,", "drones, demand,", "hazards"
        ),
        box(
            616,
            226,
            190,
            116,
            GREEN,
            "results",
            "Read from the log:",
            "key figures, tracks,",
            "the audit",
        ),
        box(
            20, 386, 800, 56, GREY, "scenarios", "Scenario files, site lists, floods, routing cases"
        ),
        box(20, 470, 390, 56, GREY, "optim", "Problem, Plan, schedule and the methods"),
        box(430, 470, 390, 56, GREY, "geo", "Streets, travel times, closures, airspace"),
    ]
    imports = [arrow(f"M420 {top}v28") for top in (76, 160, 358)]
    imports += [arrow(f"M{x} 442v28") for x in (215, 625)]
    flows = [
        arrow("M325 270H224") + text(238, 262, "knowledge", "note"),
        arrow("M224 312H325") + text(252, 304, "orders", "note"),
        arrow("M515 290H616") + text(533, 282, "event log", "note"),
    ]
    legend = (
        "A package may import those below it, and never one above. Inside sim, arrows are data."
    )
    parts = [*packages, *imports, *flows, text(20, 552, legend, "note")]
    save("architecture", "The packages of reliefsim", 570, parts)


def request_path() -> None:
    width, height, pitch, indent, top = 470, 54, 74, 165, 56
    parts = [
        box(20 + 270 * number, 10, 260, 34, fill, title)
        for number, (title, fill) in enumerate(COLUMNS)
    ]
    for number, (column, title, folder, what) in enumerate(STEPS):
        x, y = 20 + indent * column, top + 10 + pitch * number
        parts.append(box(x, y, width, height, COLUMNS[column][1], f"{number + 1}. {title}", what))
        parts.append(text(x + width - 12, y + 22, folder, "folder"))
        if number:
            parts.append(arrow(f"M420 {y - pitch + height}V{y}"))
    save("request-path", "One request's way through reliefsim", top + pitch * len(STEPS) + 6, parts)


if __name__ == "__main__":
    architecture()
    request_path()
