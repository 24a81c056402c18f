"""The equations of a thin-walled member, by Vlasov's theory.

Its *fields* q are the twist φ, and then the shear centre's deflection v in each plane of bending
that is coupled to it: none, one or two. In such a plane the centroid moves by V = v + aφ, where a
is the plane's arm. With N the axial force, tension positive, twice the energy per length is

    EIw φ''² + (GJ + N r²) φ'² - ω² ρIp φ² + Σ [EI v''² + N V'² + (k - mω²) V²]

which is q''ᵀ D q'' + q'ᵀ P q' + qᵀ Q q, with D diagonal. Under a load g per length,

    M = D q''          F = P q' - M'          F' = Q q - g

Kernels use √D q/h, which makes D the identity. Each field has the four natural coordinates of a
bar, and a block of a bar's columns in a table of states. The element's ends and coordinates hold V
in place of v, since nodes lie on the centroid, but v' as the rotation.
"""

import math

from eigenspan._arrays import Array, Floats
from eigenspan._compiled.doubled import inverse
from eigenspan._compiled.jit import inner, keep_compact, outlined
from eigenspan._elements.record import PRELOAD, UNIFORM, Record, Trial, damped

SWAY, BENDING, TILT, SHEARING = range(4)  # each field's natural coordinates
# The matrices in `Halving.equations`. P_RATE is dP/dξ, and LOAD has one row.
P, P_RATE, Q, LOAD = range(4)


@inner
def field_count(element: Record) -> int:
    return int(element.width // 4)


@inner
def rigidity(element: Record, field: int) -> float:
    return float((element.warping, element.first_bending, element.second_bending)[field])


@inner
def arm(element: Record, field: int) -> float:
    return float((0.0, element.first_arm, element.second_arm)[field])


@inner
def foundation(element: Record, field: int) -> float:
    return float((0.0, element.foundation, element.second_foundation)[field])


@inner
def arms_squared(element: Record) -> float:
    return float(element.first_arm**2 + element.second_arm**2)


@inner
def force_rate(element: Record, profiles: Floats) -> float:
    """dN/dξ at a load factor of 1. Nothing else varies along it."""
    return 0.0 if element.profile == UNIFORM else float(profiles[element.profile, PRELOAD, 1])


@outlined
def set_equations(element: Record, profiles: Floats, trial: Trial, out: Array) -> None:
    """With no load."""
    keep_compact()
    n, h2 = field_count(element), 0.25 * element.length * element.length
    force = trial.load_factor * element.force
    rate = trial.load_factor * force_rate(element, profiles)
    softening = inverse(damped(trial, out))
    for i in range(n):
        out[LOAD, 0, i] = 0.0
        for j in range(i + 1):
            tilt = moving = 0.0
            if i == 0:
                tilt, moving = element.polar, -element.rotary * trial.omega_squared
            for plane in range(1, n):
                share = (i == plane) + (i == 0) * arm(element, plane)
                share *= (j == plane) + (j == 0) * arm(element, plane)
                tilt += share
                moving += share * (foundation(element, plane) - element.mass * trial.omega_squared)
            unit = softening * (h2 / math.sqrt(rigidity(element, i) * rigidity(element, j)))
            out[P, i, j] = out[P, j, i] = unit * (force * tilt)
            out[P_RATE, i, j] = out[P_RATE, j, i] = unit * (rate * tilt)
            out[Q, i, j] = out[Q, j, i] = unit * (moving * h2)
    out[P, 0, 0] += element.stiffness * h2 / element.warping


@inner
def set_load(element: Record, trial: Trial, loads: Array, out: Array) -> None:
    """The loads act at the centroid."""
    unit, torque = inverse(damped(trial, out)) * (0.5 * element.length) ** 3, loads[0, 0]
    for plane in range(1, field_count(element)):
        load = loads[2 * plane, 0] + loads[2 * plane, 1] * element.mass
        out[LOAD, 0, plane] = load * unit * (1.0 / math.sqrt(rigidity(element, plane)))
        torque += arm(element, plane) * load
    out[LOAD, 0, 0] = torque * unit * (1.0 / math.sqrt(element.warping))


@inner
def _wave_squared(bending: float, tension: float, inertia: float) -> float:
    """The k² above which bending k⁴ + tension k² exceeds the inertia."""
    root = math.sqrt(tension * tension + 4.0 * bending * inertia)
    return 2.0 * inertia / (root + tension) if tension > 0.0 else 0.5 * (root - tension) / bending


@outlined
def _bound(element: Record, trial: Trial, slack: float) -> float:
    """On k², by (v + aφ)² ≤ (1 + 1/slack) v² + (1 + slack) a² φ²."""
    keep_compact()
    squeeze, arms = max(-trial.load_factor * element.force, 0.0), arms_squared(element)
    moving = max(element.mass * trial.omega_squared, element.foundation, element.second_foundation)
    most = _wave_squared(
        element.warping,
        element.stiffness - squeeze * (element.polar + (1.0 + slack) * arms),
        element.rotary * trial.omega_squared + 2.0 * arms * moving,
    )
    tension = -squeeze * (1.0 + 1.0 / slack)
    for plane in range(1, field_count(element)):
        most = max(most, _wave_squared(rigidity(element, plane), tension, 2.0 * moving))
    return most


@outlined
def wave_number(element: Record, trial: Trial) -> float:
    """No wave along it is shorter, at this trial or a lower one."""
    keep_compact()
    squeeze, arms = -trial.load_factor * element.force, arms_squared(element)
    spare, most = element.stiffness - squeeze * (element.polar + arms), _bound(element, trial, 1.0)
    if 0.0 < spare < 2.0 * squeeze * arms:  # compression has taken nearly all of GJ
        most = min(most, _bound(element, trial, 0.5 * spare / (squeeze * arms)))
    return math.sqrt(most)
