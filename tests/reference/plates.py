"""Plates: a strip for each number of half waves, from Kirchhoff's energy with w = W(x) sin αy."""

import gmpy2
from gmpy2 import mpfr

from reference import members
from reference.beams import line_matrix


def strip_matrix(model, half_waves, omega, factor=1):
    s, alpha2 = mpfr(omega) ** 2, (half_waves * gmpy2.const_pi() / model["width"]) ** 2

    def member(keys, start, end):
        nu = mpfr(keys["nu"])
        rigidity = keys["E"] * mpfr(keys["thickness"]) ** 3 / 12 / (1 - nu**2)
        equations = members.bar_equations(
            s,
            rigidity,
            keys["density"] * mpfr(keys["thickness"]),
            N=2 * (1 - nu) * rigidity * alpha2 + factor * keys.get("force_along", 0),
            k=(rigidity * alpha2 + factor * keys.get("force_across", 0)) * alpha2
            + keys.get("foundation", 0),
            coupling=-nu * rigidity * alpha2,
        )
        return members.uniform(equations, end - start)

    return line_matrix(model, model["panels"], s, member)[0]


def plate_count(model, most_waves, buckling=False):
    def count(root):
        trial = (0, root) if buckling else (root, 1)
        return sum(strip_matrix(model, m, *trial).count() for m in range(1, most_waves + 1))

    return count
