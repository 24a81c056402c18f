"""A vectorised sparse baseline: Hermite elements, consistent mass, shift-and-invert Lanczos."""

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, eigsh, splu

from peers.mesh import local_axes, mesh

SETTINGS = ("sparse", "dense")

_BAR_STIFFNESS = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
_BAR_MASS = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]])
_ROD_STIFFNESS, _ROD_MASS = np.array([[1, -1], [-1, 1]]), np.array([[2, 1], [1, 2]])
_BAR_GEOMETRIC = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]])
_MOST_DENSE = 3000
_GRAVITY = 9.80665


class Elements:
    def __init__(self, grid):
        self.grid, (self.length, self.axes) = grid, local_axes(grid)
        self.properties = np.array(grid.sections)[grid.section_of].T
        self.number = np.where(grid.free.ravel(), np.cumsum(grid.free) - 1, -1).reshape(-1, 6)

    def _assembled(self, rods, bars):
        """Each term is a shape matrix and its factors: stretching and twisting, then each plane."""
        local = np.zeros((len(self.length), 12, 12))
        for freedoms, (shape, factor) in zip(([0, 6], [3, 9]), rods, strict=False):
            local[:, *np.ix_(freedoms, freedoms)] = shape * factor[:, None, None]
        planes = zip(([1, 5, 7, 11], [2, 4, 8, 10]), (1, -1), bars, strict=True)
        for freedoms, sign, (shape, factor) in planes:
            arm = (sign * self.length[:, None]) ** [0, 1, 0, 1]
            scale = arm[:, None] * arm[:, :, None] * factor[:, None, None]
            local[:, *np.ix_(freedoms, freedoms)] = shape * scale
        turn = np.zeros((len(self.length), 12, 12))
        for block in range(0, 12, 3):
            turn[:, block : block + 3, block : block + 3] = self.axes
        kept = [*self.grid.freedoms, *(6 + freedom for freedom in self.grid.freedoms)]
        turn, places = turn[:, :, kept], self.number[self.grid.ends].reshape(-1, 12)[:, kept]
        rows, columns = np.broadcast_arrays(places[:, :, None], places[:, None])
        matrix = turn.transpose(0, 2, 1) @ local @ turn
        used, size = (rows >= 0) & (columns >= 0) & (matrix != 0.0), self.number.max() + 1
        return sparse.csc_array((matrix[used], (rows[used], columns[used])), (size, size))

    def stiffness(self):
        (E, G, A, Iy, Iz, J, *_), length = self.properties, self.length
        rods = [(_ROD_STIFFNESS, rigidity / length) for rigidity in (E * A, G * J)]
        return self._assembled(
            rods, [(_BAR_STIFFNESS, E * moment / length**3) for moment in (Iz, Iy)]
        )

    def mass(self):
        _, _, A, _, _, _, polar, mass = self.properties
        rods = [(_ROD_MASS, inertia * self.length / 6) for inertia in (mass, mass * polar / A)]
        return self._assembled(rods, [(_BAR_MASS, mass * self.length / 420)] * 2)

    def geometric(self, tension):
        return self._assembled([], [(_BAR_GEOMETRIC, tension / (30 * self.length))] * 2)

    def along(self, axis):
        return np.isin(np.arange(self.number.max() + 1), self.number[:, axis]).astype(float)


def superlu(matrix):
    return splu(matrix, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True}).solve


def _modes(stiffness, mass, modes, setting, factorise, *, vectors):
    size = stiffness.shape[0]
    if setting == "dense":
        if size > _MOST_DENSE:
            raise MemoryError("too large for a dense matrix")
        pair, wanted = (mass.toarray(), stiffness.toarray()), (size - modes, size - 1)
        found = linalg.eigh(*pair, eigvals_only=not vectors, subset_by_index=wanted)
        return (1 / found[0], found[1]) if vectors else 1 / found
    inverse = LinearOperator(stiffness.shape, factorise(stiffness), dtype=float)
    return eigsh(stiffness, modes, mass, 0.0, OPinv=inverse, tol=1e-8, return_eigenvectors=vectors)


def omega(model, modes, elements, setting, factorise=superlu):
    parts = Elements(mesh(model, elements))
    found = _modes(parts.stiffness(), parts.mass(), modes, setting, factorise, vectors=False)
    return np.sqrt(np.sort(found))


def table(model, modes, elements, setting, factorise=superlu):
    """Also finds modal masses at a nodal peak of 1, and effective masses."""
    parts = Elements(mesh(model, elements))
    mass = parts.mass()
    roots, shapes = _modes(parts.stiffness(), mass, modes, setting, factorise, vectors=True)
    moves = np.array([parts.along(axis) for axis in range(3)])
    shapes /= np.abs(shapes[moves.any(axis=0)]).max(axis=0)
    modal = np.sum(shapes * (inertia := mass @ shapes), axis=0)
    return np.sqrt(np.sort(roots)), modal, (moves @ inertia) ** 2 / modal


def buckling(model, count, elements, setting, factorise=superlu):
    """The lowest factors on a space frame's own weight."""
    parts = Elements(grid := mesh(model, elements))
    stiffness, (E, _, A, *_, mass) = parts.stiffness(), parts.properties
    weights = np.bincount(grid.ends.ravel(), (-0.5 * _GRAVITY * mass * parts.length).repeat(2))
    solve, loads = factorise(stiffness), np.zeros(stiffness.shape[0] + 1)
    loads[parts.number[:, 2]] = weights
    moved = np.append(solve(loads[:-1]), 0.0)[parts.number[grid.ends, :3]]
    stretch = np.sum((moved[:, 1] - moved[:, 0]) * parts.axes[:, 0], axis=1)
    softening = -parts.geometric(E * A * stretch / parts.length)
    inverse = LinearOperator(stiffness.shape, solve, dtype=float)
    found = eigsh(softening, count, stiffness, Minv=inverse, which="LA", tol=1e-8)[0]
    return np.sort(1 / found)


def response(model, hertz, elements, setting):
    """The amplitude under the one load, which is in x, with a loss factor."""
    parts, (load,) = Elements(mesh(model, elements)), model["harmonic_loads"]
    stiffness, mass = parts.stiffness() * (1 + 1j * model["damping"]["loss_factor"]), parts.mass()
    place = parts.number[list(model["nodes"]).index(load["node"]), 0]
    loads = load["fx"] * (np.arange(stiffness.shape[0]) == place) + 0j
    squares = (2 * np.pi * np.asarray(hertz)) ** 2
    return np.abs([superlu((stiffness - s * mass).tocsc())(loads)[place] for s in squares])
