"""The command line. The engine is imported only once a verb runs, so that --help is quick."""

import io
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer

from slank import __version__

app = typer.Typer(
    help="Find the lightest steel section that satisfies Eurocode 3.\n\n"
    "Sections are in mm, lengths in m, forces in kN and kNm. Tension is positive.\n\n"
    "Exit 0: all pass. 1: something fails or nothing is feasible. 2: bad input.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)

JobFile = Annotated[Path, typer.Argument(metavar="JOB.toml", help="The job file.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON instead of tables.")]
Out = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Save the results as .csv, .xlsx or .parquet.")
]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Threads; by default one for each core.")]
Address = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's cluster.")]


def _run(verb: str, **options: Any) -> None:
    from slank.verbs import run

    raise typer.Exit(run(verb, **options))


@app.callback(invoke_without_command=True)
def _options(version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False) -> None:
    if version:
        print(f"slank {__version__}")
        raise typer.Exit


@app.command()
def optimise(
    job: JobFile, json: Json = False, out: Out = None, workers: Workers = None, scheduler: Address = None
) -> None:
    """Find the lightest section of each kind, or for each member of a model."""
    _run("optimise", **locals())


@app.command(hidden=True)
def optimize(
    job: JobFile, json: Json = False, out: Out = None, workers: Workers = None, scheduler: Address = None
) -> None:
    _run("optimise", **locals())


@app.command()
def check(
    job: JobFile, json: Json = False, out: Out = None, workers: Workers = None, scheduler: Address = None
) -> None:
    """Check each of the job's sections against each load row."""
    _run("check", **locals())


@app.command()
def screen(
    job: JobFile, json: Json = False, out: Out = None, workers: Workers = None, scheduler: Address = None
) -> None:
    """Show the worst load of each section, or of each member of a model."""
    _run("screen", **locals())


@app.command()
def study(
    job: JobFile, json: Json = False, out: Out = None, workers: Workers = None, scheduler: Address = None
) -> None:
    """Optimise at each point of the job's [vary] table.

    With --out FILE.parquet, points are saved as they finish and a stopped study resumes.
    """
    _run("study", **locals())


@app.command()
def explain(
    job: JobFile,
    section: Annotated[
        str | None, typer.Option(metavar="NAME", help="By default the job's only or lightest.")
    ] = None,
    case: Annotated[str | None, typer.Option(metavar="NAME", help="By default the worst.")] = None,
    member: Annotated[str | None, typer.Option(metavar="NAME", help="Which member of a model.")] = None,
    json: Json = False,
    out: Out = None,
    workers: Workers = None,
    scheduler: Address = None,
) -> None:
    """Print the calculation for one section and load case."""
    _run("explain", **locals())


@app.command()
def sections(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[FAMILY|SECTION]...", show_default=False)
    ] = None,
    json: Json = False,
    out: Out = None,
) -> None:
    """List the families, or the properties of some sections."""
    _run("sections", **locals())


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console may lack the letters of a user's names
    try:
        app(prog_name="slank")
    finally:
        try:
            sys.stdout.flush()
        except BrokenPipeError:
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
