"""`eigenspan history`, `crossing` and `record`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import eigenspan
from eigenspan._cli import options, responses
from eigenspan._cli.running import CheckFailedError, display, tell
from eigenspan._errors import ModelError, shown

if TYPE_CHECKING:
    from eigenspan._analysis.result import Result

Modes = Annotated[int | None, typer.Option(help="How many modes.")]
Below = Annotated[str | None, typer.Option(metavar="HZ", help="Take the modes under this.")]
Step = Annotated[
    str | None,
    typer.Option(metavar="TIME", help="Between the samples given. A long one misses peaks."),
]
Plot = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Also draw it, as .html, .png, .svg or .pdf.")
]
Motion = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Also draw the structure; in .html it is played."),
]
RecordUnit = Annotated[
    str | None, typer.Option(metavar="UNIT", help="Of a record that names none, such as g.")
]
RecordStep = Annotated[str | None, typer.Option(metavar="TIME", help="Of a record with no times.")]


def _beam_or_frame(
    file: Path, *values: object, sizes: list[str] | None
) -> "eigenspan.Beam | eigenspan.Frame":
    if isinstance(model := options.load(file, *values, sizes=sizes), eigenspan.Plate):
        raise ModelError("is a plate. Response in time is for beams and frames.", str(file))
    return model


def check_pictures(*files: Path | None) -> None:
    for file in filter(None, files):
        from eigenspan._views.export import check_picture_ending

        check_picture_ending(file)


def draw(found: "Result", file: Path | None, *places: str, **style: Any) -> None:
    if file:
        eigenspan.save_plot(found.plot(*places, **style, units=display.get().name), file)
        tell(f"Wrote {str(file)!r}.")


def _history_text(
    found: "eigenspan.History",
    output: options.Output,
    asked: tuple[list[str], str, bool | None],
    pictures: tuple[Path | None, Path | None],
) -> str:
    places, quantity, relative = asked
    probes = found._probes(*asked)
    draw(found, pictures[0], *places, quantity=quantity, relative=relative)
    draw(found, pictures[1], show="motion")
    return output.render(
        lambda: found._data(probes), lambda: found._tables(complete=output.complete, probes=probes)
    )


def _records(given: list[str]) -> Any:
    if len(given) == 1 and given[0][:3] not in ("ux=", "uy=", "uz="):
        return given[0]
    return options.assignments(given, "--record") or None


def history(
    file: options.ModelFile,
    record: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE", help="A ground record; or for several, ux=FILE. Repeatable."),
    ] = None,
    direction: Annotated[
        str | None, typer.Option(metavar="ux|uy|uz", help="Of the record.")
    ] = None,
    scale: Annotated[float | None, typer.Option(help="A factor on the records.")] = None,
    record_unit: RecordUnit = None,
    record_step: RecordStep = None,
    duration: Annotated[
        str | None, typer.Option(metavar="TIME", help="[default: past the loads]")
    ] = None,
    step: Step = None,
    modes: Modes = None,
    below: Below = None,
    places: responses.Places = None,
    quantity: responses.Quantity = "displacement",
    relative: Annotated[
        bool | None,
        typer.Option("--relative/--total", help="To the ground. [default: all but acceleration]"),
    ] = None,
    plot: Plot = None,
    motion: Motion = None,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
    to_file: options.ResultFile = None,
) -> str:
    """Response in time to ground records and timed loads.

    It lists peaks, storey drifts and envelopes; --csv and --json give the histories.
    """
    output = options.Output(as_json, as_csv, to_file, file)
    check_pictures(plot, motion)
    found = _beam_or_frame(file, below, sizes=places).history(
        _records(record or []),
        direction=direction,
        scale=scale,
        unit=record_unit,
        record_step=record_step,
        duration=duration,
        step=step,
        modes=modes,
        below=below,
    )
    return _history_text(found, output, (places or [], quantity, relative), (plot, motion))


def _axle(text: str) -> tuple[str, str]:
    position, colon, force = text.partition(":")
    if not colon:
        raise ModelError(
            f"--axle: {shown(text)} is no axle. Write DISTANCE:FORCE, such as 3m:170kN."
        )
    return position, force


def crossing(
    file: options.ModelFile,
    train: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="HSLM-A1 to HSLM-A10, or HSLM-A for all. Repeatable."),
    ] = None,
    axle: Annotated[
        list[str] | None,
        typer.Option(
            metavar="X:FORCE", help="Distance behind the front, and force down. Repeatable."
        ),
    ] = None,
    speed: Annotated[
        str | None, typer.Option(metavar="V", help="One speed, such as 300km/h.")
    ] = None,
    lower: Annotated[
        str | None, typer.Option("--from", metavar="V", help="Sweep from this speed.")
    ] = None,
    upper: Annotated[
        str | None, typer.Option("--to", metavar="V", help="Sweep up to this one.")
    ] = None,
    path: Annotated[
        str | None, typer.Option(metavar="A,B", help="In a frame, the deck's members in order.")
    ] = None,
    limit: Annotated[
        str | None, typer.Option(metavar="ACCELERATION", help="Of the deck. [default: 3.5 m/s2]")
    ] = None,
    step: Step = None,
    modes: Modes = None,
    below: Below = None,
    places: responses.Places = None,
    quantity: responses.Quantity = "displacement",
    plot: Plot = None,
    motion: Motion = None,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
    to_file: options.ResultFile = None,
) -> str:
    """Trains or axles over the deck, at one speed or over a range.

    Options replace the model's trains and [crossing]. Exits 1 unless the deck passes.
    """
    output = options.Output(as_json, as_csv, to_file, file)
    check_pictures(plot, motion)
    if (lower is None) != (upper is None) or (train and axle):
        raise ModelError("Give --from with --to, and either --train or --axle.")
    found: Any = _beam_or_frame(file, speed, upper, below, axle, sizes=places).crossing(
        [*map(_axle, axle)] if axle else train or None,
        speed,
        between=None if lower is None or upper is None else (lower, upper),
        path=None if path is None else [name.strip() for name in path.split(",")],
        limit=limit,
        step=step,
        modes=modes,
        below=below,
    )
    if isinstance(found, eigenspan.History):
        text = _history_text(found, output, (places or [], quantity, None), (plot, motion))
    elif places or motion or quantity != "displacement":
        raise ModelError("--at, --quantity and --motion are for one train at one --speed.")
    else:
        draw(found, plot)
        text = output.result(found)
    if not found.verdict.passed:
        raise CheckFailedError(text)
    return text


def record(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="AT2, ASC, or one or two columns.")],
    record_unit: RecordUnit = None,
    record_step: RecordStep = None,
    damping_ratio: Annotated[str, typer.Option(metavar="RATIO", help="Of the spectrum.")] = "0.05",
    plot: Plot = None,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
    to_file: options.ResultFile = None,
) -> str:
    """A ground record's peak and its response spectrum."""
    output = options.Output(as_json, as_csv, to_file, file)
    check_pictures(plot)
    found = eigenspan.load_record(
        file, unit=record_unit, step=record_step, damping_ratio=damping_ratio
    )
    draw(found, plot)
    return output.result(found)
