"""Veletsos and Newmark's recurrences for beams and plates on rigid supports (sections 9 to 13)."""

import math
from decimal import Decimal

from eigenspan._quantities import Measure
from eigenspan._tables import Column
from eigenspan.classical._scope import Row, refuse
from eigenspan.classical._working import ONE, ZERO, Cycle, Working, column, span_columns

_PATIENCE, _MOST_CYCLES = 100, 5_000
_BALANCED, _DIVERGED = 1e-15, 1e9
_SHOWN_CYCLES = 8
_EXCITING_MOMENT = "the exciting moment at the last joint, in EI/L"
_END_ROTATION = "the rotation at the fixed end"


def _near_and_far(row: Row, cycle: Cycle) -> tuple[list[Decimal], list[Decimal], list[Decimal]]:
    """K and kK by span, and R by joint."""
    constants = [cycle.constants(span) for span in row.spans]
    return (
        [c.K for c in constants],
        [c.kK for c in constants],
        [cycle.restraint(j) for j in row.joints],
    )


def _joint_stiffnesses(K: list[Decimal], R: list[Decimal]) -> list[Decimal]:
    return [a + b + r for a, b, r in zip([ZERO, *K], [*K, ZERO], R, strict=True)]


def three_slope(row: Row, cycle: Cycle) -> Working:
    """θⱼ₊₁ = -(K̄ⱼ θⱼ + kKⱼ₋₁ θⱼ₋₁) / kKⱼ, from θ₁ = 1, or from M₁ = 1 at a fixed end."""
    K, kK, R = _near_and_far(row, cycle)
    total = _joint_stiffnesses(K, R)
    rotations = [ZERO, ONE / kK[0]] if row.joints[0].holds_rotation else [ONE, -total[0] / kK[0]]
    for j in range(1, len(K)):
        rotations.append(-(total[j] * rotations[j] + kK[j - 1] * rotations[j - 1]) / kK[j])
    columns = span_columns(cycle, row.spans, K=K, kK=kK, K_joint=total, rotation=rotations)
    if row.joints[-1].holds_rotation:
        return Working(columns, rotations[-1], _END_ROTATION)
    return Working(columns, total[-1] * rotations[-1] + kK[-1] * rotations[-2], _EXCITING_MOMENT)


def effective_stiffness(row: Row, cycle: Cycle) -> Working:
    """K'ⱼ = Kⱼ - kKⱼ² / (Kⱼ + Rⱼ + K'ⱼ₋₁)."""
    K, kK, R = _near_and_far(row, cycle)
    effective = [K[0] if row.joints[0].holds_rotation else K[0] - kK[0] ** 2 / (K[0] + R[0])]
    for j in range(1, len(K)):
        effective.append(K[j] - kK[j] ** 2 / (K[j] + R[j] + effective[-1]))
    columns = span_columns(cycle, row.spans, K=K, kK=kK, R=R, K_effective=effective)
    if row.joints[-1].holds_rotation:
        return Working(
            columns, ONE / effective[-1], "the effective flexibility at the fixed end, in L/EI"
        )
    return Working(
        columns, effective[-1] + R[-1], "the effective stiffness at the last joint, in EI/L"
    )


def three_moments(row: Row, cycle: Cycle) -> Working:
    """Mⱼ₊₁ = -((Fⱼ₋₁ + Fⱼ) Mⱼ + Gⱼ₋₁ Mⱼ₋₁) / Gⱼ, for sagging moments."""
    for joint in row.joints[1:-1]:
        if joint.rotational_stiffness or joint.rotary_inertia:
            refuse(
                "the rotational spring or inertia at x = ",
                Measure(joint.x, "m"),
                ", where the moment jumps",
            )
    K, kK, R = _near_and_far(row, cycle)
    F = [near / (near**2 - far**2) for near, far in zip(K, kK, strict=True)]
    G = [far / (near**2 - far**2) for near, far in zip(K, kK, strict=True)]
    rotation, first = (ZERO, ONE) if row.joints[0].holds_rotation else (ONE, -R[0])
    moments = [first, (rotation - F[0] * first) / G[0]]
    for j in range(1, len(K)):
        moments.append(-((F[j - 1] + F[j]) * moments[j] + G[j - 1] * moments[j - 1]) / G[j])
    rotation = -(G[-1] * moments[-2] + F[-1] * moments[-1])
    columns = span_columns(cycle, row.spans, F=F, G=G, moment=moments)
    if row.joints[-1].holds_rotation:
        return Working(columns, rotation, _END_ROTATION)
    return Working(columns, R[-1] * rotation - moments[-1], _EXCITING_MOMENT)


def moment_distribution(row: Row, cycle: Cycle) -> Working:
    """Turn the last free joint by 1 and lock it; balance the others in turn, carrying over."""
    K, kK, R = _near_and_far(row, cycle)
    free = [index for index, joint in enumerate(row.joints) if not joint.holds_rotation]
    if not free:
        refuse("a span with both ends fixed, which has no joint to turn")
    total, far, last = (
        [float(k) for k in _joint_stiffnesses(K, R)],
        [*map(float, kK), 0.0],
        free.pop(),
    )
    unbalanced = [0.0] * len(total)
    unbalanced[last] = total[last]
    if free:
        unbalanced[last - 1] = far[last - 1]
    scale, history, left = abs(total[last]) + abs(far[last - 1]), [(0, list(unbalanced))], 0.0
    ratio, note = math.nan, ""
    for number in range(1, _MOST_CYCLES + 1):
        carried = far[last - 1] * -unbalanced[last - 1] / total[last - 1] if free else 0.0
        for j in reversed(free):
            turn, unbalanced[j] = -unbalanced[j] / total[j], 0.0
            unbalanced[j + 1] += far[j] * turn
            if j > free[0]:
                unbalanced[j - 1] += far[j - 1] * turn
        history[_SHOWN_CYCLES:] = [(number, list(unbalanced))]
        left = sum(abs(unbalanced[j]) for j in free) / scale
        if not _BALANCED < left < _DIVERGED or not carried:
            break
        # In the end each cycle carries back a fixed share of the one before: a geometric series.
        ratio, earlier = far[last - 1] * -unbalanced[last - 1] / total[last - 1] / carried, ratio
        if number > _PATIENCE and abs(ratio - earlier) < 1e-15 and abs(ratio) < 1.0:
            unbalanced[last] += carried * ratio / (1.0 - ratio)
            left, note = 0.0, f", with the cycles after {number} summed as a series"
            break
    columns = [Column("cycle", "Cycle", [number for number, _ in history], "d")]
    for j in (*free, last):
        moments = [moments[j] for _, moments in history]
        columns.append(column(f"joint_{j + 1}", f"Moment at\njoint {j + 1}", moments, len(history)))
    if left > _BALANCED:
        how = "diverges" if left > 1.0 or abs(ratio) >= 1.0 else "has not converged"
        return Working(columns, None, f"Moment distribution {how} after {history[-1][0]} cycles")
    return Working(
        columns,
        Decimal(unbalanced[last]),
        f"the effective stiffness at joint {last + 1}, in EI/L{note}",
    )
