"""Models from descriptions and files."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from eigenspan._analysis.requests import choice, quantity
from eigenspan._analysis.result import warn
from eigenspan._api.kinds import Beam, Frame, Plate
from eigenspan._errors import ModelError, Problem, shown
from eigenspan._files.disk import ReadLog, read_bytes
from eigenspan._io import formats
from eigenspan._model.reading.fields import Quantity, folded
from eigenspan._model.reading.units import RATIO
from eigenspan._model.reading.validation import Origin
from eigenspan._model.schema import KIND
from eigenspan._quantities import Message

if TYPE_CHECKING:
    from eigenspan._analysis.time.record import Record

_HERE = Path()
_KINDS: dict[str, type[Beam | Frame | Plate]] = {"beam": Beam, "frame": Frame, "plate": Plate}


def _kind_of(data: object, source: str | None) -> type[Beam | Frame | Plate]:
    if not isinstance(data, Mapping):
        raise ModelError(f"{shown(data)} is no model. Give a table of keys, such as kind.", source)
    for key in data:
        if key == "kind" or folded(str(key)) == "kind":
            try:
                return _KINDS[KIND.read(data[key], None)]
            except ValueError as error:
                raise ModelError([Problem(("kind",), str(error))], source) from None
    remedy = " or ".join(f'"{kind}"' for kind in _KINDS)
    raise ModelError([Problem(("kind",), f"is missing. Add kind = {remedy}.")], source)


def build(
    data: Any, source: str | None, folder: Path | None, messages: Sequence[str] = ()
) -> Beam | Frame | Plate:
    """A model from its description, with its warnings kept but not issued."""
    return _kind_of(data, source)._made(data, Origin(source).saying(messages), folder)


def from_dict(description: Mapping[str, Any]) -> Beam | Frame | Plate:
    """Make a model from the keys of a model file.

    Args:
        description: The keys. Bare numbers are in SI, unless it has `units`.

    Returns:
        A `Beam`, `Frame` or `Plate`, as `kind` says.

    Example:
        >>> es.from_dict({**beam.to_dict(), "title": "Copy"}).title
        'Copy'
    """
    model = build(description, None, _HERE)
    warn(model._messages)
    return model


def from_content(content: bytes, name: str, folder: Path | None) -> Beam | Frame | Plate:
    """As `build`, from a file's bytes."""
    log = ReadLog()
    try:
        return build(formats.parse(content, name, log), name, folder, log.warnings)
    except ModelError as error:
        raise log.located(error, name) from None


def load(path: str | os.PathLike[str]) -> Beam | Frame | Plate:
    """Read a model from a file.

    Args:
        path: A .toml, .json, .yaml, .xlsx, .csv or Frame3DD .3dd file.

    Returns:
        A `Beam`, `Frame` or `Plate`, as the file's `kind` says.

    Example:
        >>> es.load("examples/footbridge.toml").kind
        'beam'
    """
    model = from_content(read_bytes(Path(path)), os.fspath(path), Path(path).parent)
    warn(model._messages)
    return model


def load_record(
    record: "str | os.PathLike[str] | ArrayLike",
    *,
    unit: str | None = None,
    step: float | str | None = None,
    damping_ratio: float | str = 0.05,
) -> "Record":
    """Read a ground record: PEER's AT2, ESM's ASC, or one or two columns of text or CSV.

    Args:
        record: Its file, or a list of accelerations.
        unit: If it names none, such as "g" or "cm/s2".
        step: If it has no times, in s.
        damping_ratio: Of the response spectrum that it prints and plots.

    Returns:
        The record, which `history` and `response_spectrum` take.

    Example:
        >>> es.load_record([0, 0.1, -0.1, 0], unit="g", step=0.02).time
        array([0.  , 0.02, 0.04, 0.06])
    """
    from eigenspan._analysis.time.record import Record, damping_share
    from eigenspan._api.arguments import record_keys
    from eigenspan._model.timing import implausible_peak

    messages, name = list[str](), Path(record).name if isinstance(record, str | os.PathLike) else ""
    keys = record_keys(record, unit, step, messages)
    if doubt := implausible_peak(max(map(abs, keys["accelerations"]))):
        messages.append(Message("The record ", doubt))
    warn(messages)
    return Record(name, keys, damping_share(damping_ratio), tuple(messages))


def from_pynite(
    model: object, *, gravity: float = 1.0, mass_combo: str | None = None, mass_direction: str = "Y"
) -> Frame:
    """Convert a Pynite model. Its `warnings` list whatever was not carried over.

    Args:
        model: A Pynite `FEModel3D`, in SI.
        gravity: What `rho` and loads are divided by to give mass, as in Pynite: 9.81 if they are
            weights, or 1 if they are masses.
        mass_combo: The load combination whose loads become masses. Members then have their own mass
            only through its self-weight loads. With none, they have their own mass alone.
        mass_direction: The axis, "X", "Y" or "Z", along which those loads act.

    Returns:
        The frame.

    Example:
        >>> from Pynite import FEModel3D
        >>> post = FEModel3D()
        >>> _ = post.add_material("steel", 210e9, 81e9, 0.3, 7850)
        >>> _ = post.add_section("tube", 2e-3, 4e-6, 4e-6, 8e-6)
        >>> _ = post.add_node("a", 0, 0, 0), post.add_node("b", 0, 3, 0)
        >>> _ = post.add_member("post", "a", "b", "steel", "tube")
        >>> post.def_support("a", *[True] * 6)
        >>> round(es.from_pynite(post).total_mass, 1)
        47.1
    """
    from eigenspan._io.programs.pynite import read_pynite

    warnings: list[str] = []
    weight = quantity("gravity", gravity, Quantity(RATIO))
    description = read_pynite(
        model,
        weight,
        mass_combo,
        choice("mass_direction", mass_direction, ("X", "Y", "Z")),
        warnings,
    )
    frame = Frame._made(description, Origin("The Pynite model", tuple(warnings)), None)
    warn(frame._messages)
    return frame
