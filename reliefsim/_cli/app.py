"""The command line. Exit status: 0 done, 2 bad input, 1 anything else."""

import gc
import os
import signal
import sys
from pathlib import Path
from typing import Annotated

import typer

import reliefsim
from reliefsim._cli import access, files, study, terminal
from reliefsim._cli.overview import Overview
from reliefsim._cli.parts import Json, Source, print_json, refusing_bad_input

PROGRESS_STEPS = 200

app = typer.Typer(
    cls=Overview,
    help="Plan and play out disaster relief with trucks and drones on real streets.",
    no_args_is_help=True,
    add_completion=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    pretty_exceptions_enable=False,
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"reliefsim {reliefsim.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    pass


@app.command()
def run(
    scenario: Source = "coquimbo",
    method: Annotated[str | None, typer.Option(help="See `reliefsim methods`.")] = None,
    seed: Annotated[int | None, typer.Option(help="Replaces the scenario's seed.")] = None,
    out: Annotated[
        Path | None, typer.Option(help="A new folder for the results.", show_default="runs/NAME-N")
    ] = None,
    as_json: Json = False,
) -> None:
    """Play a scenario out, and save its results and report."""
    from reliefsim._cli.compiling import read_and_prepare
    from reliefsim._storage import run_folder

    with refusing_bad_input(as_json):
        run_folder.check_target(out or run_folder.free_folder(Path("runs"), ""))
        content = read_and_prepare(scenario, method, seed)
        loaded = reliefsim.Scenario(content)
        gc.freeze()  # or each full collection walks through all of numba, in mid-plan
        simulation = reliefsim.Simulation(loaded)
        for step in terminal.progress(range(1, PROGRESS_STEPS), loaded.name):
            simulation.advance(to=loaded.duration_s * step / PROGRESS_STEPS)
        result = simulation.finish()
        terminal.show_warnings(result.summary["warnings"][len(loaded.warnings) :])
        if out:
            folder = result.save(out)
        else:
            folder = run_folder.into_free_folder(Path("runs"), loaded.name, result.save)
    if as_json:
        print_json(result.summary)
        terminal.announce(f"Saved in {folder}")
    else:
        terminal.show_run(result.summary, content.policy.title, folder)


@app.command()
def check(scenario: Source, as_json: Json = False) -> None:
    """Show what was read, assumed and found wrong, without running."""
    from reliefsim._runs.scenario import describe, read

    with refusing_bad_input(as_json):
        content = read(scenario, terminal.announce)
    warnings, description = reliefsim.Scenario(content).warnings, describe(content)
    if as_json:
        print_json({"ok": True, "errors": [], "warnings": warnings} | description)
    else:
        terminal.show_check(description, warnings)


@app.command()
def solve(
    case: Annotated[Path, typer.Argument(help="A routing case, in JSON or Agatz's format.")],
    method: Annotated[
        str | None,
        typer.Option(help="See `reliefsim methods`.", show_default="a cheap proof, or search"),
    ] = None,
    model: Annotated[
        str | None, typer.Option(help="`tdtlp` or `tspd`, for a file in Agatz's format.")
    ] = None,
    hover: Annotated[bool, typer.Option("--hover", help="The drone may not land to wait.")] = False,
    time_limit: Annotated[float, typer.Option(help="In seconds.")] = 60.0,
    seed: Annotated[int, typer.Option(help="For methods that draw at random.")] = 1,
    option: Annotated[
        list[str] | None, typer.Option(metavar="NAME=VALUE", help="One of the method's switches.")
    ] = None,
    picture: Annotated[Path | None, typer.Option(help="Draw the plan in this .svg file.")] = None,
    as_json: Json = False,
) -> None:
    """Solve one routing case under a paper's model."""
    from reliefsim._solve.api import Task, reader
    from reliefsim._solve.attempts import Attempts
    from reliefsim._solve.options import from_words
    from reliefsim._solve.solution import check_picture

    with refusing_bad_input(as_json):
        if picture:
            check_picture(picture)
        options = from_words(option or [], "cuts_at=all")
        task = Task.of(reader(case, model, hover), method, time_limit, options, terminal.announce)
    with terminal.solving() as progress:
        attempts, interrupted = Attempts(task.problem, seed, progress), False
        try:
            solution = task.solve(attempts)
        except SystemExit:
            solution, interrupted = attempts.best("It was interrupted."), True
    (print_json if as_json else terminal.show_solution)(solution.summary)
    if picture:
        terminal.announce(f"Picture: {solution.save_picture(picture)}")
    if interrupted:
        sys.exit(1)


@app.command()
def replay(
    run: Annotated[Path, typer.Argument(help="A run folder.")],
    resolve: Annotated[bool, typer.Option("--resolve", help="Plan afresh.")] = False,
    as_json: Json = False,
) -> None:
    """Play a saved run again from its journal, and compare the digests."""
    from reliefsim._runs.scenario import prepare_methods
    from sim.results.table import digest

    with refusing_bad_input(as_json):
        saved = reliefsim.open_run(run)
        if resolve:
            prepare_methods(saved._record.script, terminal.announce)
        again = reliefsim.replay(saved, resolve=resolve)
    digests = {"saved": saved.digest, "log": digest(saved._record.events), "replayed": again.digest}
    same = len(set(digests.values())) == 1
    if as_json:
        print_json({"match": same} | digests)
    else:
        terminal.show_replay(digests, same)
    raise typer.Exit(0 if same else 1)


@app.command()
def dashboard(
    port: Annotated[int, typer.Option(min=1, max=65535)] = 8501,
    host: Annotated[
        str, typer.Option(help="0.0.0.0 lets in anyone on your network, with no password.")
    ] = "127.0.0.1",
    folder: Annotated[Path, typer.Option(help="Where runs and exercises are kept.")] = Path("runs"),
    browser: Annotated[bool, typer.Option(help="Open the page in a browser.")] = True,
) -> None:
    """Run an exercise, replay it and ask what if, in the browser."""
    from reliefsim._cli.dashboard import check_settings, serve

    with refusing_bad_input(as_json=False):
        check_settings(host, port, folder)
    serve(host, port, folder, browser, terminal.announce)


for _command in (
    access.access,
    access.travel,
    study.study,
    files.new,
    files.sites,
    files.upgrade,
    files.export,
):
    app.command()(_command)


@app.command()
def methods(as_json: Json = False) -> None:
    """List the planning methods."""
    (print_json if as_json else terminal.show_list)(reliefsim.list_methods())


@app.command()
def scenarios(as_json: Json = False) -> None:
    """List the bundled scenarios."""
    (print_json if as_json else terminal.show_list)(reliefsim.list_scenarios())


def _interrupt(*_: object) -> None:
    terminal.announce("Interrupted. Nothing saved earlier is lost.")
    sys.exit(1)  # unwinds, so that a folder being written is removed


def _exit_if_swallowed(swallowed: "sys.UnraisableHookArgs") -> None:
    """An interrupt that lands in one of the compiler's callbacks cannot unwind."""
    if swallowed.exc_type is SystemExit:
        os._exit(1)
    # openpyxl meets a full disk a second time as it tidies up.
    if not (isinstance(swallowed.exc_value, OSError) and _is_full(swallowed.exc_value)):
        sys.__unraisablehook__(swallowed)


def _is_full(error: OSError) -> bool:
    from reliefsim._storage.disk import is_full  # it brings pydantic, which `--help` does without

    return is_full(error)


def _disk_trouble(error: OSError) -> str:
    if _is_full(error):
        return (
            f"The disk is full ({error.strerror}). Free some space, both where the results go and "
            "in the folder for temporary files, and try again. Nothing saved earlier is lost."
        )
    return f"{error}. Check the free disk space and the folder's permissions."


def main() -> None:
    sys.unraisablehook = _exit_if_swallowed
    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):  # the last is Ctrl-Break, on Windows alone
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), _interrupt)
    terminal.tolerate_any_text()
    try:
        app(prog_name="reliefsim")
    except OSError as error:
        terminal.announce(f"Error: {_disk_trouble(error)}")
        sys.exit(1)
    except Exception as error:
        if os.environ.get("RELIEFSIM_DEBUG"):
            raise
        terminal.announce(
            f"reliefsim failed ({type(error).__name__}: {error}). This is a fault in reliefsim; "
            "please report it with the details that RELIEFSIM_DEBUG=1 prints."
        )
        sys.exit(1)
