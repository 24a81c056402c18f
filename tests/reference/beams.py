"""Beams."""

from itertools import accumulate, pairwise

from gmpy2 import mpfr

from reference import members
from reference.matrix import RIGID, Matrix


def bending(keys, s, timoshenko, factor=1, modulus=1, names=("I", "shear_area")):
    own, second_moment = mpfr(keys["mass_per_length"]), mpfr(keys[names[0]])
    return members.bar_equations(
        s,
        keys["E"] * second_moment * modulus,
        own + keys.get("added_mass_per_length", 0),
        keys["G"] * mpfr(keys[names[1]]) * modulus if timoshenko else None,
        own * second_moment / keys["A"] if timoshenko else 0,
        keys.get("axial_force", 0) * mpfr(factor),
        keys.get("foundation", 0),
    )


def line_matrix(model, parts, s, member, extra_points=()):
    """`member(keys, start, end)` gives the stiffness and count between two distances in a part.

    Also gives a function from a position to its joint's name.
    """
    starts = list(accumulate((mpfr(part["length"]) for part in parts), initial=mpfr(0)))
    joints = list(starts)

    def joint(x):
        nearest = min(joints, key=lambda known: abs(known - x))
        if abs(nearest - x) < 1e-12 * starts[-1]:
            return nearest
        joints.append(mpfr(x))
        return joints[-1]

    matrix, hinged = Matrix(), set()
    for x in extra_points:
        joint(x)
    for support in model.get("supports", ()):
        x, kind = joint(support["x"]), support["type"]
        held = kind in ("pinned", "fixed"), kind in ("guided", "fixed")
        matrix.spring(("w", x), RIGID * held[0] + support.get("stiffness", 0))
        matrix.spring(("left", x), RIGID * held[1] + support.get("rotational_stiffness", 0))
    for number, mass in enumerate(model.get("masses", ())):
        x = joint(mass["x"])
        matrix.spring(("rider", number), -s * mass.get("mass", 0))
        matrix.spring({("rider", number): 1, ("w", x): -1}, mass.get("stiffness", RIGID))
        matrix.spring(("left", x), -s * mass.get("rotary_inertia", 0))
    for hinge in model.get("hinges", ()):
        hinged.add(x := joint(hinge["x"]))
        matrix.spring({("left", x): 1, ("right", x): -1}, hinge.get("rotational_stiffness", 0))
    for a, b in pairwise(sorted(joints)):
        index = max(i for i, start in enumerate(starts) if start <= a)
        ends = [("w", a), ("right" if a in hinged else "left", a), ("w", b), ("left", b)]
        matrix.add(ends, *member(parts[index], a - starts[index], b - starts[index]))
    return matrix, joint


def beam_matrix(model, omega, factor=1, modulus=1, extra_points=()):
    s, timoshenko = mpfr(omega) ** 2, model.get("theory") == "timoshenko"

    def member(keys, start, end):
        return members.uniform(bending(keys, s, timoshenko, factor, modulus), end - start)

    return line_matrix(model, model["segments"], s, member, extra_points)


def beam_count(model):
    return lambda omega: beam_matrix(model, omega)[0].count()
