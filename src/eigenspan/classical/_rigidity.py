"""The support rigidity coefficient q of the Ottawa thesis (1971).

With β = L (mω²/EI)^¼, q places a mode between two classical limits: β² = β₀² + q (β₁² - β₀²).
A case's *parameter* is kL³/EI for a linear spring, kL/EI for a torsion spring, or the beam's mass
over the tip's. With two springs it is the larger, and `alpha` is the smaller over the larger.
"""

import functools
import math
from typing import Any, NamedTuple

import numpy as np

from eigenspan._analysis.requests import Request, choice, hertz, quantity, whole_number
from eigenspan._api.kinds import Beam
from eigenspan._errors import ModelError, shown
from eigenspan._model.reading import units
from eigenspan._model.reading.fields import Quantity
from eigenspan.classical._constants import (
    NOT_NEGATIVE,
    POSITIVE,
    clamped_count,
    stiffnesses,
    unit_bar,
)

UNIT_SPAN = {"length": 1.0, "E": 1.0, "I": 1.0, "mass_per_length": 1.0}
TABULATED_Q = (0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
_RULE_FROM = 0.8
_HELD = {"clamped": (0, 1), "pinned": (0,), "free": ()}


class _Case(NamedTuple):
    soft: str  # the ends at q = 0
    stiff: str
    larger: int  # the freedom, of w₁ θ₁ w₂ θ₂, with the parameter's spring
    smaller: int | None = None


CASES = {
    "clamped-spring": _Case("clamped-free", "clamped-pinned", 2),
    "pinned-spring": _Case("pinned-free", "pinned-pinned", 2),
    "spring-spring": _Case("free-free", "pinned-pinned", 0, 2),
    "clamped-torsion": _Case("clamped-pinned", "clamped-clamped", 3),
    "pinned-torsion": _Case("pinned-pinned", "pinned-clamped", 3),
    "torsion-free": _Case("pinned-free", "clamped-free", 1),
    "torsion-torsion": _Case("pinned-pinned", "clamped-clamped", 1, 3),
    "torsion-spring-linear-larger": _Case("pinned-free", "clamped-pinned", 2, 1),
    "torsion-spring-torsion-larger": _Case("pinned-free", "clamped-pinned", 1, 2),
    "clamped-tip-mass": _Case("clamped-pinned", "clamped-free", 2),
}
_TIP_MASS = "clamped-tip-mass"


def spring_unit(case: str) -> str:
    """The SI unit of the larger spring."""
    return "N m/rad" if CASES[case].larger % 2 else "N/m"


def _supports(ends: str) -> list[dict[str, Any]]:
    return [{"x": float(x), "type": end} for x, end in enumerate(ends.split("-")) if end != "free"]


def _beta_squared(mode: int, **keys: Any) -> float:
    return float(Beam(segments=[UNIT_SPAN], **keys)._find_modes(Request(mode)).omega[-1])


@functools.lru_cache(maxsize=4096)
def classical_beta_squared(ends: str, mode: int) -> float:
    """Rigid-body modes count."""
    return _beta_squared(mode, supports=_supports(ends))


class _Beam(NamedTuple):
    name: str
    mode: int
    alpha: float

    @property
    def limits(self) -> tuple[float, float]:
        # A very heavy tip mass pins its end, below one slow mode of its own.
        soft = "pinned-free" if self.name == _TIP_MASS else CASES[self.name].soft
        return classical_beta_squared(soft, self.mode), classical_beta_squared(
            CASES[self.name].stiff, self.mode
        )

    @property
    def ends(self) -> str:
        return "clamped-free" if self.name == _TIP_MASS else CASES[self.name].soft

    def springs(self, parameter: float) -> dict[int, float]:
        case = CASES[self.name]
        return {
            case.larger: parameter,
            **({} if case.smaller is None else {case.smaller: self.alpha * parameter}),
        }

    def q_of(self, beta_squared: float) -> float:
        soft, stiff = self.limits
        return (beta_squared - soft) / (stiff - soft)


def _beam(case: str, mode: Any, alpha: Any) -> _Beam:
    has_two = CASES[choice("case", case, list(CASES))].smaller is not None
    if has_two == (alpha is None):
        remedy = (
            "has two springs. Give alpha, the smaller over the larger."
            if has_two
            else "takes no alpha. Leave it out."
        )
        raise ModelError(f"{case} {remedy}")
    ratio = quantity("alpha", alpha, POSITIVE) if has_two else 0.0
    if ratio > 1.0:
        raise ModelError(
            f"alpha: {shown(alpha)} is above 1. Give the smaller parameter over the larger."
        )
    return _Beam(case, whole_number("mode", mode, 10_000), ratio)


def support_rigidity(
    case: str, parameter: float, mode: int = 1, *, alpha: float | None = None
) -> float:
    """The exact rigidity q, which places a mode between two classical limits.

    Args:
        case: The class of supports, such as "clamped-spring".
        parameter: kL³/EI for a linear spring, kL/EI for a torsion spring, or the beam's mass over
            the tip's. With two springs, the larger.
        mode: The mode's number, from 1.
        alpha: With two springs, the smaller parameter over the larger.

    Returns:
        q, where β² = β₀² + q (β₁² - β₀²) and β = L (mω²/EI)^¼.

    Example:
        >>> round(classical.support_rigidity("clamped-spring", 25), 3)
        0.501
    """
    beam, parameter = _beam(case, mode, alpha), quantity("parameter", parameter, POSITIVE)
    if case == _TIP_MASS:
        masses = [{"x": 1.0, "mass": 1.0 / parameter}]
        return beam.q_of(_beta_squared(mode, supports=_supports(beam.ends), masses=masses))
    springs = [
        {
            "x": float(freedom // 2),
            "rotational_stiffness" if freedom % 2 else "stiffness": stiffness,
        }
        for freedom, stiffness in beam.springs(parameter).items()
    ]
    return beam.q_of(_beta_squared(mode, supports=_supports(beam.ends) + springs))


def spring_parameter(case: str, q: float, mode: int = 1, *, alpha: float | None = None) -> float:
    """Find the springs that give a support rigidity. It inverts `support_rigidity`.

    Args:
        case: The class of supports, such as "clamped-spring".
        q: From 0 to 1.
        mode: The mode's number, from 1.
        alpha: With two springs, the smaller parameter over the larger.

    Returns:
        The parameter.

    Example:
        >>> round(classical.spring_parameter("clamped-spring", 0.5), 2)
        24.93
    """
    from scipy.optimize import brentq

    beam = _beam(case, mode, alpha)
    if not 0.0 < (q := quantity("q", q, NOT_NEGATIVE)) < 1.0:
        raise ModelError(
            f"q: {shown(q)} is a classical limit or beyond. Give a value between 0 and 1."
        )
    soft, stiff = beam.limits
    beta = math.sqrt(soft + q * (stiff - soft))
    bar = unit_bar(beta)
    K, kK, Q, qQ, T, tT = map(float, stiffnesses(bar, 1.0))
    ends = np.array([[T, Q, -tT, qQ], [Q, K, -qQ, kK], [-tT, -qQ, T, -Q], [qQ, kK, -Q, K]])
    held = [
        2 * end + freedom
        for end, name in enumerate(beam.ends.split("-"))
        for freedom in _HELD[name]
    ]
    free, below = (
        [freedom for freedom in range(4) if freedom not in held],
        mode - 1 - clamped_count(bar, 1.0),
    )

    def eigenvalue(logarithm: float) -> float:
        matrix, parameter = ends.copy(), math.exp(logarithm)
        for freedom, spring in beam.springs(
            -(beta**4) / parameter if case == _TIP_MASS else parameter
        ).items():
            matrix[freedom, freedom] += spring
        # Scaling keeps the signs, and stops one large spring from swamping the rest.
        scale = 1.0 / np.sqrt(
            np.abs(ends.diagonal())
            + np.abs(matrix.diagonal() - ends.diagonal())
            + [beta**3, beta] * 2
        )
        return float(
            np.linalg.eigvalsh((matrix * scale * scale[:, None])[np.ix_(free, free)])[below]
        )

    try:
        return math.exp(brentq(eigenvalue, -70.0, 70.0, xtol=1e-13))
    except (ValueError, IndexError):
        raise ModelError(
            f"q: {shown(q)} is too near a classical limit to tell the spring from it."
        ) from None


def spring_from_frequency(
    case: str,
    frequency: float | str,
    *,
    length: float | str,
    E: float | str,
    I: float | str,  # noqa: E741
    mass_per_length: float | str,
    mode: int = 1,
    alpha: float | None = None,
) -> float:
    """Find a support's stiffness from a measured frequency.

    Args:
        case: The class of supports, such as "clamped-spring".
        frequency: In Hz.
        length: In m.
        E: Young's modulus, in Pa.
        I: The second moment of area, in m⁴.
        mass_per_length: In kg/m.
        mode: The mode's number, from 1.
        alpha: With two springs, the smaller parameter over the larger.

    Returns:
        The (larger) spring's stiffness in N/m or N·m/rad, or the tip mass in kg.

    Example:
        >>> bar = {"length": "2 m", "E": "210 GPa", "I": "80 cm4", "mass_per_length": "6 kg/m"}
        >>> round(classical.spring_from_frequency("clamped-spring", "40 Hz", **bar))
        132824
    """
    beam, span = _beam(case, mode, alpha), quantity("length", length, Quantity(units.LENGTH))
    rigidity = quantity("E", E, Quantity(units.MODULUS)) * quantity(
        "I", I, Quantity(units.SECOND_MOMENT)
    )
    mass = quantity("mass_per_length", mass_per_length, Quantity(units.MASS_PER_LENGTH))
    per_beta_squared = math.sqrt(rigidity / mass) / span**2 / (2.0 * math.pi)
    if not 0.0 < (q := beam.q_of(hertz("frequency", frequency) / per_beta_squared)) < 1.0:
        soft, stiff = (limit * per_beta_squared for limit in beam.limits)
        raise ModelError(
            f"frequency: {shown(frequency)} cannot be mode {mode} of this beam, which lies between "
            f"{soft:.6g} and {stiff:.6g} Hz. Check the mode and the case."
        )
    parameter = spring_parameter(case, q, mode, alpha=alpha)
    if case == _TIP_MASS:
        return mass * span / parameter
    return parameter * rigidity / span ** (1 if CASES[case].larger % 2 else 3)


class TabulatedRigidity(NamedTuple):
    q: float  # as read from the thesis's tables
    exact_q: float
    frequency_error: float  # relative
    rule: str


def _read_table(case: str, parameter: float, mode: int, alpha: float | None) -> float:
    limit = spring_parameter(case, _RULE_FROM, mode, alpha=alpha)
    if parameter > limit:
        return 1.0 - (1.0 - _RULE_FROM) * limit / parameter
    rows = [q for q in TABULATED_Q if q <= _RULE_FROM]
    parameters = [spring_parameter(case, q, mode, alpha=alpha) for q in rows]
    return float(np.interp(parameter, [0.0, *parameters], [0.0, *rows]))


def tabulated_rigidity(
    case: str, parameter: float, mode: int = 1, *, alpha: float | None = None
) -> TabulatedRigidity:
    """Read q as the thesis does: linearly between rows and tables, or above 0.8 by 1 - 0.2 λ₀.₈/λ.

    Args:
        case: The class of supports, such as "clamped-spring".
        parameter: As for `support_rigidity`.
        mode: The mode's number, from 1.
        alpha: With two springs, the smaller parameter over the larger.

    Returns:
        The reading, beside the exact value and the error.

    Example:
        >>> reading = classical.tabulated_rigidity("clamped-spring", 25)
    """
    beam, exact = _beam(case, mode, alpha), support_rigidity(case, parameter, mode, alpha=alpha)
    parameter = quantity("parameter", parameter, POSITIVE)
    if alpha is None:
        q = _read_table(case, parameter, mode, None)
    elif beam.alpha < 0.1:
        raise ModelError(
            f"alpha: {shown(alpha)} is below the tables, which start at 0.1. Use support_rigidity."
        )
    else:
        tables = [
            rounding(round(10.0 * beam.alpha, 9)) / 10.0 for rounding in (math.floor, math.ceil)
        ]
        q = float(
            np.interp(
                beam.alpha, tables, [_read_table(case, parameter, mode, one) for one in tables]
            )
        )
    soft, stiff = beam.limits
    error = (q - exact) * (stiff - soft) / (soft + exact * (stiff - soft))
    return TabulatedRigidity(
        q, exact, error, "the rule above 0.8" if q > _RULE_FROM else "linear interpolation"
    )
