"""Ground records and timed loads: fixed patterns of load, each times a signal."""

import math
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, NamedTuple, cast

import numpy as np

from eigenspan._analysis.preparation import Prepared
from eigenspan._analysis.time.basis import TimeBasis, members_of, static_response
from eigenspan._analysis.time.solution import Inside, Reader, Solution
from eigenspan._analysis.values.gauge import Solved
from eigenspan._arrays import Floats
from eigenspan._assembly.applied import Applied
from eigenspan._solver.motions.oscillators import Signal, states_under
from eigenspan._solver.motions.steady_state import Loading


def record_signal(keys: Mapping[str, Any]) -> Signal:
    values = keys.get("scale", 1.0) * np.array(keys["accelerations"])
    times = np.array(keys["times"]) if "times" in keys else keys["step"] * np.arange(len(values))
    return Signal(times, values)


def _load_signal(keys: Mapping[str, Any]) -> Signal:
    if keys.get("released"):
        return Signal(np.zeros(2), np.array([1.0, 0.0]), 1.0)
    return Signal(np.array(keys["times"]), np.array(keys["factors"]))


def followed(signal: Signal, lag: float, time: Floats) -> Floats:
    """What a mode with no inertia makes of a signal, and its rate."""
    values = np.array(signal.at(time))
    if lag:
        pole = np.array([-1.0 / lag + 0j])
        lagging = states_under(pole, -pole[None], [signal], time)[:, 0].real
        values = np.array([lagging, (values[0] - lagging) / lag])
    return values


class Patterns(NamedTuple):
    """The timed loads, and then the records."""

    signals: list[Signal]
    ground: dict[str, Signal]  # by direction
    static: Solved  # by pattern
    totals: Floats  # of force, by pattern and translation

    @classmethod
    def of(cls, prepared: Prepared) -> "Patterns":
        members, model = members_of(prepared), prepared.model
        ground = {
            keys.get("direction", model.directions[0]): record_signal(keys)
            for keys in model.description.get("records", ())
        }
        applied, totals = members.timed_loading()
        on_elements = np.zeros((len(ground), *applied.loading.on_elements.shape[1:]))
        inertia = np.zeros((len(ground), totals.shape[1]))
        for part, direction in enumerate(ground):
            # Relative to the ground, every mass feels minus the ground's acceleration.
            on_elements[part, :, 1] = -members.translation(direction)
            inertia[part, model.directions.index(direction)] = -members.moving_mass(direction)
        signals = [*map(_load_signal, model.description.get("timed_loads", ())), *ground.values()]
        static = static_response(prepared, applied.with_parts(on_elements))
        return cls(signals, ground, static, np.concatenate((totals, inertia)))

    @property
    def duration(self) -> float:
        return max(float(signal.times[-1]) for signal in self.signals)

    def finest_step(self) -> float:
        """Between two of a signal's times."""
        gaps = np.concatenate([np.diff(signal.times) for signal in self.signals])
        return float(np.min(gaps[gaps > 0.0], initial=math.inf))


def modal_loads(prepared: Prepared, patterns: Patterns, basis: TimeBasis) -> Floats:
    """By pattern and mode."""
    applied = cast(Applied, patterns.static.applied)
    timed = len(patterns.signals) - len(patterns.ground)
    columns = [prepared.model.directions.index(direction) for direction in patterns.ground]
    loads = np.zeros((0, len(basis.omega)))
    if timed:
        joints, elements, inside = applied.loading
        own = [load._replace(amounts=load.amounts[:timed]) for load in inside]
        loading = Loading(joints[:timed], elements[:timed], own)
        loads = loading.work_on(prepared.assembled.structure.elements, basis.shapes.motion)
    return np.concatenate((loads, -basis.participation[:, columns].T))


class PatternDrive:
    def __init__(self, patterns: Patterns, basis: TimeBasis, loads: Floats, time: Floats) -> None:
        self._patterns, self._basis, self._loads, self._time = patterns, basis, loads, time
        self.mixing = loads
        if basis.dashpots:
            strokes = basis.dashpots.strokes(patterns.static.motion)
            self.mixing = np.hstack((loads, basis.left_out(strokes, loads, basis.strokes)))

    @cached_property
    def _sampled(self) -> Floats:
        return np.transpose([signal.at(self._time) for signal in self._patterns.signals], (1, 2, 0))

    def amounts(self, order: int = 0) -> Floats:
        return np.asarray(self._sampled[order])

    @cached_property
    def _followed(self) -> Floats:
        return np.stack(
            [followed(one, self._basis.lag, self._time) for one in self._patterns.signals], axis=2
        )

    def left_out(self, read: Reader, shapes: Floats) -> Floats:
        """By pattern and value."""
        return self._basis.left_out(read(self._patterns.static), self._loads, shapes)

    def remainder(
        self, read: Reader, inside: Inside, shapes: Floats
    ) -> Callable[[slice, int], Floats]:
        left_out = self.left_out(read, shapes)
        return lambda part, order: self._followed[order] @ left_out[:, part]

    def force_left_out(self) -> Floats:
        left_out = self._patterns.totals - self._loads @ self._basis.participation
        return np.asarray(self._followed[0] @ left_out)

    def solve(self) -> Solution:
        poles, inputs, *_ = self._basis.dynamics
        states = states_under(poles, self.mixing @ inputs.T, self._patterns.signals, self._time)
        return Solution(self._basis, self, states)
