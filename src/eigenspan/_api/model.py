"""What beams, frames and plates have in common."""

import copy
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NoReturn, Self, TypeAlias, cast

from typing_extensions import TypeVar

from eigenspan._analysis import requests
from eigenspan._analysis.result import Result, warn
from eigenspan._errors import ModelError, Problem, problems_of, shown
from eigenspan._io import formats
from eigenspan._model.kinds import AnyModel, read_model
from eigenspan._model.parameters import Parameter, changed_model, in_us_units
from eigenspan._model.reading.validation import FORMAT, Origin
from eigenspan._quantities import Display, remarks_among, warnings_among

if TYPE_CHECKING:
    from eigenspan._analysis.design.screening import Screening
    from eigenspan._analysis.design.sensitivity import Sensitivities
    from eigenspan._analysis.design.tuning import Tuning
    from eigenspan._analysis.modes.result import Modes
    from eigenspan._analysis.stability.buckling import Buckling
    from eigenspan._analysis.stability.load_curve import LoadCurve
    from eigenspan._sweeps.result import Sweep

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
    _model: AnyModel
    kind: ClassVar[str]

    def __init__(self, **keys: Any) -> None:
        """Takes the keys of a model file."""
        if keys.setdefault("kind", self.kind) != self.kind:
            raise ModelError(f"kind: {shown(keys['kind'])} is not {self.kind!r}. Use from_dict.")
        object.__setattr__(self, "_model", self._made(keys, Origin(), Path())._model)
        warn(self._messages)

    @classmethod
    def _made(cls, data: Mapping[str, Any], origin: Origin, folder: Path | None) -> Self:
        """`folder` holds any file that the description names. With None, it may name none."""
        model = read_model(cls.kind, data, origin)
        if "file" in (spectrum := model.description.get("response_spectrum", {})):
            from eigenspan._io.sheets.spectrum_table import with_file_read

            messages: list[str] = []
            table = with_file_read(spectrum, folder, origin.source, messages)
            whole = {**model.description, "response_spectrum": table}
            model = read_model(cls.kind, whole, model.notes.origin.saying(messages))
        return cls._holding(model)

    @classmethod
    def _holding(cls, model: AnyModel) -> Self:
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
        return str(self._model.title)

    @property
    def total_mass(self) -> float:
        """In kg, including any that sits on supports."""
        return float(self._model.total_mass)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Doubts that arose while the model was read. A sound model has none."""
        return warnings_among(self._messages)

    @property
    def remarks(self) -> tuple[str, ...]:
        """How the model was read, such as a weight taken as a mass. They are no doubts."""
        return remarks_among(self._messages)

    @property
    def _messages(self) -> tuple[str, ...]:
        return tuple(self._model.notes.messages)

    def to_dict(self) -> dict[str, Any]:
        """A fresh copy of the model's description, in SI, that `from_dict` accepts."""
        return {"format": FORMAT, **copy.deepcopy(self._model.description)}

    def save(self, path: str | os.PathLike[str], *, units: str = "si") -> None:
        """Write the model in "si" or "us" `units`, in the format that the file's ending names."""
        description = self.to_dict()
        formats.write(
            Path(path), in_us_units(description) if Display.named(units).is_us else description
        )

    def plot(self, *, units: str = "si") -> Any:
        """A Plotly drawing of the structure."""
        from eigenspan._views.figures import plot_model

        return plot_model(self._model, units)

    def report(self, path: str | os.PathLike[str], n: int = 10, *, units: str = "si") -> None:
        """Write one self-contained HTML page with the model and its results."""
        from eigenspan._files.disk import write_atomically
        from eigenspan._views.report import report_page

        write_atomically(Path(path), report_page(self, n, units))

    def to_opensees(
        self, path: str | os.PathLike[str], *, elements: int = 8, modes: int = 10
    ) -> None:
        """Write an OpenSeesPy script of a beam or frame, with `elements` to each member."""
        from eigenspan._files.disk import write_atomically
        from eigenspan._io.programs.opensees import opensees_script

        sizes = (
            requests.whole_number("elements", elements, 10_000),
            requests.whole_number("modes", modes),
        )
        script, messages = opensees_script(self._model, *sizes)
        write_atomically(Path(path), script)
        warn(messages)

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
        return self._count(below)[0]

    def _count(self, below: Frequency) -> tuple[int, tuple[str, ...]]:
        from eigenspan._analysis.modes.finding import count_modes
        from eigenspan._analysis.preparation import within_reach

        limit = requests.omega_squared(requests.hertz("below", below))
        with within_reach(self._model):
            count, messages = count_modes(self._model, limit)
        warn([message for message in messages if message not in self._messages])
        return count, messages

    def buckling(self, n: int = 3) -> BucklingT:
        """The `n` lowest factors on the axial and membrane forces at which the model buckles."""
        from eigenspan._analysis.stability.buckling import buckling

        return cast(BucklingT, self._run(lambda: buckling(self._model, n)))

    def frequency_against_load(
        self, n: int = 3, *, factors: Sequence[float] | None = None
    ) -> "LoadCurve":
        """The first `n` frequencies at these load factors, by default from zero to buckling."""
        from eigenspan._analysis.stability.load_curve import load_curve

        return self._run(lambda: load_curve(self._model, n, factors))

    def value(self, parameter: str) -> float:
        """One of the model's numbers in SI, named like "sections.girder.I" or "supports[2].x"."""
        return Parameter.named(self._model, parameter).value

    def with_values(self, values: Mapping[str, float | str]) -> Self:
        """The same model with some numbers changed. Lists count from 1, and [*] is every item."""
        parameters = [Parameter.named(self._model, name) for name in values]
        given = [one.in_si(value) for one, value in zip(parameters, values.values(), strict=True)]
        changed = self._holding(changed_model(self._model, parameters, given))
        warn(tuple(message for message in changed._messages if message not in self._messages))
        return changed

    def check(
        self,
        *,
        speed: Frequency | None = None,
        speed_to: Frequency | None = None,
        margin: float | str | None = None,
        harmonics: int | None = None,
        avoid: Sequence[Frequency] | None = None,
        minimum: Frequency | None = None,
        direction: str | None = None,
    ) -> "Screening":
        """Screen for resonance: with a speed ± `margin` percent, a band to avoid, or a minimum.

        With no argument, run the model's own `checks`.
        """
        from eigenspan._analysis.design.screening import screen

        given = {"speed": speed, "speed_to": speed_to, "margin": margin, "harmonics": harmonics}
        given_too = {"avoid": avoid, "minimum": minimum, "direction": direction}
        keys = {key: value for key, value in {**given, **given_too}.items() if value is not None}
        model = self._given("checks", [keys]) if keys else self._model
        return self._run(lambda: screen(model))

    def sensitivities(self, n: int = 3, parameters: Sequence[str] | None = None) -> "Sensitivities":
        """dω/dp for the first `n` modes, by default for every number in the model."""
        from eigenspan._analysis.design.sensitivity import sensitivities

        return self._run(lambda: sensitivities(self._model, n, parameters))

    def tune(
        self,
        parameter: str,
        target: Frequency,
        *,
        mode: int = 1,
        within: Sequence[float | str] | None = None,
    ) -> "Tuning":
        """The value of a parameter, nearest its present one, that puts a mode at `target` Hz."""
        from eigenspan._analysis.design.tuning import tune

        return self._run(lambda: tune(self, parameter, target, mode, within))

    def fit(
        self, parameters: Sequence[str], measured: Sequence[Frequency] | Mapping[int, Frequency]
    ) -> "Tuning":
        """Fit parameters to measured frequencies: of modes 1, 2, ..., or by mode number."""
        from eigenspan._analysis.design.tuning import fit

        return self._run(lambda: fit(self, parameters, measured))

    def sweep(
        self,
        grid: Mapping[str, Iterable[Any]] | None = None,
        *,
        cases: Any = None,
        random: Mapping[str, Any] | None = None,
        samples: int | None = None,
        seed: int | None = None,
        n: int = 3,
        path: str | os.PathLike[str] | None = None,
        workers: int | None = None,
        client: Any = None,
    ) -> "Sweep":
        """The first `n` frequencies over a grid, a table of `cases`, or `random` samples.

        With a `path`, rows are saved as they finish, and the same call resumes a stopped sweep.
        It uses all cores unless given `workers`, or a Dask `client`.
        """
        from eigenspan._sweeps.plan import plan_cases
        from eigenspan._sweeps.running import run_sweep

        planned = plan_cases(self._model, grid, cases, random, samples, seed)
        target = None if path is None else Path(path)
        return self._run(lambda: run_sweep(self._model, planned, n, target, workers, client))

    def _given(self, key: str, value: Any, messages: Sequence[str] = ()) -> AnyModel:
        """The model with one key made from arguments, whose faults are not its file's."""
        description = {**self._model.description, key: value}
        try:
            return self._made(description, self._model.notes.origin.saying(messages), None)._model
        except ModelError as error:
            skipped = 1 + isinstance(value, list)
            problems = [
                Problem(place[skipped:] or ("The request",), message)
                for place, message in problems_of(error)
            ]
            raise ModelError(problems) from None

    def _find_modes(self, request: requests.Request) -> ModesT:
        from eigenspan._analysis.modes.finding import find_modes

        return cast(ModesT, find_modes(self._model, request))

    def _run(self, analysis: Callable[[], _R]) -> _R:
        from eigenspan._analysis.preparation import within_reach

        with within_reach(self._model):
            result = analysis()
        warn(tuple(message for message in result._messages if message not in self._messages))
        return result
