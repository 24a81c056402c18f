"""Modes in time, with no error from the step.

Mass-normalised modes q, under generalised loads p and dashpot forces f = -c ṡ, obey

    q̈ + 2ζω q̇ + ω² q = p + Φᵀ f          s = Φ q + R f + r

where s holds the dashpots' strokes, R is their flexibility in the modes left out, and r their
stroke in those modes under the loads. The *inputs* are p and then r; the *outputs* are q and
then f. In its own complex modes the system is ż = λ z + B × inputs, which is integrated exactly
for inputs that are linear between any times.
"""

import math
from typing import NamedTuple

import numpy as np

from eigenspan._arrays import Complexes, Floats
from eigenspan._progress import report

_NEAR_CRITICAL = 1e-9  # two poles must differ; this changes ζ by no more than it
_FLEXIBLE = 1e-7  # the least time constant of a dashpot on R that counts, times the highest ω
_AT_ONCE = 2_000_000  # values in a working array


class Dynamics(NamedTuple):
    """outputs = Re(C z) + D × inputs. Of two conjugate poles it keeps one."""

    poles: Complexes
    B: Complexes
    C: Complexes
    D: Floats


def uncoupled(omega: Floats, ratios: Floats) -> Dynamics:
    """A mode that is damped past critical has two real poles."""
    ratios = np.where(np.abs(ratios - 1.0) < _NEAR_CRITICAL, 1.0 - _NEAR_CRITICAL, ratios)
    count, over = len(omega), np.flatnonzero(ratios > 1.0)
    spread = omega * np.sqrt(ratios * ratios - 1.0 + 0j)
    slow = np.where(ratios > 1.0, -(omega**2) / (ratios * omega + spread), spread - ratios * omega)
    poles = np.concatenate((slow, -(ratios * omega + spread)[over]))
    gains = np.concatenate((np.where(ratios > 1.0, 0.5, 1.0) / spread, -0.5 / spread[over]))
    mode = np.concatenate((np.arange(count), over))[:, None] == np.arange(count)
    return Dynamics(poles, gains[:, None] * mode, mode.T + 0j, np.zeros((count, count)))


def coupled(
    omega: Floats, ratios: Floats, strokes: Floats, flexibility: Floats, viscosity: Floats
) -> Dynamics:
    """`strokes` is Φ, by dashpot and mode. The state is ωq, q̇, and the springs that make up R."""
    root, n = np.sqrt(viscosity), len(omega)
    times, turn = np.linalg.eigh(root[:, None] * flexibility * root)
    soft = times * omega.max(initial=0.0) > _FLEXIBLE if n else times > 1e-12 * times.max()
    times, series, direct = times[soft], turn[:, soft].T * root, turn[:, ~soft].T * root
    # With y the series dashpots' strokes in R: time × ẏ = r - y - time × Φ q̇, and f = (y - r)/time.
    moved, scale = series @ strokes, 1.0 / np.sqrt(times)
    size, rate, spring = 2 * n + len(times), slice(n, 2 * n), slice(2 * n, None)
    system, drive = np.zeros((size, size)), np.zeros((size, n + len(root)))
    system[:n, rate], system[rate, :n] = np.diag(omega), -np.diag(omega)
    system[rate, rate] = -np.diag(2.0 * ratios * omega) - (direct @ strokes).T @ (direct @ strokes)
    system[rate, spring], system[spring, rate] = moved.T * scale, -scale[:, None] * moved
    system[spring, spring] = -np.diag(1.0 / times)
    through = series.T @ (series / times[:, None])
    drive[rate, :n], drive[rate, n:] = np.eye(n), -strokes.T @ through
    drive[spring, n:] = series * scale[:, None] ** 3
    output, feed = np.zeros((n + len(root), size)), np.zeros((n + len(root),) * 2)
    output[:n, :n], output[n:, spring] = np.diag(1.0 / omega), series.T * scale
    output[n:, rate], feed[n:, n:] = -direct.T @ direct @ strokes, -through
    poles, vectors = np.linalg.eig(system)
    kept = poles.imag >= 0.0
    outputs = (output @ vectors)[:, kept] * (1.0 + (poles.imag > 0.0))[kept]
    return Dynamics(
        poles[kept] + 0j, np.linalg.solve(vectors, drive)[kept] + 0j, outputs + 0j, feed
    )


def ramp_gains(poles: Complexes, span: Floats | float) -> tuple[Complexes, Complexes]:
    """By span and pole, z after that time under a unit step, and under a unit slope."""
    span = np.asarray(span)[..., None]
    x = poles * span
    small = np.abs(x) < 0.05
    safe = np.where(small, 1.0, x)
    series = np.polyval([1.0 / math.factorial(k) for k in range(9, 1, -1)], np.where(small, x, 0.0))
    ramp = np.where(small, series, (np.exp(safe) - 1.0 - safe) / (safe * safe))
    level = np.where(small, 1.0 + x * ramp, (np.exp(safe) - 1.0) / safe)
    return np.asarray(level * span, np.complex128), np.asarray(ramp * span * span, np.complex128)


def accumulate(decay: Complexes, gains: Complexes) -> None:
    """In place, z[k] = decay × z[k - 1] + gains[k]; in blocks, to keep Python's loops short."""
    length = math.isqrt(len(gains)) + 1
    for k in range(1, length):
        later = gains[k::length]
        later += decay * gains[k - 1 :: length][: len(later)]
    powers = decay ** np.arange(1, length + 1)[:, None]
    for start in range(length, len(gains), length):
        block = gains[start : start + length]
        block += powers[: len(block)] * gains[start - 1]
        report("Stepping in time", start, len(gains))


class Signal(NamedTuple):
    """Linear between its times, and zero after the last. A time may be given twice, for a jump."""

    times: Floats
    values: Floats
    before: float = 0.0  # its value for all earlier time

    def at(self, time: Floats, side: str = "left") -> tuple[Floats, Floats]:
        """Its value and its slope, just to that side of each time."""
        near = 1e-12 * max(self.times[-1], float(time[-1])) * (-1.0 if side == "left" else 1.0)
        place = self.times.searchsorted(time + near, "left" if side == "left" else "right")
        gaps = np.diff(self.times)
        slopes = np.pad(np.diff(self.values) / np.where(gaps > 0.0, gaps, np.inf), 1)[place]
        starts = np.concatenate(([self.before], self.values[:-1], [0.0]))[place]
        return starts + slopes * (time - self.times[np.maximum(place - 1, 0)]), slopes

    def integrals(self, time: Floats) -> tuple[Floats, Floats]:
        """Its first and second, from rest at time zero."""
        knots = np.union1d(time, self.times)
        (value, slope), gap = (one[:-1] for one in self.at(knots, "right")), np.diff(knots)
        first = np.append(0.0, np.cumsum(gap * (value + slope * gap / 2.0)))
        gains = gap * (first[:-1] + gap * (value / 2.0 + slope * gap / 6.0))
        place = knots.searchsorted(time)
        return first[place], np.append(0.0, np.cumsum(gains))[place]


def _add_kinks(
    poles: Complexes, drive: Complexes, signal: Signal, step: float, out: Complexes
) -> None:
    """What the signal's jumps and kinks between two samples add to z at the second."""
    knots = np.unique(signal.times)
    place = np.ceil(knots / step).astype(np.int64)
    near = 1e-12 * max(knots[-1], step * (len(out) - 1))
    inside = (np.abs(knots - step * np.round(knots / step)) > near) & (place < len(out))
    for part in np.array_split(np.flatnonzero(inside), 1 + inside.sum() * len(poles) // _AT_ONCE):
        if len(part):
            jump, kink = np.subtract(signal.at(knots[part], "right"), signal.at(knots[part]))
            level, ramp = ramp_gains(poles, place[part] * step - knots[part])
            np.add.at(out, place[part], drive * (level * jump[:, None] + ramp * kink[:, None]))


def states_under(
    poles: Complexes, drives: Complexes, signals: list[Signal], time: Floats
) -> Complexes:
    """z by time and pole. `drives` is by signal and pole, and the times are even from zero."""
    step, out = float(time[1]), np.empty((len(time), len(poles)), np.complex128)
    level, ramp = ramp_gains(poles, step)
    starts = np.concatenate(np.transpose([one.at(time, "right") for one in signals], (1, 0, 2)))
    gains = np.concatenate((drives * level, drives * ramp))
    out[1:] = (starts.T[:-1] @ gains.view(np.float64)).view(np.complex128)
    out[0] = -(np.array([one.before for one in signals]) @ drives) / poles
    for drive, signal in zip(drives, signals, strict=True):
        _add_kinks(poles, drive, signal, step, out)
    accumulate(np.exp(poles * step), out)
    return out


def states_under_samples(poles: Complexes, drives: Complexes, step: float) -> Complexes:
    """From rest. `drives` is B × inputs, by time and pole, and is linear between the times."""
    level, ramp = ramp_gains(poles, step)
    out = np.zeros(drives.shape, np.complex128)
    out[1:] = drives[:-1] * (level - ramp / step) + drives[1:] * (ramp / step)
    accumulate(np.exp(poles * step), out)
    return out
