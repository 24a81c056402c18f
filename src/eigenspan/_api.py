"""The models that users hold: thin fronts that import each analysis when it is first asked for."""

import copy
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn, Self, TypeAlias

from eigenspan._analysis import requests
from eigenspan._analysis.result import warn
from eigenspan._errors import ModelError, Problem, shown
from eigenspan._io import formats
from eigenspan._model.beam import read_beam
from eigenspan._model.fields import Quantity, folded
from eigenspan._model.frame import read_frame
from eigenspan._model.regular import regular_frame
from eigenspan._model.schema import KIND
from eigenspan._model.units import LENGTH
from eigenspan._model.validation import FORMAT

if TYPE_CHECKING:
    from eigenspan._analysis.bands import Bands
    from eigenspan._analysis.beam_modes import BeamModes
    from eigenspan._analysis.frame_modes import FrameModes
    from eigenspan._analysis.modes import Modes
    from eigenspan._analysis.spectrum import Roots

Frequency: TypeAlias = float | str  # Hz, or text with a unit


class Model:
    """What beams, frames and plates share. A model cannot be changed; make another instead."""

    __slots__ = ("_model",)
    _model: Any
    kind: ClassVar[str]
    _read: ClassVar[Callable[[Mapping[str, Any], str | None], Any]]

    def __init__(self, **keys: Any) -> None:
        """Takes the keys of a model file."""
        if keys.setdefault("kind", self.kind) != self.kind:
            raise ModelError(f"kind: {shown(keys['kind'])} is not {self.kind!r}. Use from_dict.")
        object.__setattr__(self, "_model", type(self)._read(keys, None))
        warn(self.warnings)

    @classmethod
    def _holding(cls, model: Any) -> Self:
        made = object.__new__(cls)
        object.__setattr__(made, "_model", model)
        return made

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("A model cannot be changed. Edit to_dict(), and call from_dict on it.")

    def __delattr__(self, name: str) -> NoReturn:
        self.__setattr__(name, None)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._holding, (self._model,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._model.description == other._model.description

    def __hash__(self) -> int:
        return hash((self.kind, self.title, frozenset(self._model.description)))

    def __repr__(self) -> str:
        title = f" {self.title!r}" if self.title else ""
        return f"<{type(self).__name__}{title}, {self.total_mass:.6g} kg>"

    @property
    def title(self) -> str:
        return str(self._model.description.get("title", ""))

    @property
    def total_mass(self) -> float:
        """In kg, including any that sits on supports."""
        return float(self._model.total_mass)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was noticed while the model was read."""
        return tuple(self._model.notes.warnings)

    def to_dict(self) -> dict[str, Any]:
        """A fresh copy of the model's description, in SI, that `from_dict` accepts."""
        return {"format": FORMAT, **copy.deepcopy(self._model.description)}

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model in SI, in the format that the file's ending names."""
        formats.write(Path(path), self.to_dict())

    def modes(
        self,
        n: int | None = None,
        *,
        below: Frequency | None = None,
        between: Sequence[Frequency] | None = None,
    ) -> "Modes":
        """The first `n` modes (10 by default), all below a frequency, or all in a band, in Hz."""
        from eigenspan._analysis.spectrum import within_reach

        request = requests.mode_request(n, below, between)
        with within_reach(self._model.notes):
            modes = self._find_modes(request)
        warn(modes.warnings[len(self.warnings) :])
        return modes

    def count(self, below: Frequency) -> int:
        """How many modes lie below a frequency in Hz, without finding them."""
        from eigenspan._analysis.spectrum import count_below, within_reach

        limit = requests.omega_squared(requests.hertz("below", below))
        with within_reach(self._model.notes):
            return count_below(self._problem(), limit, self._model.notes)

    def _problem(self) -> "Roots":
        raise NotImplementedError

    def _find_modes(self, request: requests.Request) -> "Modes":
        raise NotImplementedError


class Beam(Model):
    """Segments in a line that bend in one plane, with supports, masses and hinges."""

    __slots__ = ()
    kind = "beam"
    _read = read_beam

    if TYPE_CHECKING:

        def modes(
            self,
            n: int | None = None,
            *,
            below: Frequency | None = None,
            between: Sequence[Frequency] | None = None,
        ) -> "BeamModes": ...

    @property
    def length(self) -> float:
        """In m."""
        return float(self._model.line.length)

    def _problem(self) -> "Roots":
        from eigenspan._analysis.beam_modes import beam_problem

        return beam_problem(self._model)

    def _find_modes(self, request: requests.Request) -> "Modes":
        from eigenspan._analysis.beam_modes import beam_modes

        return beam_modes(self._model, request)


class Frame(Model):
    """Members between named nodes, in a plane or in space."""

    __slots__ = ()
    kind = "frame"
    _read = read_frame

    if TYPE_CHECKING:

        def modes(
            self,
            n: int | None = None,
            *,
            below: Frequency | None = None,
            between: Sequence[Frequency] | None = None,
        ) -> "FrameModes": ...

    @classmethod
    def regular(
        cls,
        bays: Sequence[float | str],
        storeys: Sequence[float | str],
        *,
        column: Mapping[str, Any],
        girder: Mapping[str, Any],
        bays_y: Sequence[float | str] | None = None,
        base: str = "fixed",
        **keys: Any,
    ) -> Self:
        """A frame on a grid of bay widths and storey heights; with `bays_y`, in space.

        `column` and `girder` are section keys. Nodes are named by their grid lines from zero,
        "i-level" or "i-j-level". Other keys are added to the model.
        """
        lists = {"bays": bays, **({} if bays_y is None else {"bays_y": bays_y}), "storeys": storeys}
        spacings = [
            requests.quantities(name, v, Quantity(LENGTH)).ravel().tolist()
            for name, v in lists.items()
        ]
        made = regular_frame(spacings, column, girder, base)
        if "units" in keys:
            raise ModelError('units: cannot be used here. Give each value its unit, such as "6 m".')
        for key, part in made.items():
            more = keys.get(key, type(part)())
            keys[key] = [*part, *more] if isinstance(part, list) else {**part, **more}
        return cls(**keys)

    def bands(self, n: int = 6, *, phases: Sequence[float | str] | None = None) -> "Bands":
        """An endless frame's lowest `n` branches and pass bands. Phases are in radians."""
        from eigenspan._analysis.bands import frame_bands
        from eigenspan._analysis.spectrum import within_reach

        with within_reach(self._model.notes):
            return frame_bands(self._model, n, phases)

    def _problem(self) -> "Roots":
        from eigenspan._analysis.frame_modes import frame_count_problem

        return frame_count_problem(self._model)

    def _find_modes(self, request: requests.Request) -> "Modes":
        from eigenspan._analysis.frame_modes import frame_modes

        return frame_modes(self._model, request)


_KINDS: dict[str, type[Model]] = {"beam": Beam, "frame": Frame}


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


def build(data: Any, source: str | None = None, warnings: Sequence[str] = ()) -> Any:
    """A model from its description, with its warnings kept but not issued."""
    kind = _kind_of(data, source)
    model = kind._read(data, source)
    if warnings:
        notes = model.notes._replace(warnings=(*warnings, *model.notes.warnings))
        model = model._replace(notes=notes)
    return kind._holding(model)


def from_dict(description: Mapping[str, Any]) -> Any:
    """A Beam, Frame or Plate, from the keys of a model file."""
    model = build(description)
    warn(model.warnings)
    return model


def load(path: str | os.PathLike[str]) -> Any:
    """A Beam, Frame or Plate, from a file in the format that its ending names."""
    data, warnings = formats.read(Path(path))
    model = build(data, os.fspath(path), warnings)
    warn(model.warnings)
    return model
