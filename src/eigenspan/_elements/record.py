"""The three kinds of element, and the equations that every kernel shares.

A **bar** bends. With deflection w, section rotation ψ (anticlockwise, like dw/dx), transverse
force V and sagging moment M, under a load g per length:

    w' = aψ + fV      ψ' = M/EI      V' = qw - g      M' = pψ - aV
    a = GA/(GA + N)   f = 1/(GA + N)   p = aN - ρIω²   q = k - mω²

N is the axial force, tension positive, and k the foundation modulus. Euler-Bernoulli theory is
1/GA = ρI = 0. A plate strip, w(x) sin αy, is a bar with 2Dα² added to N, Dα⁴ + α² × (the force
across) added to k, and the end forces V - νDα²ψ and M - νDα²w.

A **rod** stretches or twists: w' = V/EA, V' = qw - g. A **point** is a spring, mass and dashpot.

Kernels work on -1 ≤ ξ ≤ 1, with x = hξ from the middle, h half the length, and the state
(w/h, ψ, Vh²/EI, Mh/EI); a rod keeps V as it is. An element's *natural coordinates* separate
rigid motion from deformation, so that a short element's small inertia is not lost beside its
stiffness:

    bar    (w₁ + w₂)/2h,  (ψ₂ - ψ₁)/2,  (w₂ - w₁)/2h,  (ψ₁ + ψ₂)/2 - (w₂ - w₁)/2h
    rod    (w₁ + w₂)/2h,  (w₂ - w₁)/2h
    point  w

The first half of them is symmetric about the middle and the second half antisymmetric.
*Natural forces* are their work conjugates.

Kernels are compiled for real or for complex numbers, after the type of their `like` argument or
their working space. Only a damped response needs the complex version.
"""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from eigenspan._compiled.doubled import fitting, inverse
from eigenspan._compiled.jit import inner

# A kind's value is the number of its coordinates.
POINT, ROD, BAR = 1, 2, 4
UNIFORM = -1


class Element(NamedTuple):
    """One row of an element table, in SI."""

    kind: int
    length: float = 0.0
    stiffness: float = 0.0  # EI, D, EA (infinite if inextensible), GJ, or a spring's
    mass: float = 0.0
    shear_flexibility: float = 0.0  # 1/GA
    rotary: float = 0.0  # ρI
    foundation: float = 0.0
    force: float = 0.0  # N at load factor 1
    wave: float = 0.0  # a plate strip's α
    poisson: float = 0.0
    force_across: float = 0.0
    dashpot: float = 0.0
    profile: int = UNIFORM  # a row of the profile table, if properties vary along the element


ELEMENT = np.dtype(
    [(name, np.int64 if name in ("kind", "profile") else np.float64) for name in Element._fields]
)

# A profile holds these fields as polynomials in ξ, lowest power first; stiffness as its inverse.
PROFILE_FIELDS = ("stiffness", "shear_flexibility", "mass", "rotary", "foundation", "force")
FLEXIBILITY, SHEAR_FLEXIBILITY, MASS, ROTARY, FOUNDATION, FORCE = range(6)
PROFILE_TERMS = 14


class Trial(NamedTuple):
    """The state in which elements are evaluated."""

    omega_squared: float
    load_factor: float = 1.0
    loss_factor: float = 0.0
    dashpot_omega: float = 0.0  # ω where dashpots act, otherwise zero


Record: TypeAlias = Any  # one row of an ELEMENT array
Number: TypeAlias = Any  # real or complex
State: TypeAlias = tuple[Number, Number, Number, Number]
Coefficients: TypeAlias = State


@inner
def damped(trial: Trial, like: Any) -> Number:
    """1 + iη, which multiplies E and G."""
    return fitting(complex(1.0, trial.loss_factor), like)


@inner
def rigidity(element: Record, trial: Trial, like: Any) -> Number:
    """The unit of the kernels' moments, times h: EI for a bar, h² for a rod."""
    if element.kind == ROD:
        return 0.25 * element.length * element.length
    return element.stiffness * damped(trial, like)


@inner
def force_unit(element: Record, trial: Trial, like: Any) -> Number:
    """What turns the kernels' natural forces into SI."""
    return rigidity(element, trial, like) * (4.0 / element.length)


@inner
def edge_coupling(element: Record) -> float:
    """A plate strip's να²h²."""
    coupling: float = 0.25 * element.poisson * element.wave * element.length
    return coupling * float(element.wave * element.length)


@inner
def coefficients(element: Record, trial: Trial, like: Any) -> Coefficients:
    """a, f, p and q of a uniform element, in the kernels' units. A rod has a = p = 0."""
    h2, zero = 0.25 * element.length * element.length, fitting(0.0, like)
    softening = inverse(damped(trial, like))
    flexibility = softening / element.stiffness if element.stiffness < math.inf else zero
    q = element.foundation - element.mass * trial.omega_squared
    if element.kind == ROD:
        return zero, flexibility, zero, zero + q * h2
    force = trial.load_factor * element.force
    wave2 = element.wave * element.wave
    a, f = zero + 1.0, zero
    if element.shear_flexibility > 0.0:
        a = inverse(1.0 + softening * (force * element.shear_flexibility))
        f = a * (element.shear_flexibility * element.stiffness / h2)
    p = (a * force - element.rotary * trial.omega_squared) * flexibility + 2.0 * wave2
    q = (q + trial.load_factor * element.force_across * wave2) * flexibility + wave2 * wave2
    return a, f, p * h2, q * (h2 * h2)


@inner
def in_type(values: State, like: Any) -> State:
    a, b, c, d = values
    return fitting(a, like), fitting(b, like), fitting(c, like), fitting(d, like)
