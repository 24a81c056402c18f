"""Steady harmonic response: what is the same for every kind of model."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

import numpy as np

from eigenspan._analysis import probes
from eigenspan._analysis.forcing import MOST_SWEPT_MODES, sweep_frequencies, with_dashpots_locked
from eigenspan._analysis.probes import MOTIONS
from eigenspan._analysis.problems import AnyModel, assemble, vibration_problem
from eigenspan._analysis.requests import (
    choice,
    mode_request,
    omega_squared,
    quantities,
    whole_number,
)
from eigenspan._analysis.result import Result
from eigenspan._arrays import Array, Complexes, Floats, read_only
from eigenspan._errors import ModelError
from eigenspan._model import units
from eigenspan._model.dynamics import turned
from eigenspan._model.fields import Quantity
from eigenspan._tables import Column, Table

MOST_FREQUENCIES = 1_000_000
_ZOOMS = 7
_RIPPLE = 1e-9  # a rise this small is rounding


class Peaks(NamedTuple):
    """Local maxima of an amplitude. An undamped resonance has an infinite one."""

    frequency: Floats
    amplitude: Floats


class Settings(NamedTuple):
    top: float  # the highest ω² that will be solved
    modes: int | None
    tolerance: float


@dataclass(frozen=True, repr=False, eq=False)
class Response(Result):
    """Complex amplitudes U of the motion Re(U exp(iωt)), in SI, with a row for each frequency."""

    _model: Any
    _frequency: Floats
    _settings: Settings
    warnings: tuple[str, ...]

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

    def peaks(self, quantity: str, *where: Any, **options: Any) -> Peaks:
        """The peaks of one quantity within these frequencies, each refined to its top.

        `quantity` names a method, and the rest are its arguments: `peaks("acceleration", 12.0)`.
        """
        choice("quantity", quantity, self._quantities)

        def amplitude(frequency: Floats) -> Floats:
            values = np.abs(getattr(self._at(frequency), quantity)(*where, **options))
            if values.ndim != 1:
                raise ModelError("Peaks are found at one point at a time. Give a single position.")
            return np.asarray(values)

        return _find_peaks(np.unique(self._frequency), amplitude, self._unbounded)

    def plot(
        self,
        *places: str | float,
        quantity: str = "displacement",
        relative: bool = False,
        units: str = "si",
    ) -> Any:
        """A Plotly figure of amplitude and phase, at places as `eigenspan response` takes them."""
        return super().plot(*places, quantity=quantity, relative=relative, units=units)

    def to_dict(self) -> dict[str, Any]:
        """The displacement where the loads act, as `eigenspan response --json` prints it."""
        return probes.response_data(self, self._tables())

    def _tables(self, *, complete: bool = False) -> dict[str, Table]:
        asked = [probes.probe(self._model, place) for place in probes.usual_places(self._model)]
        return probes.response_tables(self, asked, swept=False)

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

    @cached_property
    def _unbounded(self) -> Floats:
        """The natural frequencies in range, if the model has no damping at all."""
        structure = assemble(self._model).structure
        if (
            any(self._model.description.get("damping", {}).values())
            or structure.elements["dashpot"].any()
        ):
            return np.zeros(0)
        return natural_between(self._model, structure, self._frequency.min(), self._frequency.max())

    def _derivative(self, order: int, relative: Array, ground_share: Any) -> Complexes:
        """Displacement, velocity or acceleration, with that share of the ground's added."""
        shape = (-1,) + (1,) * (relative.ndim - 1)
        rate = 1j * self.omega.reshape(shape)
        values: Complexes = relative * rate**order
        ground = self._model.description.get("ground_motion")
        if ground is None or not np.any(ground_share):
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
        return Table(self._model.description.get("title", ""), columns, [note])


_R = TypeVar("_R", bound=Response)


def _find_peaks(
    frequency: Floats, amplitude: Callable[[Floats], Floats], unbounded: Floats
) -> Peaks:
    values = amplitude(frequency)
    middle = values[1:-1]
    rises = (middle > values[:-2]) & (middle >= values[2:])
    tops = 1 + np.flatnonzero(
        rises & (middle > (1.0 + _RIPPLE) * np.minimum(values[:-2], values[2:]))
    )
    low, high = frequency[tops - 1], frequency[tops + 1]
    inside = (unbounded > low[:, None]) & (unbounded < high[:, None])
    finite = ~inside.any(axis=1)
    low, high, best, top = low[finite], high[finite], frequency[tops[finite]], values[tops[finite]]
    for _ in range(_ZOOMS * bool(len(low))):
        grid = np.linspace(low, high, 10, axis=1)
        found = amplitude(grid.ravel()).reshape(grid.shape)
        rows, at = np.arange(len(grid)), np.clip(found.argmax(axis=1), 1, 8)
        low, high, best, top = (
            grid[rows, at - 1],
            grid[rows, at + 1],
            grid[rows, at],
            found[rows, at],
        )
    resonances = np.unique(unbounded[inside.any(axis=0)])
    resonances = resonances[np.diff(resonances, prepend=0.0) > 1e-10 * resonances]
    everywhere = np.concatenate((best, resonances))
    order = np.argsort(everywhere)
    return Peaks(everywhere[order], np.concatenate((top, np.full(len(resonances), np.inf)))[order])


def natural_between(model: AnyModel, structure: Any, lower: float, upper: float) -> Floats:
    problem = vibration_problem(model, structure)
    band = omega_squared(0.85 * lower), omega_squared(1.15 * upper)
    if (count := problem.count(band[1]) - problem.count(band[0])) > MOST_SWEPT_MODES:
        raise ModelError(
            f"{count:,} modes lie in that band, and a sweep follows {MOST_SWEPT_MODES:,} at most. "
            "Give a narrower band, or a list of frequencies.",
            model.notes.source,
        )
    roots = problem.between(*band).values
    return np.asarray(np.sqrt(roots[roots > 0.0]) / (2.0 * math.pi))


def _swept(model: AnyModel, between: Any) -> Floats:
    request, structure = mode_request(None, None, between), assemble(model).structure
    lower, upper = (math.sqrt(s) / (2.0 * math.pi) for s in request[1:])
    natural = natural_between(model, structure, lower, upper)
    # A loss factor damps only the members, so its peaks can be any amount narrower than η/2.
    width = model.description.get("damping", {}).get("ratio") or None
    if structure.elements["dashpot"].any():
        locked = natural_between(model, with_dashpots_locked(structure), lower, upper)
        natural, width = np.concatenate((natural, locked)), None
    return sweep_frequencies(lower, upper, natural, width)


def harmonic(
    kind: type[_R],
    model: AnyModel,
    frequencies: Any,
    between: Any,
    modes: Any,
    tolerance: Any = 1e-6,
) -> _R:
    description = model.description
    if not description.get("harmonic_loads") and "ground_motion" not in description:
        raise ModelError(
            "Nothing drives the model. Add harmonic_loads or ground_motion.", model.notes.source
        )
    if (frequencies is None) == (between is None):
        raise ModelError("Give a list of frequencies or a band to sweep, and not both.")
    if modes is not None and not description.get("damping", {}).get("ratio"):
        raise ModelError("modes: is used only with damping = { ratio = ... }. Leave it out.")
    if frequencies is None:
        frequency = _swept(model, between)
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
    response = kind(model, frequency, settings, model.notes.warnings)
    response._solve()
    return response
