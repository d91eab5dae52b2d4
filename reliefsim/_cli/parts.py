"""What the commands share."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer

import reliefsim
from reliefsim._cli import terminal

Source = Annotated[str, typer.Argument(help="A scenario file, or the name of a bundled scenario.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON alone on standard output.")]


@contextmanager
def refusing_bad_input(as_json: bool) -> Iterator[None]:
    try:
        yield
    except reliefsim.ScenarioError as error:
        terminal.show_errors([str(found) for found in error.errors])
        if as_json:
            errors, warnings = ([str(f) for f in found] for found in (error.errors, error.warnings))
            print_json({"ok": False, "errors": errors, "warnings": warnings})
        raise typer.Exit(2) from error


def print_json(content: Any) -> None:
    print(json.dumps(content, indent=1))
