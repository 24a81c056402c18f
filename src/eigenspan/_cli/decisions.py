"""From a frequency to a decision: `check`, `sensitivity`, `tune` and `sweep`."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from eigenspan._cli import options
from eigenspan._cli.files import Force, refuse_to_replace
from eigenspan._cli.running import CheckFailedError, display, tell
from eigenspan._errors import ModelError, shown
from eigenspan._files.disk import files_read
from eigenspan._tables import Column, Table

if TYPE_CHECKING:
    from eigenspan._analysis.design.selection import Selection
    from eigenspan._analysis.design.tuning import Tuning

_NAMING = "Such as sections.girder.I or supports[2].stiffness. Repeatable."
ModeCount = Annotated[int, typer.Option("-n", help="How many modes.")]


def check(
    file: options.ModelFile,
    speed: Annotated[
        str | None, typer.Option(metavar="HZ", help='A running speed, such as "1480 rpm".')
    ] = None,
    speed_to: Annotated[
        str | None, typer.Option(metavar="HZ", help="The top of a range of speeds.")
    ] = None,
    margin: Annotated[
        str | None, typer.Option(metavar="PERCENT", help="Each side of the speed. [default: 20]")
    ] = None,
    harmonics: Annotated[
        int | None, typer.Option(help="Multiples of the speed to avoid. [default: 1]")
    ] = None,
    avoid: Annotated[
        tuple[str, str] | None, typer.Option(metavar="HZ HZ", help="A band to keep empty.")
    ] = None,
    minimum: Annotated[
        str | None, typer.Option(metavar="HZ", help="No mode may lie below this.")
    ] = None,
    direction: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="Only modes that move this way: vertical, horizontal, ux, uy or uz.",
        ),
    ] = None,
    list_all: Annotated[
        bool, typer.Option("--all", help="List every clash, however many there are.")
    ] = False,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
    to_file: options.ResultFile = None,
) -> str:
    """Run the model's checks and trains, or screen one band. Exits 1 unless all pass.

    A verdict that is out of the method's range is not a pass. This is not code compliance.
    """
    output = options.Output(as_json, as_csv, to_file, file)
    found = options.load(file, speed, avoid, minimum).check(
        speed=speed,
        speed_to=speed_to,
        margin=margin,
        harmonics=harmonics,
        avoid=avoid,
        minimum=minimum,
        list_all=list_all,
        direction=direction,
    )
    if not found.passed:
        raise CheckFailedError(output.result(found))
    return output.result(found)


def sensitivity(
    file: options.ModelFile,
    n: ModeCount = 3,
    parameter: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help=f"{_NAMING} [default: all]")
    ] = None,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
    to_file: options.ResultFile = None,
) -> str:
    """Which numbers move each frequency most, and which members hold its energy."""
    output = options.Output(as_json, as_csv, to_file, file)
    return output.result(options.load(file).sensitivities(n, parameter or None))


def _by_mode(measured: list[str]) -> Any:
    if not any("=" in text for text in measured):
        return measured
    return {
        int(key) if key.isdecimal() and len(key) < 9 else key: value
        for key, value in options.assignments(measured, "--measured").items()
    }


def tune(
    file: options.ModelFile,
    parameter: Annotated[list[str], typer.Option(metavar="NAME", help=_NAMING)],
    target: Annotated[
        str | None, typer.Option(metavar="HZ", help="Put one mode here, by one parameter.")
    ] = None,
    mode: Annotated[int | None, typer.Option(help="Which mode. [default: 1]")] = None,
    within: Annotated[
        tuple[str, str] | None, typer.Option(metavar="LOW HIGH", help="Limits on the parameter.")
    ] = None,
    family: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Such as IPE or W14: choose its lightest that passes the checks."
        ),
    ] = None,
    measured: Annotated[
        list[str] | None,
        typer.Option(metavar="[MODE=]HZ", help="Fit to this frequency. Repeatable."),
    ] = None,
    save: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the tuned model.")
    ] = None,
    force: Force = False,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
    to_file: options.ResultFile = None,
) -> str:
    """Find the parameter that gives a target frequency, or fit several to measured ones.

    With no target it finds the nearest value that passes the model's checks.
    With --family the parameter is a section, and any --target is the lowest frequency allowed.
    """
    output = options.Output(as_json, as_csv, to_file, file)
    model = options.load(file, target, measured, sizes=within)
    if save is not None:
        options.refuse_two_uses(save, to_file)
        refuse_to_replace(save, force)
    found: Selection | Tuning
    is_one, number = len(parameter) == 1 and not measured, 1 if mode is None else mode
    if is_one and family is not None and within is None:
        found = model.tune(parameter[0], target, mode=number, family=family)
    elif is_one and family is None:
        found = model.tune(parameter[0], target, mode=number, within=within)
    elif measured and {target, mode, within, family} == {None}:
        found = model.fit(parameter, _by_mode(measured))
    else:
        raise ModelError(
            "Give one --parameter, alone or with --target (and --mode, --within) or --family, "
            "or any number with --measured."
        )
    if save is not None:
        found.model.save(save, units=display.get().name)
        tell(f"Wrote {str(save)!r}.")
    return output.result(found)


@contextlib.contextmanager
def _client(address: str | None) -> Iterator[Any]:
    from eigenspan._sweeps.result import optional

    if address is None:
        yield None
        return
    try:
        client = optional("distributed", "dask").Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise (
            error
            if isinstance(error, ModelError)
            else ModelError(f"--scheduler: {shown(address)} does not answer. Check the address.")
        ) from None
    with client:
        yield client


def sweep(
    file: options.ModelFile,
    grid: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=VALUES",
            help="Such as masses[1].x=2,3,4 or masses[1].x=0:6m:13 (from:to:count). Repeatable.",
        ),
    ] = None,
    cases: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table with a column for each parameter.")
    ] = None,
    random: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=LAW",
            help='Such as "segments[1].E=normal(33 GPa, 8 %)"; or lognormal, uniform, '
            "triangular. Repeatable.",
        ),
    ] = None,
    samples: Annotated[int | None, typer.Option(help="For --random. [default: 1000]")] = None,
    seed: Annotated[int | None, typer.Option(help="For --random. [default: 0]")] = None,
    n: ModeCount = 3,
    band: Annotated[
        tuple[str, str] | None,
        typer.Option(metavar="HZ HZ", help="Give each mode's chance of lying here."),
    ] = None,
    chart: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write a design chart: .html, .png, .svg or .pdf."),
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(help="Processes to use. [default: all the cores allowed]"),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
    to_file: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write .csv, .parquet, .xlsx or .json, and resume if stopped.",
        ),
    ] = None,
) -> str:
    """Frequencies, and any verdicts, over a grid, a table of cases, or random samples."""
    from eigenspan._analysis.requests import mode_request
    from eigenspan._views.export import check_picture_ending, save_plot

    output, model = (
        options.Output(as_json, as_csv, None),
        options.load(file, cases, sizes=grid or random),
    )
    for source in filter(None, (*files_read.get(), cases)):
        options.refuse_same_file(source, to_file)
    if band is not None:
        mode_request(None, None, band)
    if chart is not None:
        check_picture_ending(chart)
    with _client(scheduler) as client:
        found = model.sweep(
            options.value_lists(grid, "--grid") if grid else None,
            cases=cases,
            random=options.assignments(random, "--random") if random else None,
            samples=samples,
            seed=seed,
            n=n,
            path=to_file,
            workers=workers,
            client=client,
        )
    if chart is not None:
        save_plot(found.plot(units=display.get().name), chart)
    for written in filter(None, (to_file, chart)):
        tell(f"Wrote {str(written)!r}.")
    if band is None or as_csv:
        return output.result(found)
    columns = [
        Column("number", "Mode", range(1, n + 1), "d"),
        Column("chance", "Chance", [found.chance(band, mode) for mode in range(1, n + 1)], ".1%"),
    ]
    return output.result(found, {"band": Table(f"Between {band[0]} and {band[1]}", columns)})
