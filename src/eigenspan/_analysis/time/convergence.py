"""How many modes a history needs, and how often it must be sampled.

The modes left out are taken as static. What that misses is at most their static part, times how far
an oscillator above the last mode strays from the load. Both are known without those modes.
"""

import math
from typing import NamedTuple

import numpy as np

from eigenspan._analysis.preparation import Prepared
from eigenspan._analysis.time.basis import MOST_MODES, Dashpots, TimeBasis, time_basis
from eigenspan._analysis.time.patterns import PatternDrive, Patterns, followed, modal_loads
from eigenspan._analysis.time.solution import MOST_STATES, Solution, even_times
from eigenspan._analysis.values.gauge import Gauge, Solved
from eigenspan._arrays import Floats
from eigenspan._model.damping import modal_ratios
from eigenspan._solver.motions.oscillators import Signal, states_under, uncoupled

TOLERANCE = 1e-3
_HIGHER = np.array([1.0, 1.15, 1.35, 1.7, 2.3, 3.7])  # test oscillators, over the last mode
_NEGLIGIBLE = 1e-3  # a kind of value is judged against at least this share of the greatest kind
_WATCHED = 8  # values of each kind whose whole history gives the kind's size
_MOST_DEFAULT_SAMPLES = 200_000


class Monitor(NamedTuple):
    """Values all over a model, each in the units of a displacement or of a force."""

    kinds: list[tuple[str, Gauge, float]]  # name, gauge, and what makes it comparable

    def read(self, solved: Solved) -> Floats:
        parts = (
            np.real(gauge.read(solved)).reshape(len(solved.motion.trials), -1) * scale
            for _, gauge, scale in self.kinds
        )
        return np.asarray(np.nan_to_num(np.hstack([*parts])))

    def parts(self) -> list[slice]:
        ends = np.cumsum([0, *(math.prod(gauge.shape) for _, gauge, _ in self.kinds)]).tolist()
        return list(map(slice, ends, ends[1:]))


class Judged(NamedTuple):
    solution: Solution
    errors: dict[str, float]  # by kind of value, over the greatest of that kind
    quickness: float  # the greatest second derivative of a kind, over its greatest value
    parts: Floats  # by mode, the most that it adds to any value

    @property
    def error(self) -> float:
        return max(self.errors.values(), default=0.0)


def _straying(
    prepared: Prepared, solution: Solution, signals: list[Signal], time: Floats
) -> Floats:
    """By signal, the most that any higher mode departs from following it."""
    basis = solution.basis
    omega = basis.omega[-1] * _HIGHER
    ratios = modal_ratios(prepared.model.description, omega, len(basis.roots.values))
    poles, inputs, outputs, _ = uncoupled(omega, ratios)
    most = []
    for signal in signals:
        states = states_under(poles, (inputs @ omega**2)[None], [signal], time)
        following = (states @ outputs.T).real - followed(signal, basis.lag, time)[0][:, None]
        # A jump sets it ringing, perhaps between two samples.
        knots = np.unique(signal.times[signal.times < time[-1]])
        jumps = (
            signal.at(knots, "right")[0] - signal.at(knots)[0]
            if len(knots) and not basis.lag
            else 0.0
        )
        most.append(max(np.abs(following).max(), np.abs(jumps).max()))
    return np.array(most)


def judge(
    prepared: Prepared, patterns: Patterns, drive: PatternDrive, time: Floats, monitor: Monitor
) -> Judged:
    solution = drive.solve()
    basis, shapes = solution.basis, monitor.read(solution.basis.shapes)
    weights = basis.weights(shapes, monitor.read)
    left_out, modes = drive.left_out(monitor.read, shapes), len(basis.omega)
    thinned = max(len(time) // 4000, 1)
    outputs = solution.combined(np.eye(len(weights)), 0)
    missed = np.zeros(shapes.shape[1])
    if not basis.is_whole:
        signals = [
            *patterns.signals,
            *(Signal(time, force, force[0]) for force in outputs[:, modes:].T),
        ]
        missed = _straying(prepared, solution, signals, time) @ np.abs(
            np.vstack((left_out, weights[modes:]))
        )
    reach = np.abs(outputs[::thinned]).max(axis=0)
    rough = reach**2 @ weights**2 + np.abs(drive.amounts()).max(axis=0) ** 2 @ left_out**2
    sizes, quick = [], []
    for part in monitor.parts():
        watched = part.start + np.argsort(rough[part])[-_WATCHED:]
        values = outputs @ weights[:, watched] + drive.amounts() @ left_out[:, watched]
        plain = weights[:, watched] * (np.arange(len(weights)) < modes)[:, None]
        sizes.append(np.abs(values).max())
        quick.append(np.abs(solution.combined(plain, 2)).max())
    judged = np.maximum(sizes, _NEGLIGIBLE * max(sizes) + 1e-300)
    errors = {
        name: float(missed[part].max() / size)
        for (name, *_), part, size in zip(monitor.kinds, monitor.parts(), judged, strict=True)
    }
    return Judged(
        solution, errors, float(np.max(quick / judged)), reach[:modes] * np.abs(shapes).max(axis=1)
    )


class Search:
    """Solves one loading on more and more modes."""

    def __init__(self, prepared: Prepared, patterns: Patterns) -> None:
        self._prepared, self._patterns = prepared, patterns
        self._dashpots = Dashpots.of(prepared)
        self._last: tuple[int, TimeBasis, Floats] | None = None

    def _modes(self, count: int) -> tuple[TimeBasis, Floats]:
        if not self._last or self._last[0] != count:
            basis = time_basis(self._prepared, count, self._dashpots)
            self._last = count, basis, modal_loads(self._prepared, self._patterns, basis)
        return self._last[1:]

    def basis(self, count: int) -> TimeBasis:
        return self._modes(count)[0]

    def drive(self, count: int, time: Floats) -> PatternDrive:
        basis, loads = self._modes(count)
        even_times(time[-1], time[1], len(basis.dynamics.poles))
        return PatternDrive(self._patterns, basis, loads, time)

    def judged(self, count: int, time: Floats, monitor: Monitor) -> Judged:
        return judge(self._prepared, self._patterns, self.drive(count, time), time, monitor)

    def enough(self, count: int, time: Floats, monitor: Monitor) -> tuple[int, Judged]:
        most = min(MOST_MODES // (4 if self._dashpots else 1), MOST_STATES // (4 * len(time)))
        while (found := self.judged(count, time, monitor)).error > TOLERANCE and count < most:
            count = min(2 * count, most)
        return count, found


def round_step(longest: float) -> float:
    """One, two or five times a power of ten."""
    power = 10.0 ** math.floor(math.log10(longest) + 1e-9)
    return max(digit * power for digit in (1, 2, 5) if digit * power <= longest * (1.0 + 1e-9))


def first_step(patterns: Patterns, duration: float) -> float:
    """A record's own, or a round one that follows the loads."""
    finest, least = patterns.finest_step(), duration / _MOST_DEFAULT_SAMPLES
    if patterns.ground and len(patterns.ground) == len(patterns.signals) and finest >= least:
        return float(f"{finest:.12g}")
    return round_step(max(min(duration / 500.0, finest), 2.5 * least))


def finer_step(step: float, duration: float, quickness: float) -> float:
    """Such that a peak between two samples passes them by under half of the tolerance."""
    needed = step * math.sqrt(quickness / (4.0 * TOLERANCE))
    most = _MOST_DEFAULT_SAMPLES * step / duration
    fitting = [parts for parts in (1, 2, 4, 5, 8, 10, 16, 20, 25, 40, 50) if parts <= max(most, 1)]
    return step / next((parts for parts in fitting if parts >= needed), fitting[-1])
