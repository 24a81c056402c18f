"""Commands that find natural frequencies."""

from typing import Annotated, Any

import typer

import eigenspan
from eigenspan._cli import options
from eigenspan._errors import ModelError
from eigenspan._tables import Column, Table


def modes(
    file: options.ModelFile,
    n: Annotated[int | None, typer.Option("-n", help="The first N modes. [default: 10]")] = None,
    below: Annotated[
        str | None, typer.Option(metavar="HZ", help="All modes below this frequency.")
    ] = None,
    between: Annotated[
        tuple[str, str] | None, typer.Option(metavar="HZ HZ", help="All modes in this band.")
    ] = None,
    stations: options.Stations = None,
    normalise: Annotated[
        str, typer.Option(metavar="peak|mass", help="Scale shapes to a peak, or modal mass, of 1.")
    ] = "peak",
    frequencies_only: Annotated[
        bool, typer.Option("--frequencies-only", help="Leave out all that needs shapes; quicker.")
    ] = False,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
) -> str:
    """Natural frequencies, modal masses and mode shapes.

    Frequencies are in Hz, or text with a unit such as "1480 rpm".
    """
    from eigenspan._analysis.requests import choice, whole_number

    output = options.Output(as_json, as_csv)
    choice("--normalise", normalise, ("peak", "mass"))
    if stations is not None:
        whole_number("--shapes", stations, options.MOST_STATIONS, least=2)
        if frequencies_only:
            raise ModelError("Give --shapes or --frequencies-only, not both.")
    found = eigenspan.load(file).modes(n, below=below, between=between).normalised(normalise)
    shapes = [found._stations(stations)] if stations else []

    def data() -> dict[str, Any]:
        listed = {"shapes": options.records(shapes[0])} if shapes else {}
        return {**found.to_dict(shapes=not frequencies_only), **listed}

    def tables() -> list[Table]:
        brief = frequencies_only or not len(found)
        return [found._summary() if brief else found._table(complete=output.complete), *shapes]

    return output.render(data, tables)


def count(
    file: options.ModelFile,
    below: Annotated[str, typer.Option(metavar="HZ", help="Count the modes below this frequency.")],
    as_json: options.Json = False,
    as_csv: options.Csv = False,
) -> str:
    """How many modes lie below a frequency, without finding them."""
    from eigenspan._analysis.requests import hertz

    output, limit = options.Output(as_json, as_csv), hertz("--below", below)
    model = eigenspan.load(file)
    found = model.count(limit)
    columns = [Column("below_hz", "Below\nHz", [limit]), Column("count", "Modes", [found], "d")]
    return output.render(
        lambda: {"below_hz": limit, "count": found, "warnings": list(model.warnings)},
        lambda: [Table(model.title, columns)],
    )


def bands(
    file: options.ModelFile,
    n: Annotated[int, typer.Option("-n", help="How many branches.")] = 6,
    phase: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ANGLE", help='A phase shift between bays, such as "90 deg". Repeatable.'
        ),
    ] = None,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
) -> str:
    """An endless frame's pass bands, and its frequencies against phase shift between bays."""
    output, model = options.Output(as_json, as_csv), eigenspan.load(file)
    if not isinstance(model, eigenspan.Frame):
        raise ModelError(f"is a {model.kind}. Pass bands need a frame with periodic.", str(file))
    found = model.bands(n, phases=phase)
    return output.render(found.to_dict, lambda: [found._summary(), found._branches()])
