"""What beams, frames and plates have in common."""

import copy
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NoReturn, Self, TypeAlias, cast, overload

from typing_extensions import TypeVar

from eigenspan._analysis import requests
from eigenspan._analysis.result import Result, warn
from eigenspan._api.arguments import PlaceLike, walking_keys, with_check, without_none
from eigenspan._errors import ModelError, Place, Problem, problems_of, shown
from eigenspan._io import formats
from eigenspan._model.kinds import AnyModel, read_model
from eigenspan._model.parameters import Parameter, changed_model, in_us_units
from eigenspan._model.reading.validation import FORMAT, Origin
from eigenspan._quantities import Display, Remark, remarks_among, warnings_among
from eigenspan._solver.factors.threads import chosen_blas_threads
from eigenspan._spelling import printable

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

    from eigenspan._analysis.comfort.assessment import Assessment
    from eigenspan._analysis.comfort.footfall import Footfall
    from eigenspan._analysis.design.screening import Screening
    from eigenspan._analysis.design.selection import Selection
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


_REQUESTS: dict[Place, str] = {("records",): "The record", ("trains",): "The train"}
_OWN_CHECKS_LEFT_OUT = Remark(
    "Only the band that was asked for is screened. With no band, the model's own checks and trains "
    "are run."
)


class Model(Generic[ModesT, BucklingT]):
    """What beams, frames and plates share. `kind` is "beam", "frame" or "plate".

    A model cannot be changed; make another instead.
    """

    __slots__ = ("_model",)
    _model: AnyModel
    kind: ClassVar[str]

    def __init__(self, **keys: object) -> None:
        """Make a model from the keys of a model file.

        Args:
            keys: As in the model format. Bare numbers are in SI, unless `units` is among them.

        Example:
            >>> es.Beam(segments=[{"length": "8 m", "section": "IPE 300"}]).length
            8.0
        """
        if keys.setdefault("kind", self.kind) != self.kind:
            raise ModelError(f"kind: {shown(keys['kind'])} is not {self.kind!r}. Use from_dict.")
        object.__setattr__(self, "_model", self._made(keys, Origin(), Path())._model)
        warn(self._messages)

    @classmethod
    def _made(cls, data: Mapping[str, Any], origin: Origin, folder: Path | None) -> Self:
        """`folder` holds any file that the description names. With None, it may name none."""
        model = read_model(cls.kind, data, origin)
        whole, messages = model.description, list[str]()
        if "file" in (spectrum := whole.get("response_spectrum", {})):
            from eigenspan._io.sheets.spectrum_table import with_file_read

            table = with_file_read(spectrum, folder, origin.source, messages)
            whole = {**whole, "response_spectrum": table}
        if any(
            "file" in keys for name in ("records", "timed_loads") for keys in whole.get(name, ())
        ):
            from eigenspan._io.records import with_tables_read

            whole = with_tables_read(whole, folder, origin.source, messages)
        if whole is not model.description:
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
        return printable(f"<{type(self).__name__}{title}, {self.total_mass:.6g} kg>")

    @property
    def title(self) -> str:
        """Empty if the model has none."""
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
        """Describe the model.

        Returns:
            A fresh copy of its keys, in SI, that `from_dict` accepts.

        Example:
            >>> beam.to_dict()["segments"][0]["axial_force"]
            -100000.0
        """
        return {"format": FORMAT, **copy.deepcopy(self._model.description)}

    def save(self, path: str | os.PathLike[str], *, units: str = "si") -> None:
        """Write the model, in a form that every later release opens.

        Args:
            path: A .toml, .json, .yaml, .xlsx or .csv file.
            units: "si" or "us".

        Example:
            >>> beam.save("beam.toml", units="us")
        """
        description = self.to_dict()
        formats.write(
            Path(path), in_us_units(description) if Display.named(units).is_us else description
        )

    def plot(self, *, units: str = "si") -> "Figure":
        """Draw the structure.

        Args:
            units: "si" or "us".

        Returns:
            A Plotly figure.

        Example:
            >>> figure = frame.plot()
        """
        from eigenspan._views.figures import plot_model

        return plot_model(self._model, units)

    def report(self, path: str | os.PathLike[str], n: int = 10, *, units: str = "si") -> None:
        """Write one self-contained HTML page with the model and its results.

        Args:
            path: The file to write. An old one is replaced only once the new one is whole.
            n: How many modes.
            units: "si" or "us".

        Example:
            >>> frame.report("portal.html", n=3)
        """
        from eigenspan._views.report import report_page
        from eigenspan._writing import write_atomically

        write_atomically(Path(path), report_page(self, n, units))

    def to_opensees(
        self, path: str | os.PathLike[str], *, elements: int = 8, modes: int = 10
    ) -> None:
        """Write an OpenSeesPy script of a beam or frame.

        Args:
            path: The file to write. An old one is replaced only once the new one is whole.
            elements: How many finite elements each member gets.
            modes: How many modes the script finds.

        Example:
            >>> frame.to_opensees("portal.py", elements=4)
        """
        from eigenspan._io.programs.opensees.export import opensees_script
        from eigenspan._writing import write_atomically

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
        """Find natural modes, with none missed. Give one of the three arguments, or none.

        Rigid-body modes and mechanisms come first, at exactly 0 Hz. A repeated root is repeated.

        Args:
            n: How many of the lowest; 10 by default.
            below: A frequency in Hz, for all the modes below it.
            between: Two frequencies in Hz, for all the modes in that band.

        Returns:
            The modes, in ascending order.

        Example:
            >>> beam.modes(3).frequency.round(2)
            array([ 8.44, 20.45, 63.61])
            >>> beam.modes(between=("600 rpm", "3000 rpm")).number
            array([2])
        """
        request = requests.mode_request(n, below, between)
        return self._run(lambda: self._find_modes(request))

    def count(self, below: Frequency) -> int:
        """Count modes without finding them.

        Args:
            below: A frequency in Hz.

        Returns:
            How many lie below the frequency.

        Example:
            >>> frame.count("40 Hz")
            2
        """
        return self._count(below)[0]

    def _count(self, below: Frequency) -> tuple[int, tuple[str, ...]]:
        from eigenspan._analysis.modes.finding import count_modes
        from eigenspan._analysis.preparation import within_reach

        limit = requests.omega_squared(requests.hertz("below", below))
        with within_reach(self._model), chosen_blas_threads():
            count, messages = count_modes(self._model, limit)
        warn([message for message in messages if message not in self._messages])
        return count, messages

    def buckling(self, n: int = 3) -> BucklingT:
        """Find the factors on the axial and membrane forces at which the model buckles.

        Args:
            n: How many factors.

        Returns:
            The lowest factors, with their shapes.

        Example:
            >>> beam.buckling(2).factors.round(2)
            array([ 27.07, 108.27])
        """
        from eigenspan._analysis.stability.buckling import buckling

        return cast(BucklingT, self._run(lambda: buckling(self._model, n)))

    def frequency_against_load(
        self, n: int = 3, *, factors: Sequence[float] | None = None
    ) -> "LoadCurve":
        """Follow the lowest frequencies as every axial and membrane force is scaled.

        Args:
            n: How many modes.
            factors: The load factors; by default, from zero to buckling.

        Returns:
            The frequencies in Hz, by factor and mode.

        Example:
            >>> beam.frequency_against_load(1, factors=[0, 10]).frequency.round(2).tolist()
            [[8.52], [7.46]]
        """
        from eigenspan._analysis.stability.load_curve import load_curve

        return self._run(lambda: load_curve(self._model, n, factors))

    def value(self, parameter: str) -> float:
        """Read one of the model's numbers.

        Args:
            parameter: A name such as "sections.girder.I" or "supports[2].x". Lists count from 1.

        Returns:
            Its value in SI.

        Example:
            >>> beam.value("masses[1].stiffness")
            1000000.0
        """
        return Parameter.named(self._model, parameter).value

    def with_values(self, values: Mapping[str, float | str]) -> Self:
        """Make the same model with some numbers changed.

        Args:
            values: New values by parameter, in SI or with units. Lists count from 1, and [*] is
                every item.

        Returns:
            The new model.

        Example:
            >>> beam.with_values({"masses[1].mass": "0.5 t"}).value("masses[1].mass")
            500.0
        """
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
        list_all: bool = False,
    ) -> "Screening":
        """Give the verdicts of all the model's `checks` and `trains`, or screen one band instead.

        Args:
            speed: A machine's running speed, in Hz.
            speed_to: The top of its range, in Hz, if the speed varies.
            margin: How far modes must keep from the speed, in percent.
            harmonics: How many multiples of the speed to screen.
            avoid: The two ends of a band that must be empty, in Hz.
            minimum: A frequency in Hz that no mode may lie below.
            direction: Count only modes that move this way, such as "vertical".
            list_all: Print and save every clash, however many there are.

        Returns:
            The `verdicts`, whether all `passed`, the `bands`, and any `assessments` of comfort.

        Example:
            >>> beam.check(speed="1480 rpm", margin=20).passed
            False
        """
        from eigenspan._analysis.design.checking import check_model, has_checks
        from eigenspan._analysis.preparation import prepare

        given = {"speed": speed, "speed_to": speed_to, "margin": margin, "harmonics": harmonics}
        given_too = {"avoid": avoid, "minimum": minimum, "direction": direction}
        keys = without_none(**{**given, **given_too})
        model = self._model
        if keys:
            remarks = [_OWN_CHECKS_LEFT_OUT] if has_checks(model.description) else []
            no_trains: dict[str, Any] = {"trains": []} if "trains" in model.description else {}
            model = self._given(remarks, checks=[keys], **no_trains)
        return self._run(lambda: check_model(prepare(model), type(self), list_all=list_all))

    def footfall(
        self,
        method: str | None = None,
        *,
        use: str | None = None,
        limit: float | str | None = None,
        at: PlaceLike | None = None,
        walker: PlaceLike | None = None,
        members: Sequence[str | int] | None = None,
        pace: Frequency | Sequence[Frequency] | None = None,
        weight: float | str | None = None,
        steps: int | None = None,
        path_length: float | str | None = None,
        construction: str | None = None,
        damping_ratio: float | str | None = None,
        constants: Mapping[str, Any] | None = None,
        points: int | None = None,
        name: str | None = None,
    ) -> "Footfall":
        """Assess a floor or a stair under one walker.

        Args:
            method: "ccip-016", "p354" or "dg11". With none, the model's own check of footfall is
                run, and the other arguments replace its keys.
            use: Sets the limit: "office", "home", "hospital", "ward", "mall", "workshop", "stair"
                or "light stair".
            limit: Your own: a response factor, or an acceleration with its unit, as "0.5 %g".
            at: The receiver: x in m on a beam, (x, y) on a plate, and a node or (member, x) in a
                frame. By default, the worst place.
            walker: A place too. By default it is `at`, or else the worst.
            members: In a frame, those that people walk on; by default, the level ones.
            pace: One, or the lowest and the highest, in Hz. By default, the method's range.
            weight: The walker's, in N.
            steps: How many cycles the resonance has to build up. By default it is full.
            path_length: In place of `steps`, how far the walker goes, in m.
            construction: Gives the damping, in place of the model's: such as "furnished floor".
            damping_ratio: The same, as a share of critical.
            constants: Replaces the method's, by name, in SI or with units.
            points: At least so many are in the map.
            name: Chooses among several checks in the model.

        Returns:
            The response factors, what governs them, and the verdict.

        Example:
            >>> walk = beam.footfall("p354", use="office", construction="furnished floor")
            >>> round(walk.response_factor), walk.mode, walk.verdict.outcome
            (157, 2, 'fails')
        """
        given = without_none(
            use=use, members=members, weight=weight, steps=steps, constants=constants
        )
        given |= without_none(
            path_length=path_length, construction=construction, damping_ratio=damping_ratio
        )
        given |= walking_keys(self._model, {"at": at, "walker": walker}, pace, limit)
        least = None if points is None else requests.whole_number("points", points, 200_000)
        return cast("Footfall", self._assess("footfall", method, name, given, least))

    def _assess(
        self,
        kind: str,
        method: str | None,
        name: str | None,
        given: dict[str, Any],
        points: int | None = None,
    ) -> "Assessment":
        from eigenspan._analysis.comfort.checks import assess
        from eigenspan._analysis.preparation import prepare

        checks, at = with_check(
            self._model.description.get("checks", ()), kind, method, name, given
        )
        model = self._given(checks=checks)
        keys = model.description["checks"][at]
        try:
            return self._run(lambda: assess(prepare(model), keys, type(self), points))
        except ModelError as error:
            raise type(error)(problems_of(error), model.notes.source) from None

    def sensitivities(self, n: int = 3, parameters: Sequence[str] | None = None) -> "Sensitivities":
        """Find how each frequency changes with each parameter.

        Args:
            n: How many modes.
            parameters: Their names; by default, every number in the model.

        Returns:
            dω/dp in rad/s for each SI unit of p, relative rates, and shares of energy.

        Example:
            >>> beam.sensitivities(1, ["masses[1].mass"]).relative["masses[1].mass"].round(3)
            array([-0.424])
        """
        from eigenspan._analysis.design.sensitivity import sensitivities

        return self._run(lambda: sensitivities(self._model, n, parameters))

    @overload
    def tune(
        self,
        parameter: str,
        target: Frequency | None = None,
        *,
        mode: int = 1,
        within: Sequence[float | str] | None = None,
    ) -> "Tuning": ...

    @overload
    def tune(
        self, parameter: str, target: Frequency | None = None, *, mode: int = 1, family: str
    ) -> "Selection": ...

    def tune(
        self,
        parameter: str,
        target: Frequency | None = None,
        *,
        mode: int = 1,
        within: Sequence[float | str] | None = None,
        family: str | None = None,
    ) -> "Tuning | Selection":
        """Find the value of a parameter, nearest its present one, that puts a mode at a frequency.

        With no target, find the nearest value that passes the model's `checks`; with a `family`,
        its lightest section that does.

        Args:
            parameter: A name such as "sections.girder.I" or "supports[2].x". Lists count from 1.
            target: The frequency, in Hz. With a family it is optional, and the lowest allowed.
            mode: The mode's number, from 1.
            within: The least and greatest value to try, in SI or with units.
            family: A series of the catalogue, such as "IPE" or "W", or one size such as "W14".

        Returns:
            The value in SI or the section, and the model that has it.

        Example:
            >>> round(beam.tune("masses[1].mass", "7 Hz").values["masses[1].mass"])
            306
            >>> beam.tune("segments[1].section", "10 Hz", family="IPE").section
            'IPE400'
        """
        from eigenspan._analysis.design.passing import tune_to_pass
        from eigenspan._analysis.design.selection import lightest_section
        from eigenspan._analysis.design.tuning import tune

        if family is not None and within is None:
            return self._run(lambda: lightest_section(self, parameter, family, target, mode))
        if family is not None:
            raise ModelError("Give a target, perhaps with within; or else a family of sections.")
        if target is None and mode != 1:
            raise ModelError(f"mode: {shown(mode)} does nothing without a target. Give one.")
        if target is None:
            return self._run(lambda: tune_to_pass(self, parameter, within))
        return self._run(lambda: tune(self, parameter, target, mode, within))

    def fit(
        self, parameters: Sequence[str], measured: Sequence[Frequency] | Mapping[int, Frequency]
    ) -> "Tuning":
        """Fit parameters to measured frequencies, by least squares.

        Args:
            parameters: Their names.
            measured: Frequencies in Hz: of modes 1, 2, ..., or by mode number.

        Returns:
            The values in SI, the model that has them, and the residuals.

        Example:
            >>> round(beam.fit(["masses[1].mass"], {1: "7 Hz"}).values["masses[1].mass"])
            306
        """
        from eigenspan._analysis.design.tuning import fit

        return self._run(lambda: fit(self, parameters, measured))

    def sweep(
        self,
        grid: Mapping[str, Iterable[object]] | None = None,
        *,
        cases: Mapping[str, Iterable[object]]
        | Iterable[Mapping[str, object]]
        | str
        | os.PathLike[str]
        | None = None,
        random: Mapping[str, object] | None = None,
        samples: int | None = None,
        seed: int | None = None,
        n: int = 3,
        path: str | os.PathLike[str] | None = None,
        workers: int | None = None,
        client: object = None,
    ) -> "Sweep":
        """Solve many variants, with their verdicts. Give `grid`, `cases` or `random`.

        Args:
            grid: Values by parameter, in SI or with units. Every combination is a case.
            cases: A table of cases: columns by parameter, rows, or a file's name.
            random: Distributions by parameter, such as "normal(210 GPa, 3 %)".
            samples: How many random cases.
            seed: Makes the random cases repeatable.
            n: How many modes in each case.
            path: Where to save the result. Rows are kept as they finish, and the same call resumes
                a stopped sweep.
            workers: How many processes; by default, one for each core if the sweep is long.
                `EIGENSPAN_THREADS` sets how many cores there are to use.
            client: A Dask client to run on instead.

        Returns:
            A row for each case.

        Example:
            >>> beam.sweep({"masses[1].mass": [100, 300]}, n=1).frequency.round(2).tolist()
            [[11.01], [7.06]]
        """
        from eigenspan._sweeps.plan import plan_cases
        from eigenspan._sweeps.running import run_sweep

        planned = plan_cases(self._model, grid, cases, random, samples, seed)
        target = None if path is None else Path(path)
        return self._run(lambda: run_sweep(self._model, planned, n, target, workers, client))

    def _given(self, messages: Sequence[str] = (), **keys: object) -> AnyModel:
        """The model with some keys made from arguments, whose faults are not its file's."""
        description = {**self._model.description, **keys}

        def is_listed(place: Place) -> bool:
            return bool(place) and isinstance(keys.get(str(place[0])), list)

        origin = self._model.notes.origin._replace(is_converted=True)
        try:
            return self._made(description, origin.saying(messages), None)._model
        except ModelError as error:
            problems = [
                Problem(
                    place[1 + is_listed(place) :] or (_REQUESTS.get(place[:1], "The request"),),
                    message,
                )
                for place, message in problems_of(error)
            ]
            raise ModelError(problems) from None

    def _find_modes(self, request: requests.Request) -> ModesT:
        from eigenspan._analysis.modes.finding import find_modes

        return cast(ModesT, find_modes(self._model, request))

    def _run(self, analysis: Callable[[], _R]) -> _R:
        from eigenspan._analysis.preparation import within_reach

        with within_reach(self._model), chosen_blas_threads():
            result = analysis()
        warn(tuple(message for message in result._messages if message not in self._messages))
        return result
