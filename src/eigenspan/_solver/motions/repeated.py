"""Choose among the shapes of a repeated root, so that no answer depends on the solver's choice."""

import numpy as np

from eigenspan._arrays import Array

REPEATED = 1e-5  # roots this close, relative to their size, are taken as one


def localising_rotation(samples: Array) -> Array:
    """Give the orthogonal matrix Q for which the shapes `Q @ samples` are the most local.

    `samples` is by shape and point. The first new shape is the mixture that moves any one point
    most, and each later one is the same among what is left: this is QR with column pivoting.
    Parts of a structure that do not touch thus get shapes of their own. For complex shapes QᵀQ = I,
    with no conjugate, which keeps every sum of u(a) u(b).
    """
    count = len(samples)
    # Once every point is at rest, these faint columns complete the rotation.
    faint = 1e-9 * (np.abs(samples).max(initial=0.0) or 1.0) * np.eye(count)
    left = np.hstack((samples, faint))
    rows: list[Array] = []
    for _ in range(count):
        row = left[:, np.abs(np.sum(left * left, axis=0)).argmax()]
        for earlier in rows:  # a small column has lost some of its orthogonality
            row = row - earlier * (earlier @ row)
        row = row / np.sqrt(row @ row)
        rows.append(row)
        left = left - np.outer(row, row @ left)
    return np.array(rows)
