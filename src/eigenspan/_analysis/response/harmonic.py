"""Steady harmonic response: what is the same for every kind of model."""

import dataclasses
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from eigenspan._analysis.assembled.base import Assembled
from eigenspan._analysis.preparation import Prepared, prepare
from eigenspan._analysis.requests import (
    choice,
    mode_request,
    omega_squared,
    quantities,
    whole_number,
)
from eigenspan._analysis.response import probes
from eigenspan._analysis.response.forcing import (
    MOST_SWEPT_MODES,
    sweep_frequencies,
    with_dashpots_locked,
)
from eigenspan._analysis.response.peaks import Peaks, find_peaks
from eigenspan._analysis.result import Result
from eigenspan._analysis.values.accessors import Moving
from eigenspan._analysis.values.gauge import MOTIONS, Gauge
from eigenspan._arrays import Complexes, Floats, read_only
from eigenspan._errors import ModelError
from eigenspan._model.damping import has_modal_damping
from eigenspan._model.dynamics import turned
from eigenspan._model.kinds import AnyModel
from eigenspan._model.reading import units
from eigenspan._model.reading.fields import Quantity
from eigenspan._solver.roots.problem import Eigenproblem
from eigenspan._tables import Column, Table

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


MOST_FREQUENCIES = 1_000_000


class Settings(NamedTuple):
    top: float  # the highest ω² that will be solved
    modes: int | None
    tolerance: float


@dataclass(frozen=True, repr=False, eq=False)
class Response(Result, Moving[Complexes]):
    """Complex amplitudes U of the motion Re(U exp(iωt)), in SI, with a row for each frequency."""

    _model: AnyModel
    _frequency: Floats
    _settings: Settings
    _messages: tuple[str, ...]

    def __len__(self) -> int:
        return len(self._frequency)

    @property
    def frequency(self) -> Floats:
        """In Hz."""
        return read_only(self._frequency)

    @property
    def omega(self) -> Floats:
        """In rad/s."""
        return read_only(2.0 * math.pi * self._frequency)

    def peaks(self, quantity: str, *where: object, **options: object) -> Peaks:
        """Find the peaks of one quantity within these frequencies, each refined to its top.

        Args:
            quantity: The name of a method, such as "acceleration".
            where: That method's arguments.
            options: Its keyword arguments.

        Returns:
            Their `frequency` in Hz, and `amplitude` in the quantity's unit. An undamped resonance
            has an infinite one.

        Example:
            >>> beam.harmonic(between=(1, 12)).peaks("acceleration", 4.0).frequency.round(2)
            array([8.44])
        """
        choice("quantity", quantity, self._quantities)

        return self._peaks_of(lambda response: getattr(response, quantity)(*where, **options))

    def _peaks_of(self, value: Callable[["Response"], Complexes]) -> Peaks:
        def curve(frequency: Floats) -> Complexes:
            values = value(self._at(frequency))
            if values.ndim != 1:
                raise ModelError("Peaks are found at one point at a time. Give a single position.")
            return np.asarray(values)

        return find_peaks(np.unique(self._frequency), curve, self._undamped)

    def plot(
        self,
        *places: str | float,
        quantity: str = "displacement",
        relative: bool = False,
        units: str = "si",
    ) -> "Figure":
        """Draw amplitude and phase against frequency.

        Args:
            places: As `eigenspan response --at` takes them; by default, where the loads act.
            quantity: Such as "displacement", "acceleration" or "moment".
            relative: Leave out the ground's own motion.
            units: "si" or "us".

        Returns:
            A Plotly figure.

        Example:
            >>> figure = beam.harmonic(between=(1, 20)).plot(4.0, quantity="acceleration")
        """
        return super().plot(*places, quantity=quantity, relative=relative, units=units)

    def to_dict(self) -> dict[str, Any]:
        return probes.response_data(self, self._tables())

    def _tables(self, *, complete: bool = False) -> dict[str, Table]:
        return probes.response_tables(self, probes.probes_at(self), swept=False)

    # What each kind of model supplies.

    _quantities: ClassVar[tuple[str, ...]] = MOTIONS

    def _solve(self) -> None:
        raise NotImplementedError

    # Shared internals.

    @cached_property
    def _shared(self) -> dict[str, Any]:
        """Set-up that holds for any frequencies up to the top."""
        return {}

    def _at(self, frequency: Floats) -> Self:
        if np.array_equal(frequency, self._frequency):
            return self
        other = dataclasses.replace(self, _frequency=frequency)
        other.__dict__["_shared"] = self._shared
        return other

    @property
    def _prepared(self) -> Prepared:
        if "prepared" not in self._shared:
            self._shared["prepared"] = prepare(self._model)
        prepared: Prepared = self._shared["prepared"]
        return prepared

    @property
    def _assembled(self) -> Assembled[AnyModel]:
        return self._prepared.assembled

    def _natural_frequencies(self) -> Floats:
        """Those in and near the range."""
        lower, upper = self._frequency.min(), self._frequency.max()
        return natural_between(self._model, self._prepared.problem, lower, upper)

    @cached_property
    def _undamped(self) -> Floats:
        """The natural frequencies that nothing may damp: a dashpot can miss a mode."""
        is_damped = any(self._model.description.get("damping", {}).values())
        return np.zeros(0) if is_damped else self._natural_frequencies()

    def _rate(self, gauge: Gauge, order: int, *, relative: bool) -> Complexes:
        rate = 1j * self.omega.reshape(-1, *[1] * len(gauge.shape))
        values: Complexes = self._value(gauge) * rate**order
        ground = self._model.description.get("ground_motion")
        if relative or ground is None:
            return values
        if not np.any(ground_share := gauge.follows.get(ground.get("direction", "uy"), 0.0)):
            return values
        given = 0 if "displacement" in ground else 2
        if order < given and not self._frequency.all():
            raise ModelError(
                "At 0 Hz a steady ground acceleration has no finite displacement or velocity. "
                "Ask for the relative motion, or start above 0 Hz."
            )
        amplitude = ground_share * ground[MOTIONS[given]] * turned(ground)
        return np.asarray(values + amplitude * rate ** (order - given))

    def _summary(self) -> Table:
        span = [float(self._frequency.min())], [float(self._frequency.max())]
        columns = [
            Column("frequencies", "Frequencies", [len(self)], "d"),
            Column("lower_hz", "From\nHz", span[0]),
            Column("upper_hz", "To\nHz", span[1]),
        ]
        note = f"Harmonic response. Ask for: {', '.join(self._quantities)}."
        return Table(self._model.title, columns, [note])


_R = TypeVar("_R", bound=Response)


def natural_between(model: AnyModel, problem: Eigenproblem, lower: float, upper: float) -> Floats:
    band = omega_squared(0.85 * lower), omega_squared(1.15 * upper)
    if (count := problem.count(band[1]) - problem.count(band[0])) > MOST_SWEPT_MODES:
        raise ModelError(
            f"{count:,} modes lie in that band, and a sweep follows {MOST_SWEPT_MODES:,} at most. "
            "Give a narrower band, or a list of frequencies.",
            model.notes.source,
        )
    roots = problem.between(*band).values
    return np.asarray(np.sqrt(roots[roots > 0.0]) / (2.0 * math.pi))


def _swept(prepared: Prepared, between: Sequence[float | str] | None) -> Floats:
    request, model, structure = (
        mode_request(None, None, between),
        prepared.model,
        prepared.assembled.structure,
    )
    lower, upper = (math.sqrt(s) / (2.0 * math.pi) for s in request[1:])
    natural = natural_between(model, prepared.problem, lower, upper)
    # A loss factor damps only the members, so its peaks can be any amount narrower than η/2.
    damping = model.description.get("damping", {})
    width = damping.get("ratio") or None if len(damping) == 1 else None
    if structure.elements["dashpot"].any():
        problem = prepared.assembled.vibration_problem(with_dashpots_locked(structure))
        locked = natural_between(model, problem, lower, upper)
        natural, width = np.concatenate((natural, locked)), None
    return sweep_frequencies(lower, upper, natural, width)


def _undamped_isolators(description: Mapping[str, Any]) -> tuple[str, ...]:
    """A modal ratio takes its force from the masses, so none of it passes through a spring."""
    if not has_modal_damping(description):
        return ()
    loads = description.get("harmonic_loads", ())
    return tuple(
        f"masses[{number}] has no dashpot, and the modal damping passes no force through its "
        "isolators, so above their resonance the force passed on is too low. Give it a dashpot "
        "of 2 × ratio × √(stiffness × mass)."
        for number in sorted({load["on_mass"] for load in loads if "on_mass" in load})
        if "dashpot" not in description["masses"][number - 1]
    )


def harmonic(
    kind: type[_R],
    model: AnyModel,
    frequencies: ArrayLike | None,
    between: Sequence[float | str] | None,
    modes: int | None,
    tolerance: float = 1e-6,
) -> _R:
    description = model.description
    if not description.get("harmonic_loads") and "ground_motion" not in description:
        raise ModelError(
            "Nothing drives the model. Add harmonic_loads or ground_motion.", model.notes.source
        )
    if (frequencies is None) == (between is None):
        raise ModelError("Give a list of frequencies or a band to sweep, and not both.")
    if modes is not None and not has_modal_damping(description):
        raise ModelError("modes: is used only with damping = { ratio = ... }. Leave it out.")
    prepared = prepare(model)
    if frequencies is None:
        frequency = _swept(prepared, between)
    else:
        frequency = quantities(
            "frequencies", frequencies, Quantity(units.FREQUENCY, "not negative")
        ).ravel()
        whole_number("The number of frequencies", len(frequency), MOST_FREQUENCIES)
    settings = Settings(
        omega_squared(float(frequency.max())),
        None if modes is None else whole_number("modes", modes),
        float(quantities("tolerance", tolerance, Quantity(units.RATIO)).max()),
    )
    messages = prepared.messages_up_to(settings.top, forced=True) + _undamped_isolators(description)
    response = kind(model, frequency, settings, messages)
    response._shared["prepared"] = prepared
    response._solve()
    return response
