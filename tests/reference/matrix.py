"""A sparse dynamic stiffness matrix on named freedoms."""

from collections import defaultdict

import numpy as np
from gmpy2 import mpfr

RIGID = mpfr(10) ** 70
_SLACK = mpfr(10) ** -70  # holds what has neither stiffness nor mass


class Matrix:
    """A motion is a freedom's name, or a dict of names and weights."""

    def __init__(self):
        self.rows = defaultdict(lambda: defaultdict(mpfr))
        self.clamped = 0

    def add(self, motions, stiffness, clamped=0):
        self.clamped += clamped
        motions = [m if isinstance(m, dict) else {m: 1} for m in motions]
        for (a, b), entry in np.ndenumerate(stiffness):
            for i, left in motions[a].items():
                for j, right in motions[b].items():
                    self.rows[i][j] += entry * left.conjugate() * right

    def spring(self, motion, stiffness):
        self.add([motion], np.array([[stiffness * mpfr(1)]], dtype=object))

    def _eliminate(self, loads):
        rows, done = self.rows, []
        while rows:
            name = min(rows, key=lambda name: len(rows[name]))
            row = rows.pop(name)
            pivot = row.pop(name) + _SLACK
            for i in row:
                share = rows[i].pop(name) / pivot
                loads[i] -= share * loads[name]
                for j, entry in row.items():
                    rows[i][j] -= share * entry
            done.append((name, pivot, row))
        return done

    def count(self):
        return self.clamped + sum(p.real < 0 for _, p, _ in self._eliminate(defaultdict(mpfr)))

    def solve(self, loads):
        loads, motion = defaultdict(mpfr, loads), {}
        for name, pivot, row in reversed(self._eliminate(loads)):
            motion[name] = (loads[name] - sum(e * motion[j] for j, e in row.items())) / pivot
        return motion


def assert_roots(count, roots, wanted, tolerance=1e-10, first=1):
    """Each root is within the tolerance of the reference's root of the same number.

    There are as many as were wanted, unless the reference has no more.
    """
    assert 0 < len(roots) <= wanted
    assert len(roots) == wanted or count(1e6 * max(roots[-1], 1.0)) == first - 1 + len(roots)
    lowest = min((root for root in roots if root > 0), default=1e-3)
    for number, root in enumerate(roots, first):
        below = count(root * (1 - tolerance)) if root > 0 else 0
        above = count(root * (1 + tolerance) if root > 0 else 1e-9 * lowest)
        assert below < number <= above, f"root {number} is {root}, with counts {below} and {above}"
