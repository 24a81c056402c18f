"""Models from descriptions and files."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from eigenspan._analysis.result import warn
from eigenspan._api.kinds import Beam, Frame, Plate
from eigenspan._api.model import Model
from eigenspan._errors import ModelError, Problem, shown
from eigenspan._io import formats
from eigenspan._model.fields import folded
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


def build(data: Any, source: str | None, folder: Path | None, warnings: Sequence[str] = ()) -> Any:
    """A model from its description, with its warnings kept but not issued."""
    return _kind_of(data, source)._made(data, source, folder, list(warnings))


def from_dict(description: Mapping[str, Any]) -> Any:
    """A Beam, Frame or Plate, from the keys of a model file."""
    model = build(description, None, _HERE)
    warn(model.warnings)
    return model


def load(path: str | os.PathLike[str]) -> Any:
    """A Beam, Frame or Plate, from a file in the format that its ending names."""
    data, warnings = formats.read(Path(path))
    model = build(data, os.fspath(path), Path(path).parent, warnings)
    warn(model.warnings)
    return model
