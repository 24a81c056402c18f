"""Thin-walled members as kinds of element: their ends, their rough sizes and their energy."""

import math

import numpy as np

from eigenspan._arrays import Array, Floats
from eigenspan._compiled.jit import inner, kernel
from eigenspan._elements.bar.definition import BAR, static_bending
from eigenspan._elements.kind import ElementKind, End, Kernels, Properties
from eigenspan._elements.record import (
    BLOCK,
    DEFLECTION,
    FORCE,
    MOMENT,
    PRELOAD,
    ROTATION,
    SHEAR,
    SLOPE,
    Record,
    Trial,
)
from eigenspan._elements.thin.equations import (
    SWAY,
    TILT,
    arms_squared,
    field_count,
    foundation,
    rigidity,
    wave_number,
)
from eigenspan._elements.thin.halving import stiffness
from eigenspan._elements.thin.shape import particular, sample

PLANE_FIELDS = (
    ("first_bending", "foundation", "first_arm"),
    ("second_bending", "second_foundation", "second_arm"),
)
_THINNEST = 1e5  # a layer that decays faster along ξ holds no mass or energy that could be seen
_TWIST_ALLOWANCE = 1e4  # as for a rod
_SMOOTH = 0.05  # the share by which twisting stiffness may change along half of a varying piece


@inner
def _wave_scales(element: Record, trial: Trial, typical: Floats) -> tuple[float, float, bool]:
    h, tension = 0.5 * element.length, max(trial.load_factor * element.force, 0.0)
    twisting = element.stiffness + tension * (element.polar + arms_squared(element))
    decay = twisting / element.warping
    for plane in range(1, field_count(element)):
        decay += tension / rigidity(element, plane)
    wave = wave_number(element, trial)
    return h * wave, min(h * math.sqrt(decay + wave * wave), _THINNEST), False


@inner
def _static_scales(element: Record, coordinate: int, square: float) -> tuple[float, float, float]:
    field = coordinate // 4
    if coordinate == TILT:
        own = element.stiffness * element.length
        return own, own * square * _TWIST_ALLOWANCE if square > 0.0 else math.inf, 0.0
    found = static_bending(
        element, coordinate % 4, rigidity(element, field), foundation(element, field)
    )
    return found if field else (found[0], math.inf, 0.0)


@inner
def _bearing(element: Record, coordinate: int) -> tuple[bool, bool]:
    field = coordinate // 4
    return foundation(element, field) > 0.0, (element.mass if field else element.rotary) > 0.0


@inner
def _phases(element: Record) -> tuple[float, float, float]:
    length, squeeze = element.length, max(-element.force, 0.0)
    twisting = element.warping + element.stiffness * (length / math.pi) ** 2
    per_root, per_load = 0.0, math.sqrt(squeeze * element.polar / twisting)
    for plane in range(1, field_count(element)):
        per_root += math.sqrt(math.sqrt(element.mass / rigidity(element, plane)))
        per_load += math.sqrt(squeeze / rigidity(element, plane))
    per_omega = math.sqrt(element.rotary / twisting) * length / math.pi
    return length * per_root, length * per_omega, length * per_load


@kernel
def _fill_wave_numbers(elements: Record, trial: Trial, out: Floats) -> None:
    for e in range(len(elements)):
        out[e] = wave_number(elements[e], trial)


def _wave_number(pieces: Array, values: Floats, ceiling: Trial) -> Floats:
    """Or more, so that the parts' matrices vary smoothly enough to be interpolated."""
    pieces, waves, half = pieces.copy(), np.zeros(len(pieces)), 0.5 * pieces["length"]
    pieces["force"] = values[PRELOAD].min(axis=1)
    _fill_wave_numbers(pieces, ceiling, waves)
    lever = ceiling.load_factor * (
        pieces["polar"] + pieces["first_arm"] ** 2 + pieces["second_arm"] ** 2
    )
    least = np.maximum(pieces["stiffness"] + lever * pieces["force"], 0.0)
    change = 0.5 * np.ptp(values[PRELOAD], axis=1)
    twisting = lever * change / (least + 2e3 * pieces["warping"] / half**2) / _SMOOTH
    softest = np.where(pieces["width"] > 4, pieces["first_bending"], np.inf)
    softest = np.where(pieces["width"] > 8, np.minimum(softest, pieces["second_bending"]), softest)
    bending = np.sqrt(ceiling.load_factor * change / softest)
    return np.asarray(np.maximum.reduce([waves, np.minimum(twisting, 2.0) / half, bending]))


class _Energy:
    """That of `equations`. An arm's term includes the work that changing it does on the ends."""

    def __init__(self, planes: int) -> None:
        self._planes = planes

    def coefficients(self, at: Properties) -> Floats:
        planes = PLANE_FIELDS[: self._planes]
        bending, beds, arms = ([at[names[k]] for names in planes] for k in range(3))
        twisting = at["stiffness"] + at["force"] * at["polar"]
        tension, masses = [at["force"]] * self._planes, [at["mass"]] * self._planes
        return np.array(
            [at["warping"], *bending, twisting, *tension, *beds, *arms, at["rotary"], *masses]
        )

    def _by_field(self, states: Floats, column: int) -> Floats:
        return np.moveaxis(states[..., column : BLOCK * (self._planes + 1) : BLOCK], -1, 0)

    def terms(self, coefficients: Floats, states: Floats, omega_squared: Floats) -> Floats:
        curvature = self._by_field(states, MOMENT) / coefficients[: self._planes + 1, None]
        moved, slope = self._by_field(states, DEFLECTION), self._by_field(states, SLOPE)
        arms = -2.0 * slope[0] * self._by_field(states, SHEAR)[1:]
        kinetic = -omega_squared[:, None] * moved**2
        return np.concatenate((curvature**2, slope**2, moved[1:] ** 2, arms, kinetic))

    def hamiltonian(self, coefficients: Floats, states: Floats, omega_squared: Floats) -> Floats:
        parts, fields = (
            coefficients[:, None] * self.terms(coefficients, states, omega_squared),
            self._planes + 1,
        )
        work = np.sum(self._by_field(states, FORCE) * self._by_field(states, SLOPE), axis=0)
        bending, kinetic = parts[:fields].sum(axis=0), parts[-fields:].sum(axis=0)
        return np.asarray(self.strain(parts) + kinetic - 2.0 * (work + bending))

    def strain(self, parts: Floats) -> Floats:
        return np.asarray(parts[: 2 + 3 * self._planes].sum(axis=0))


def _softening(elements: Array, buckling: bool) -> Floats:
    fields, half = int(elements["width"][0]) // 4, 0.5 * elements["length"]
    if buckling:
        weights = np.transpose([elements["polar"], *[np.ones(len(half))] * (fields - 1)])
        rates = weights * (np.abs(elements["force"]) * half)[:, None]
        return np.asarray(np.kron(rates, np.arange(4) != SWAY))
    masses = np.transpose([elements["rotary"], *[elements["mass"]] * (fields - 1)])
    return np.asarray((masses * half[:, None] ** 3).repeat(4, axis=1))


_KERNELS = Kernels(stiffness, particular, sample, _wave_scales, _static_scales, _phases, _bearing)


def _kind(planes: int) -> ElementKind:
    blocks = range(0, BLOCK * (planes + 1), BLOCK)

    def for_each_field(matrix: Floats) -> Floats:
        return np.hstack([np.kron(np.eye(planes + 1), end) for end in np.hsplit(matrix, 2)])

    return ElementKind(
        ends=tuple(
            End(share, block + displacement, block + force)
            for share in (0, 1)
            for block in blocks
            for displacement, force in ((DEFLECTION, FORCE), (ROTATION, MOMENT))
        ),
        natural=(for_each_field(BAR.natural[0]), for_each_field(BAR.natural[1])),
        kernels=_KERNELS,
        inertia={block + DEFLECTION: "mass" if block else "rotary" for block in blocks},
        energy=_Energy(planes),
        softening=_softening,
        wave_number=_wave_number,
        tilts=tuple(4 * plane + TILT for plane in range(1, planes + 1)),
        buckles=tuple(blocks),
        halves=True,
    )


THIN_WALLED = tuple(map(_kind, range(3)))  # by the number of planes that are coupled to the twist
