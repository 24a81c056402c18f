"""Models from descriptions and files."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from eigenspan._analysis.requests import choice, quantity
from eigenspan._analysis.result import warn
from eigenspan._api.kinds import Beam, Frame, Plate
from eigenspan._api.model import Model
from eigenspan._errors import ModelError, Problem, shown
from eigenspan._files.disk import ReadLog, read_bytes
from eigenspan._io import formats
from eigenspan._model.reading.fields import Quantity, folded
from eigenspan._model.reading.units import RATIO
from eigenspan._model.reading.validation import Origin
from eigenspan._model.schema import KIND

_HERE = Path()
_KINDS: dict[str, type[Model]] = {"beam": Beam, "frame": Frame, "plate": Plate}


def _kind_of(data: Any, source: str | None) -> type[Model]:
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


def build(data: Any, source: str | None, folder: Path | None, messages: Sequence[str] = ()) -> Any:
    """A model from its description, with its warnings kept but not issued."""
    return _kind_of(data, source)._made(data, Origin(source).saying(messages), folder)


def from_dict(description: Mapping[str, Any]) -> Any:
    """A Beam, Frame or Plate, from the keys of a model file."""
    model = build(description, None, _HERE)
    warn(model._messages)
    return model


def from_content(content: bytes, name: str, folder: Path | None) -> Any:
    """As `build`, from a file's bytes."""
    log = ReadLog()
    try:
        return build(formats.parse(content, name, log), name, folder, log.warnings)
    except ModelError as error:
        raise log.located(error, name) from None


def load(path: str | os.PathLike[str]) -> Any:
    """A Beam, Frame or Plate, from a file in the format that its ending names."""
    model = from_content(read_bytes(Path(path)), os.fspath(path), Path(path).parent)
    warn(model._messages)
    return model


def from_pynite(
    model: Any, *, gravity: float = 1.0, mass_combo: str | None = None, mass_direction: str = "Y"
) -> Frame:
    """A Frame from a Pynite `FEModel3D`. Its `warnings` list whatever was not carried over.

    As in Pynite, `rho` and loads are weights, and `gravity` turns them into mass. The loads of
    `mass_combo` that act in `mass_direction` become masses, and members have their own only
    through its self-weight loads. With no `mass_combo`, they have their own mass alone.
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
