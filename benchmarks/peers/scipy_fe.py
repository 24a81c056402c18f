"""A vectorised sparse baseline: Hermite elements, consistent mass, shift-and-invert Lanczos."""

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, eigsh, splu

from peers.mesh import local_axes, mesh

SETTINGS = ("sparse", "dense")

_BAR_STIFFNESS = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
_BAR_MASS = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]])
_ROD_STIFFNESS, _ROD_MASS = np.array([[1, -1], [-1, 1]]), np.array([[2, 1], [1, 2]])
_MOST_DENSE = 3000


def _matrices(grid):
    length, axes = local_axes(grid)
    E, G, A, Iy, Iz, J, polar, mass = np.array(grid.sections)[grid.section_of].T
    local = np.zeros((2, len(length), 12, 12))

    def add(freedoms, shapes, factors, scale=1.0):
        rows, columns = np.ix_(freedoms, freedoms)
        for matrix, shape, factor in zip(local, shapes, factors, strict=True):
            matrix[:, rows, columns] = shape * scale * factor[:, None, None]

    for freedoms, rigidity, inertia in ([0, 6], E * A, mass), ([3, 9], G * J, mass * polar / A):
        add(freedoms, (_ROD_STIFFNESS, _ROD_MASS), (rigidity / length, inertia * length / 6))
    for freedoms, rigidity, sign in ([1, 5, 7, 11], E * Iz, 1), ([2, 4, 8, 10], E * Iy, -1):
        arm = (sign * length[:, None]) ** [0, 1, 0, 1]
        factors = rigidity / length**3, mass * length / 420
        add(freedoms, (_BAR_STIFFNESS, _BAR_MASS), factors, arm[:, None] * arm[:, :, None])

    turn = np.zeros((len(length), 12, 12))
    for block in range(0, 12, 3):
        turn[:, block : block + 3, block : block + 3] = axes
    kept = [*grid.freedoms, *(6 + freedom for freedom in grid.freedoms)]
    turn = turn[:, :, kept]
    number = np.where(grid.free.ravel(), np.cumsum(grid.free) - 1, -1).reshape(-1, 6)
    places = number[grid.ends].reshape(-1, 12)[:, kept]
    rows, columns = np.broadcast_arrays(places[:, :, None], places[:, None])
    for matrix in turn.transpose(0, 2, 1) @ local @ turn:
        used = (rows >= 0) & (columns >= 0) & (matrix != 0.0)
        yield sparse.csc_array((matrix[used], (rows[used], columns[used])))


def omega(model, modes, elements, setting):
    stiffness, mass = _matrices(mesh(model, elements))
    size = stiffness.shape[0]
    if setting == "dense":
        if size > _MOST_DENSE:
            raise MemoryError("too large for a dense matrix")
        wanted = size - modes, size - 1
        pair = mass.toarray(), stiffness.toarray()
        return linalg.eigh(*pair, eigvals_only=True, subset_by_index=wanted)[::-1] ** -0.5
    factors = splu(stiffness, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    inverse = LinearOperator(stiffness.shape, factors.solve, dtype=float)
    roots = eigsh(stiffness, modes, mass, 0.0, OPinv=inverse, tol=1e-8, return_eigenvectors=False)
    return np.sqrt(np.sort(roots))
