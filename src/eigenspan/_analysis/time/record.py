"""A ground record, and its own response spectrum."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from eigenspan._analysis.requests import quantities, quantity, whole_number
from eigenspan._analysis.result import Result
from eigenspan._analysis.time.patterns import record_signal
from eigenspan._arrays import Floats, read_only
from eigenspan._errors import ModelError
from eigenspan._model.reading import units
from eigenspan._model.reading.fields import Quantity
from eigenspan._progress import report
from eigenspan._quantities import DISPLACEMENT, Measure, Message
from eigenspan._solver.motions.oscillators import Signal, ramp_gains, states_under, uncoupled
from eigenspan._tables import Column, Table, records

USUAL_PERIODS = (
    0.0,
    0.02,
    0.05,
    0.075,
    0.1,
    0.15,
    0.2,
    0.25,
    0.3,
    0.4,
    0.5,
    0.6,
    0.75,
    1.0,
    1.5,
    2.0,
    3.0,
    4.0,
    5.0,
)
_CANDIDATES, _BETWEEN = 40, 64  # intervals that are searched for the peak, and points in each


def spectral_accelerations(signal: Signal, periods: Floats, ratio: float) -> Floats:
    """ω² times each oscillator's greatest displacement, wherever it lies between the samples."""
    gaps, out = np.diff(signal.times), np.full(len(periods), np.abs(signal.values).max())
    step = max(float(gaps[gaps > 0.0].min()), float(signal.times[-1]) / (8 * len(gaps)))
    time = step * np.arange(math.ceil(signal.times[-1] / step - 1e-9) + 1)
    (value, slope), moving = signal.at(time, "right"), np.flatnonzero(periods)
    for done, part in enumerate(
        parts := np.array_split(moving, 1 + len(moving) * len(time) // 1_000_000)
    ):
        omega = 2.0 * math.pi / periods[part]
        poles, inputs, *_ = uncoupled(omega, np.full(len(part), ratio))
        drives = inputs.diagonal() * omega**2
        states = states_under(poles, drives[None], [signal], time)
        # Over an interval z is the load's own line and a free motion, which bounds it there.
        line = -drives * (value[:, None] + slope[:, None] / poles) / poles
        ends = np.abs(states.real)
        near = np.maximum(ends[:-1], ends[1:])
        bound = near + np.abs(states - line)[:-1] * np.minimum((omega * step) ** 2 / 8.0, 2.0)
        at = np.argsort(bound, axis=0)[-_CANDIDATES:]
        level, ramp = ramp_gains(poles, inside := step * np.linspace(0.0, 1.0, _BETWEEN + 1))
        free = np.exp(np.outer(inside, poles))[:, None] * np.take_along_axis(states, at, 0)
        forced = drives * (level[:, None] * value[at] + ramp[:, None] * slope[at])
        out[part] = np.maximum(np.abs((free + forced).real).max(axis=(0, 1)), ends.max(axis=0))
        report("Finding the spectrum", done + 1, len(parts))
    return out


@dataclass(frozen=True, repr=False, eq=False)
class Record(Result):
    """The ground's acceleration in time. It prints as its response spectrum."""

    _name: str
    _keys: Mapping[str, Any]
    _ratio: float
    _messages: tuple[str, ...]

    @cached_property
    def _signal(self) -> Signal:
        return record_signal(self._keys)

    @property
    def time(self) -> Floats:
        """In s."""
        return read_only(self._signal.times)

    @property
    def acceleration(self) -> Floats:
        """In m/s²."""
        return read_only(self._signal.values)

    def spectrum(self, periods: ArrayLike, damping_ratio: float | str | None = None) -> Floats:
        """Find its response spectrum, from the true peaks between its samples.

        Args:
            periods: In s.
            damping_ratio: A fraction. By default, that with which it was loaded.

        Returns:
            Pseudo-accelerations in m/s², by period.

        Example:
            >>> es.load_record([0, 1, 0], unit="m/s2", step=0.5).spectrum([0, 0.5]).round(2)
            array([1.  , 1.02])
        """
        given = quantities("periods", periods, Quantity(units.TIME, "not negative"))
        whole_number("The number of periods", given.size, 10_000)
        ratio = self._ratio if damping_ratio is None else damping_share(damping_ratio)
        return spectral_accelerations(self._signal, given.ravel(), ratio).reshape(given.shape)

    def to_dict(self) -> dict[str, Any]:
        return {
            "title": self._name,
            "samples": len(self.time),
            "duration_s": float(self.time[-1]),
            "peak_m_s2": float(np.abs(self.acceleration).max()),
            "damping_ratio": self._ratio,
            "spectrum": records(self._summary()),
            **self._said(),
        }

    def _summary(self) -> Table:
        periods, peak = np.array(USUAL_PERIODS), int(np.abs(self.acceleration).argmax())
        values = self.spectrum(periods)
        columns = [
            Column("period_s", "Period\ns", USUAL_PERIODS),
            Column("acceleration_m_s2", "Acceleration", values.tolist(), ".4g", "m/s2"),
            Column("acceleration_g", "Acceleration\ng", (values / units.GRAVITY).tolist(), ".4g"),
            Column(
                "displacement_m",
                "Displacement",
                (values * (periods / (2.0 * math.pi)) ** 2).tolist(),
                ".4g",
                DISPLACEMENT,
            ),
        ]
        notes = [
            Message(
                f"{len(self.time):,} samples over {self.time[-1]:.5g} s. The peak is ",
                Measure(float(self.acceleration[peak]), "m/s2", ".4g"),
                f", at {self.time[peak]:.5g} s.",
            ),
            f"The spectrum is of pseudo-acceleration, at {100 * self._ratio:g}% damping.",
        ]
        return Table(self._name, columns, notes)


def damping_share(value: object) -> float:
    if (ratio := quantity("damping_ratio", value, Quantity(units.RATIO, "not negative"))) >= 0.999:
        raise ModelError(
            f'damping_ratio: {ratio:g} is not below 1. Give a fraction, or write "5 %".'
        )
    return ratio
