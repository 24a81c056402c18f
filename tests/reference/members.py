"""Members, from their strain and kinetic energies."""

import math
from itertools import pairwise

import gmpy2
import numpy as np
from gmpy2 import mpfr

gmpy2.get_context().precision = 600


def exact(values):
    convert = np.vectorize(lambda value: value * mpfr(1), otypes=[object])
    return convert(np.array(values, dtype=object))


def invert(matrix):
    if len(matrix) == 1:
        return 1 / matrix
    (a, b), (c, d) = matrix
    return np.array([[d, -b], [-c, a]]) / (a * d - b * c)


def negatives(matrix):
    first = matrix[0, 0]
    pivots = [first] if len(matrix) == 1 else [first, matrix[1, 1] - matrix[0, 1] ** 2 / first]
    return sum(pivot.real < 0 for pivot in pivots)


def stiffness_from_transfer(transfer):
    """The state is displacements, then the forces conjugate to them on a right-hand face."""
    n = len(transfer) // 2
    a, b, d = transfer[:n, :n], invert(transfer[:n, n:]), transfer[n:, n:]
    return np.block([[b @ a, -b], [-b.T, d @ b]])


def join(left, right):
    """Two members end to end, and how many modes the joint between them adds."""
    n = len(left) // 2
    joint = left[n:, n:] + right[:n, :n]
    reach = np.vstack((left[:n, n:], right[n:, :n]))
    whole = -reach @ invert(joint) @ reach.T
    whole[:n, :n] += left[:n, :n]
    whole[n:, n:] += right[n:, n:]
    return whole, negatives(joint)


def bar_equations(s, EI, m, shear=None, rotary=0, N=0, k=0, coupling=0):
    """d/dx of (w, ψ, V, M) for twice the energy

    EI ψ'² + shear (w' - ψ)² + N w'² + k w² + 2 coupling w ψ' - s (m w² + rotary ψ²).
    """
    follow, yields = (1, 0) if shear is None else (shear / (shear + N), 1 / (shear + N))
    return [
        [0, follow, yields, 0],
        [-coupling / EI, 0, 0, 1 / EI],
        [k - m * s - coupling**2 / EI, 0, 0, coupling / EI],
        [0, N * follow - rotary * s, -follow, 0],
    ]


def rod_equations(s, EA, m):
    return [[0, 1 / EA], [-m * s, 0]]


def wave_number(equations):
    return max(np.abs(np.linalg.eigvals(np.array(equations, dtype=complex))))


def uniform(equations, length):
    """Stiffness and clamped count."""
    doublings = max(0, math.ceil(math.log2(wave_number(equations) * length + 1e-300)) + 6)
    step = exact(equations) * (mpfr(length) / 2**doublings)
    transfer = term = exact(np.eye(len(step)))
    for order in range(1, 22):
        term = term @ step / order
        transfer = transfer + term
    stiffness, count = stiffness_from_transfer(transfer), 0
    for _ in range(doublings):
        stiffness, added = join(stiffness, stiffness)
        count = 2 * count + added
    return stiffness, count


def varying(equations_at, length):
    """As `uniform`, by Runge-Kutta in double precision: good to about 1e-12."""
    from scipy.integrate import solve_ivp
    from scipy.linalg import matrix_balance

    waves = max(wave_number(equations_at(x)) for x in np.linspace(0, length, 9))
    edges = np.linspace(0, length, 2 + math.ceil(waves * length / 1.5))
    stiffness, count = None, 0
    for start, end in pairwise(edges):
        first = np.array(equations_at(start), dtype=complex)
        n = len(first)
        scale = matrix_balance(np.abs(first) + np.eye(n) / length, permute=False, separate=True)[1][
            0
        ]

        def rate(x, y, n=n, scale=scale):
            matrix = np.array(equations_at(x), dtype=complex) * scale / scale[:, None]
            return (matrix @ y.reshape(n, n)).ravel()

        unit = np.eye(n, dtype=complex).ravel()
        solved = solve_ivp(rate, (start, end), unit, "DOP853", rtol=3e-14, atol=1e-17)
        transfer = solved.y[:, -1].reshape(n, n) * scale[:, None] / scale
        piece = stiffness_from_transfer(exact(transfer if transfer.imag.any() else transfer.real))
        stiffness, added = (piece, 0) if stiffness is None else join(stiffness, piece)
        count += added
    return stiffness, count
