"""`eigenspan crowd` and `footfall`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import eigenspan
from eigenspan._cli import options
from eigenspan._cli.files import Force, refuse_to_replace
from eigenspan._cli.running import CheckFailedError, display, tell
from eigenspan._cli.timed import Plot, check_pictures, draw
from eigenspan._errors import ModelError

if TYPE_CHECKING:
    from eigenspan._analysis.comfort.assessment import Assessment


def _text(metavar: str, meaning: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=meaning)


Members = Annotated[
    list[str] | None, _text("NAME", "A member of the deck or floor. Repeatable.", "--member")
]
Construction = Annotated[
    str | None, _text("KIND", 'Gives the damping, such as "steel footbridge" or "furnished floor".')
]
DampingRatio = Annotated[str | None, _text("RATIO", 'In place of the model\'s, such as "2 %".')]
Constants = Annotated[
    list[str] | None,
    _text("NAME=VALUES", "Replace one that --working lists. Repeatable.", "--constant"),
]
CheckName = Annotated[str | None, _text("NAME", "Which of the model's checks.", "--name")]
Working = Annotated[
    bool, typer.Option("--working", help="Also print the working and the constants.")
]
_PLACE = "X on a beam, X,Y on a plate, and NODE or MEMBER@X in a frame."


def _constants(given: list[str] | None) -> dict[str, Any] | None:
    from eigenspan._model.reading.validation import field_of, keys_of
    from eigenspan._model.schema import ConstantKeys

    lists = {name for name, hint in keys_of(ConstantKeys).items() if field_of(hint) is None}
    texts = options.assignments(given or [], "--constant")
    return {
        name: text.split(",") if name in lists else text for name, text in texts.items()
    } or None


def _outcome(found: "Assessment", output: options.Output, working: bool, plot: Path | None) -> str:
    draw(found, plot)
    more = {**found._working(), "constants": found._constants()} if working else {}
    text = output.render(found.to_dict, lambda: found._tables(complete=output.complete) | more)
    if found.passed is False:
        raise CheckFailedError(text)
    return text


def crowd(
    file: options.ModelFile,
    method: Annotated[
        str | None, _text("NAME", "hivoss or setra. [default: the model's check]")
    ] = None,
    width: Annotated[str | None, _text("LENGTH", "Of the walkway.")] = None,
    traffic: Annotated[str | None, _text("CLASS", "TC1 to TC5; or I, II or III.")] = None,
    density: Annotated[str | None, _text("NUMBER", "People per m², in place of a class.")] = None,
    crowd_mass: Annotated[
        bool | None, typer.Option(help="Only with, or only without, its mass. [default: both]")
    ] = None,
    members: Members = None,
    direction: Annotated[str | None, _text("NAME", "vertical, lateral or longitudinal.")] = None,
    comfort: Annotated[
        str | None, _text("CLASS", "maximum, medium or minimum. [default: medium]")
    ] = None,
    limit: Annotated[str | None, _text("VALUE", "On vertical acceleration.")] = None,
    horizontal_limit: Annotated[str | None, _text("VALUE", "On horizontal acceleration.")] = None,
    construction: Construction = None,
    damping_ratio: DampingRatio = None,
    constants: Constants = None,
    name: CheckName = None,
    working: Working = False,
    plot: Plot = None,
    save: Annotated[Path | None, _text("FILE", "Write the model with its dampers.")] = None,
    force: Force = False,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
    to_file: options.ResultFile = None,
) -> str:
    """A footbridge's comfort under a crowd, and dampers if it fails. Exits 1 unless it passes."""
    output = options.Output(as_json, as_csv, to_file, file)
    check_pictures(plot)
    if save is not None:
        options.refuse_two_uses(save, to_file)
        refuse_to_replace(save, force)
    model = options.load(file, density, sizes=[*filter(None, (width, limit, horizontal_limit))])
    if isinstance(model, eigenspan.Plate):
        raise ModelError("is a plate. A crowd walks on a beam or a frame; use footfall.", str(file))
    found = model.crowd(
        method,
        width=width,
        traffic=traffic,
        density=density,
        crowd_mass=crowd_mass,
        members=members or None,
        direction=direction,
        comfort=comfort,
        limit=limit,
        horizontal_limit=horizontal_limit,
        construction=construction,
        damping_ratio=damping_ratio,
        constants=_constants(constants),
        name=name,
    )
    if save is not None and (damped := found.damped_model):
        damped.save(save, units=display.get().name)
        tell(f"Wrote {str(save)!r}.")
    elif save is not None:
        tell(f"There are no dampers, so {str(save)!r} was not written.")
    return _outcome(found, output, working, plot)


def footfall(
    file: options.ModelFile,
    method: Annotated[
        str | None, _text("NAME", "ccip-016, p354 or dg11. [default: the model's check]")
    ] = None,
    use: Annotated[
        str | None, _text("NAME", "Such as office, home, hospital, mall or stair.")
    ] = None,
    limit: Annotated[str | None, _text("VALUE", 'A response factor, or such as "0.5 %g".')] = None,
    at: Annotated[str | None, _text("PLACE", f"{_PLACE} [default: the worst]")] = None,
    walker: Annotated[
        str | None, _text("PLACE", "[default: at the receiver, or the worst]")
    ] = None,
    members: Members = None,
    pace: Annotated[tuple[str, str] | None, _text("HZ HZ", "The slowest and the fastest.")] = None,
    weight: Annotated[str | None, _text("FORCE", "Of the walker.")] = None,
    steps: Annotated[int | None, typer.Option(help="For the resonance to build up.")] = None,
    path_length: Annotated[str | None, _text("LENGTH", "Of the walk, in place of --steps.")] = None,
    construction: Construction = None,
    damping_ratio: DampingRatio = None,
    constants: Constants = None,
    points: Annotated[int | None, typer.Option(help="At least so many are in the map.")] = None,
    name: CheckName = None,
    working: Working = False,
    plot: Plot = None,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
    to_file: options.ResultFile = None,
) -> str:
    """A floor's or a stair's response to a walker. Exits 1 if it has a limit and does not pass."""
    output = options.Output(as_json, as_csv, to_file, file)
    check_pictures(plot)
    sizes = [*filter(None, (at, walker, weight, path_length))]
    found = options.load(file, pace, sizes=sizes).footfall(
        method,
        use=use,
        limit=limit,
        at=at,
        walker=walker,
        members=members or None,
        pace=pace,
        weight=weight,
        steps=steps,
        path_length=path_length,
        construction=construction,
        damping_ratio=damping_ratio,
        constants=_constants(constants),
        points=points,
        name=name,
    )
    return _outcome(found, output, working, plot)
