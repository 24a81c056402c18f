"""What beams, frames and plates have in common."""

import copy
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NoReturn, Self, TypeAlias, cast

from typing_extensions import TypeVar

from eigenspan._analysis import requests
from eigenspan._analysis.result import Result, warn
from eigenspan._errors import ModelError, shown
from eigenspan._io import formats
from eigenspan._model.validation import FORMAT

if TYPE_CHECKING:
    from eigenspan._analysis.buckling import Buckling
    from eigenspan._analysis.load_curve import LoadCurve
    from eigenspan._analysis.modes import Modes

ModesT = TypeVar("ModesT", bound="Modes", default="Modes", covariant=True)
BucklingT = TypeVar("BucklingT", bound="Buckling", default="Buckling", covariant=True)
_R = TypeVar("_R", bound=Result)

Frequency: TypeAlias = float | str  # Hz, or text with a unit


def _pruned(value: Any) -> Any:
    """Without empty lists, tables and text, which say the same as leaving their keys out."""
    if isinstance(value, dict):
        return {key: _pruned(item) for key, item in value.items() if item not in ("", [], {})}
    return [_pruned(item) for item in value] if isinstance(value, list) else value


class Model(Generic[ModesT, BucklingT]):
    """What beams, frames and plates share. A model cannot be changed; make another instead."""

    __slots__ = ("_model",)
    _model: Any
    kind: ClassVar[str]
    _read: ClassVar[Callable[[Mapping[str, Any], str | None], Any]]

    def __init__(self, **keys: Any) -> None:
        """Takes the keys of a model file."""
        if keys.setdefault("kind", self.kind) != self.kind:
            raise ModelError(f"kind: {shown(keys['kind'])} is not {self.kind!r}. Use from_dict.")
        object.__setattr__(self, "_model", self._made(keys, None, Path(), [])._model)
        warn(self.warnings)

    @classmethod
    def _made(
        cls, data: Mapping[str, Any], source: str | None, folder: Path | None, warnings: list[str]
    ) -> Self:
        """`folder` holds any file that the description names. With None, it may name none."""
        model = cls._read(data, source)
        if "file" in (spectrum := model.description.get("response_spectrum", {})):
            from eigenspan._io.spectrum_table import with_file_read

            whole = {
                **model.description,
                "response_spectrum": with_file_read(spectrum, folder, source, warnings),
            }
            warnings += model.notes.warnings
            model = cls._read(whole, source)
        if warnings:
            all_warnings = tuple(dict.fromkeys((*warnings, *model.notes.warnings)))
            model = model._replace(notes=model.notes._replace(warnings=all_warnings))
        return cls._holding(model)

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
        return isinstance(other, Model) and _pruned(self._model.description) == _pruned(
            other._model.description
        )

    def __hash__(self) -> int:
        return hash((self.kind, self.title))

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

    def to_opensees(
        self, path: str | os.PathLike[str], *, elements: int = 8, modes: int = 10
    ) -> None:
        """Write an OpenSeesPy script of a beam or frame, with `elements` to each member."""
        from eigenspan._io.files import write_atomically
        from eigenspan._io.opensees import opensees_script

        sizes = (
            requests.whole_number("elements", elements, 10_000),
            requests.whole_number("modes", modes),
        )
        write_atomically(Path(path), opensees_script(self._model, *sizes))

    def modes(
        self,
        n: int | None = None,
        *,
        below: Frequency | None = None,
        between: Sequence[Frequency] | None = None,
    ) -> ModesT:
        """The first `n` modes (10 by default), all below a frequency, or all in a band, in Hz."""
        request = requests.mode_request(n, below, between)
        return self._run(lambda: self._find_modes(request))

    def count(self, below: Frequency) -> int:
        """How many modes lie below a frequency in Hz, without finding them."""
        from eigenspan._analysis.problems import assemble, vibration_problem, within_reach
        from eigenspan._analysis.spectrum import count_below

        model, limit = self._model, requests.omega_squared(requests.hertz("below", below))
        with within_reach(model):
            return count_below(
                vibration_problem(model, assemble(model).structure), limit, model.notes
            )

    def buckling(self, n: int = 3) -> BucklingT:
        """The `n` lowest factors on the axial and membrane forces at which the model buckles."""
        from eigenspan._analysis.buckling import buckling

        return cast(BucklingT, self._run(lambda: buckling(self._model, n)))

    def frequency_against_load(
        self, n: int = 3, *, factors: Sequence[float] | None = None
    ) -> "LoadCurve":
        """The first `n` frequencies at these load factors, by default from zero to buckling."""
        from eigenspan._analysis.load_curve import load_curve

        return self._run(lambda: load_curve(self._model, n, factors))

    def _find_modes(self, request: requests.Request) -> ModesT:
        raise NotImplementedError

    def _run(self, analysis: Callable[[], _R]) -> _R:
        from eigenspan._analysis.problems import within_reach

        with within_reach(self._model):
            result = analysis()
        warn(tuple(message for message in result.warnings if message not in self.warnings))
        return result
