"""Veletsos and Newmark's two-parameter march, for beams on flexible supports (sections 26 to 31).

Two solutions, ' and '', go from joint to joint. Each is (δ, θ, F, M): a joint's motion, and the
force and moment that hold everything to its left in that motion.
"""

from decimal import Decimal

from eigenspan._elements.record import (
    Element,
)
from eigenspan._model.line import Joint
from eigenspan.classical._constants import Stiffnesses
from eigenspan.classical._scope import Row, refuse
from eigenspan.classical._working import ONE, ZERO, Cycle, Working, span_columns

_DEFLECTION, _ROTATION, _FORCE, _MOMENT = range(4)
_LARGEST_LAMBDA = 30.0  # the divisor kK tT - qQ² falls as exp(-λ), and is then lost in rounding

_Solution = list[Decimal]


def _release(pair: list[_Solution], held: int, freed: int) -> list[_Solution]:
    """Combine the two so that one entry is zero, and let a new unknown take the second's place."""
    first, second = pair
    combined = [a * second[held] - b * first[held] for a, b in zip(first, second, strict=True)]
    combined[freed] = ZERO if freed >= _FORCE else combined[freed]
    return [combined, [ONE if index == freed else ZERO for index in range(4)]]


def _across_joint(
    pair: list[_Solution], joint: Joint, girder: Element | None, cycle: Cycle
) -> list[_Solution]:
    s = cycle.omega_squared
    spring, restraint = joint.stiffness - s * joint.mass, cycle.restraint(joint)
    spring -= sum(
        s * r.mass * r.stiffness / ((r.stiffness - s * r.mass) or 1e-16 * r.stiffness)
        for r in joint.sprung
    )
    if girder:  # it bends antisymmetrically, and half of it sways with each column
        constants = cycle.constants(girder)
        spring, restraint = (
            spring - 0.5 * s * girder.mass * girder.length,
            restraint + constants.K + constants.kK,
        )
    for solution in pair:
        solution[_FORCE] += cycle.scaled(spring, 3) * solution[_DEFLECTION]
        solution[_MOMENT] += restraint * solution[_ROTATION]
        if joint.hinge:
            solution[_ROTATION] += solution[_MOMENT] / cycle.scaled(joint.hinge, 1)
    for applies, held, freed in (
        (joint.holds_deflection, _DEFLECTION, _FORCE),
        (joint.holds_rotation, _ROTATION, _MOMENT),
        (joint.hinge == 0.0, _MOMENT, _ROTATION),
    ):
        pair = _release(pair, held, freed) if applies else pair
    return pair


def _across_span(solution: _Solution, constants: Stiffnesses[Decimal]) -> _Solution:
    """The paper's equations 48 and 49, solved for the next joint."""
    (K, kK, Q, qQ, T, tT), (delta, theta, force, moment) = constants, solution
    force, moment = force + T * delta + Q * theta, moment + Q * delta + K * theta
    divisor = kK * tT - qQ * qQ
    far_delta, far_theta = (
        (kK * force - qQ * moment) / divisor,
        (qQ * force - tT * moment) / divisor,
    )
    return [
        far_delta,
        far_theta,
        T * far_delta - tT * delta - Q * far_theta - qQ * theta,
        K * far_theta + kK * theta - Q * far_delta + qQ * delta,
    ]


def two_parameter(row: Row, cycle: Cycle) -> Working:
    if max(map(cycle.lam, row.spans)) > _LARGEST_LAMBDA:
        refuse(f"λ above {_LARGEST_LAMBDA:g} in a span, where the march loses all its digits")
    constants = [cycle.constants(span) for span in row.spans]
    pair, arrivals = [[ZERO, ONE, ZERO, ZERO], [ONE, ZERO, ZERO, ZERO]], []
    for index, joint in enumerate(row.joints):
        arrivals.append([solution[:_FORCE] for solution in pair])
        pair = _across_joint(pair, joint, row.girders[index] if row.girders else None, cycle)
        if index == 0:
            arrivals[0] = [solution[:_FORCE] for solution in pair]
        if index < len(constants):
            pair = [_across_span(solution, constants[index]) for solution in pair]
    listed = {name: [getattr(c, name) for c in constants] for name in Stiffnesses._fields}
    for which, mark in enumerate(("'", "''")):
        for place, name in enumerate(("deflection", "rotation")):
            listed[name + mark] = [arrival[which][place] for arrival in arrivals]
    residual = pair[0][_MOMENT] * pair[1][_FORCE] - pair[1][_MOMENT] * pair[0][_FORCE]
    meaning = "the determinant of the two conditions at the last joint"
    return Working(span_columns(cycle, row.spans, **listed), residual, meaning)
