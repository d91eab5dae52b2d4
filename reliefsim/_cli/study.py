"""The `study` command."""

from pathlib import Path
from typing import Annotated

import typer

from reliefsim._cli import terminal
from reliefsim._cli.parts import refusing_bad_input


def study(
    source: Annotated[
        str, typer.Argument(metavar="STUDY", help="A study file, or `aftershock`, the bundled one.")
    ],
    out: Annotated[
        Path | None,
        typer.Option(help="A new folder, or the study's own to resume it.", show_default="runs/…"),
    ] = None,
    workers: Annotated[
        int | None, typer.Option(help="Processes on this machine.", show_default="one a core")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Of a Dask cluster to use instead.")
    ] = None,
) -> None:
    """Compare policies over many seeds, with intervals."""
    from reliefsim._study import api, words
    from reliefsim._study.cluster import StudyStopped

    with refusing_bad_input(as_json=False):
        store, own_methods = api.begin(source, out, workers, scheduler, terminal.announce)
        terminal.show_warnings(store.design.warnings)
        options = {"--out": store.folder, "--workers": workers, "--scheduler": scheduler}
        given = (str(word) for pair in options.items() if pair[1] for word in pair)
        again = terminal.command_line("study", source, *given)
        try:
            with terminal.counting(store.design.name) as progress:
                arguments = workers, scheduler, progress, terminal.announce
                found = api.finish(store, own_methods, *arguments)._analysis
        except (StudyStopped, SystemExit) as error:
            if isinstance(error, StudyStopped):
                terminal.show_errors([f"{error}."])
            terminal.announce(f"The runs that ended are stored. To resume: {again}")
            raise typer.Exit(1) from error
    for note in words.notes(found):
        terminal.announce(note)
    terminal.show_study(words.tables(found, narrow=True), words.troubles(found), store.folder)
    raise typer.Exit(1 if found.failures else 0)
