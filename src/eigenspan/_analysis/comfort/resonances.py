"""A model's modes with their damping, as the guides to comfort use them.

Dashpots couple the natural modes, so the damped ones are complex. Each has a pole -σ + iν and a
shape u, scaled so that with c = u(a) u(b) it adds

    [Re c + Im c (σ + iω)/ν] / (σ² + ν² - ω² + 2iσω)

to the displacement at a under a unit force at b. With no dashpot, u is the mass-normalised mode.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from eigenspan._analysis.design.energy import Energy
from eigenspan._analysis.modes.finding import modes_at
from eigenspan._analysis.modes.result import Modes
from eigenspan._analysis.preparation import Prepared
from eigenspan._analysis.requests import omega_squared
from eigenspan._analysis.time.basis import MOST_MODES, Dashpots, coupling
from eigenspan._analysis.values.gauge import Gauge, Solved
from eigenspan._arrays import Array, Complexes, Flags, Floats, Integers
from eigenspan._errors import ModelError, listing
from eigenspan._model.comfort import guides
from eigenspan._model.damping import damping_in_words, modal_ratios
from eigenspan._solver.motions.basis import ModalBasis
from eigenspan._solver.motions.repeated import REPEATED, localising_rotation
from eigenspan._solver.roots.problem import Roots
from eigenspan._solver.structure import with_moduli_times

Keys = Mapping[str, Any]

COUPLED_REACH, _COUPLED_MORE = 2.0, 4  # how far past the top the modes that dashpots couple go
_MOST_RATIO = 0.7  # a mode that is damped more has no resonance
_TOUCHED = 0.01  # of a mode's damping, for the dashpots to count in it
_STEP = 1e-4


def own_damping(keys: Keys) -> guides.Constant | None:
    """The ratio that a check gives, in place of the model's damping."""
    if "damping_ratio" in keys:
        return guides.Constant(keys["damping_ratio"], is_replaced=True)
    return guides.usual_damping(keys)


def damping_note(description: Keys, keys: Keys, has_dashpots: bool) -> str:
    given = description.get("damping", {})
    if own := own_damping(keys):
        kind = f", as for {keys['construction']}" if "construction" in keys else ""
        words = f"{100.0 * own.value:g}%{kind}" + ", in place of the model's" * bool(given)
    elif "loss_factor" in given:
        words = "half the model's loss factor, times the members' share of each mode's energy"
    else:
        words = f"the model's, {damping_in_words(description)}"
    note = f"Damping is {words}{'; the dashpots add to it' * has_dashpots}."
    if other_view := guides.DAMPING_NOTES.get(keys.get("construction", "")):
        note += f" {other_view}"
    return note


def _elastic_share(basis: ModalBasis) -> Floats:
    """By mode, the share of its stiffness that comes from E and G."""
    energy = Energy(basis.structure, basis.motion)
    sides = (with_moduli_times(basis.structure, 1.0 + side * _STEP) for side in (-1.0, 1.0))
    whole = basis.motion.trials[:, 0] * energy.shares()[1].sum(axis=1)
    return energy.change(*sides) / (2.0 * _STEP) / np.where(whole > 0.0, whole, np.inf)


def _ratios(modes: Modes, elastic: Integers, keys: Keys) -> Floats:
    description = modes._model.description
    if own := own_damping(keys):
        return np.full(len(elastic), own.value)
    if loss := description.get("damping", {}).get("loss_factor"):
        ratios = 0.5 * loss * modes._by_mode(_elastic_share)[elastic]
    else:
        ratios = modal_ratios(description, modes.omega[elastic], len(modes) - len(elastic))
    return np.asarray(ratios)


def require_damping(description: Keys, keys: Keys) -> None:
    if not own_damping(keys) and not any(description.get("damping", {}).values()):
        raise _undamped("The model has no damping", keys)


def _undamped(what: str, keys: Keys) -> ModelError:
    kinds = guides.BRIDGE_DAMPING if "crowd" in keys else reversed(guides.DAMPING)
    named = listing(map(repr, kinds), joint="or")
    return ModelError(
        f"{what}, and damping decides the answer. Give the model a damping ratio, or the check a "
        f"damping_ratio or a construction: {named}."
    )


def _repeated_poles(poles: Complexes) -> list[Integers]:
    """Group the poles that are equal, as those of like spans with like dampers are."""
    is_equal = np.abs(poles[:, None] - poles) < REPEATED * np.abs(poles)
    first_equal = is_equal.argmax(axis=1)
    groups = (np.flatnonzero(first_equal == first) for first in np.unique(first_equal))
    return [group for group in groups if len(group) > 1]


def _symmetric_shapes(poles: Complexes, inputs: Complexes, outputs: Complexes) -> Complexes:
    """Give each pole's shape u, by output. The first outputs are the natural modes."""
    from scipy.linalg import sqrtm

    modal = outputs[:, : inputs.shape[1]]
    # By reciprocity a pole's inputs are a multiple of its outputs.
    multiple = np.sum(inputs * modal.conj(), axis=1) / np.sum(np.abs(modal) ** 2, axis=1)
    shapes = outputs * np.sqrt(1j * poles.imag * multiple)[:, None]
    # For a repeated pole that multiple is a symmetric matrix.
    for repeated in _repeated_poles(poles):
        multiples = inputs[repeated] @ np.linalg.pinv(modal[repeated])
        root = sqrtm(0.5j * poles[repeated[0]].imag * (multiples + multiples.T))
        shapes[repeated] = root @ outputs[repeated]
    return np.asarray(shapes)


class Resonances:
    """Those up to a frequency, and at least one if there is any. Arrays are by resonance.

    `walked_on` reads the floor or the deck at some points. Equal modes are localised on it.
    """

    def __init__(self, prepared: Prepared, keys: Keys, top: float, walked_on: Gauge) -> None:
        self._prepared, self.top, self._walked_on = prepared, top, walked_on
        problem, zeros = prepared.problem, len(prepared.problem.settled.free)
        self.has_dashpots = bool(prepared.assembled.structure.elements["dashpot"].any())
        if self.has_dashpots and prepared.model.kind == "plate":
            raise ModelError("A plate with dashpots cannot be assessed. Give it a damping ratio.")
        reach = omega_squared(top * (COUPLED_REACH if self.has_dashpots else 1.0))
        if (count := problem.count(reach)) > MOST_MODES:
            raise ModelError(
                f"{count:,} modes lie under {top:.4g} Hz, and {MOST_MODES:,} can be taken. Model "
                "one floor or deck alone, or make slender braces truss members."
            )
        wanted = max(count, zeros + 1) + _COUPLED_MORE * self.has_dashpots
        roots = problem.between(0.0, reach) if wanted == count else problem.lowest(wanted)
        self.modes = modes_at(prepared, roots)
        self.modes._localise_on(walked_on)
        self.is_whole = len(self.modes) < wanted
        self._elastic = np.flatnonzero(roots.values)
        if not len(self._elastic):
            raise ModelError("No mass is free to vibrate. Give the members a mass.")
        omega, ratios = self.modes.omega[self._elastic], _ratios(self.modes, self._elastic, keys)
        self._mixing: Complexes | None = None
        self.mode: Integers = self._elastic  # the natural mode that it is most like, from 0
        self.omega, self.ratio = omega, ratios
        if self.has_dashpots:
            self._couple(ratios)
        self.is_coupled: Flags = (
            np.abs(self.ratio - ratios[self.mode - zeros]) > _TOUCHED * self.ratio
        )
        self.frequency = self.omega / (2.0 * math.pi)
        if (bare := self.ratio < 1e-6).any():
            raise _undamped(f"Mode {self.mode[bare][0] + 1} has no damping", keys)
        if self.ratio.max() >= 1.0:
            raise ModelError("A mode is damped past critical. Give a lower damping ratio.")

    def _couple(self, ratios: Floats) -> None:
        from scipy.optimize import linear_sum_assignment

        count, roots = len(self._elastic), self.omega**2
        self._dashpots = Dashpots.of(self._prepared)
        shapes = self.modes._bases[0].motion.cases(self._elastic)
        strokes, (poles, inputs, outputs, _) = coupling(shapes, roots, ratios, self._dashpots)
        self._static_strokes = strokes.T / roots
        rings = np.flatnonzero(-poles.real < _MOST_RATIO * np.abs(poles))
        rings = rings[np.argsort(np.abs(poles[rings]))]
        poles, inputs, outputs = poles[rings], inputs[rings, :count], outputs[:, rings].T
        self._mixing = _symmetric_shapes(poles, inputs, outputs)
        samples = self.shapes(self._walked_on).reshape(len(poles), -1)
        for repeated in _repeated_poles(poles):
            self._mixing[repeated] = localising_rotation(samples[repeated]) @ self._mixing[repeated]
        likeness = np.abs(self._mixing[:, :count])
        self.mode = self._elastic[likeness.argmax(axis=1)]
        paired, natural = linear_sum_assignment(likeness, maximize=True)
        self.mode[paired] = self._elastic[natural]
        self.omega, self.ratio = np.abs(poles), -poles.real / np.abs(poles)

    @property
    def poles(self) -> Complexes:
        return np.asarray(self.omega * (1j * np.sqrt(1.0 - self.ratio**2) - self.ratio))

    def shapes(self, gauge: Gauge) -> Array:
        """By resonance, and then in the gauge's shape. They are complex if there are dashpots."""
        natural = self.modes._value(gauge)[self._elastic]
        if self._mixing is None or self._dashpots is None:
            return natural
        flat = natural.reshape(len(natural), -1)
        static = gauge.read(self._dashpots.static).reshape(len(self._static_strokes), -1)
        values = self._mixing @ np.vstack((flat, static - self._static_strokes @ flat))
        return values.reshape(len(values), *gauge.shape)

    def require_support(self, upward: Gauge) -> None:
        """Refuses a mode at 0 Hz that moves what people walk on."""
        for basis in self.modes._bases if len(self._elastic) < len(self.modes) else ():
            free = basis.motion.cases(np.flatnonzero(basis.motion.trials[:, 0] == 0.0))
            if np.abs(upward.read(Solved(free))).max() ** 2 * self.modes.total_mass > 1e-10:
                raise ModelError(
                    "What people walk on is free to fall or to tip: it moves in a mode at 0 Hz. "
                    "Add a support."
                )

    def messages(self, top: float) -> tuple[str, ...]:
        """Give the doubts about the modes up to a frequency, in Hz."""
        roots = self.modes._roots
        used = max(int(np.sum(self.modes.frequency <= top)), int(self._elastic[0]) + 1)
        waves = None if roots.half_waves is None else roots.half_waves[:used]
        return self._prepared.messages_for(Roots(roots.values[:used], 0, 0, waves))


def accelerances(poles: Complexes, hertz: Floats) -> tuple[Complexes, Complexes]:
    """By frequency and pole, the acceleration for a unit Re c, and for a unit Im c."""
    rate = 2j * math.pi * np.asarray(hertz)[..., None]
    real = rate**2 / ((rate - poles) * (rate - poles.conj()))
    return real, real * (rate - poles.real) / poles.imag
