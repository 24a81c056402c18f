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
    if len(matrix) == 2:
        (a, b), (c, d) = matrix
        return np.array([[d, -b], [-c, a]]) / (a * d - b * c)
    both = np.hstack((matrix, exact(np.eye(len(matrix)))))
    for j in range(len(matrix)):
        best = j + np.argmax(np.abs(both[j:, j]))
        both[[j, best]] = both[[best, j]]
        row = both[j] / both[j, j]
        both = both - np.outer(both[:, j], row)
        both[j] = row
    return both[:, len(matrix) :]


def negatives(matrix):
    if not len(matrix):
        return 0
    rest = matrix[1:, 1:] - np.outer(matrix[1:, 0], matrix[0, 1:]) / matrix[0, 0]
    return int(matrix[0, 0].real < 0) + negatives(rest)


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


def vlasov_equations(s, keys, force, modulus=1):
    """d/dx of (v, w, φ, v', w', φ') and their forces, for twice the energy

        EIz v''² + EIy w''² + EIw φ''² + GJ φ'² + N (V'² + W'² + r² φ'²)
            + k (V² + W²) - s [m (V² + W²) + own mass × r² φ²]

    with V = v + z φ and W = w - y φ. With no Iw, φ' and its force are no part of the state.
    """
    y, z = keys.get("shear_centre", (0, 0))
    centroid, twist = exact([[1, 0, z], [0, 1, -y]]), exact(np.diag([0, 0, 1]))
    across, polar = centroid.T @ centroid, (mpfr(keys["Iy"]) + keys["Iz"]) / keys["A"]
    mass = mpfr(keys["mass_per_length"]) + keys.get("added_mass_per_length", 0)
    tilting = twist * (keys["G"] * modulus * mpfr(keys["J"])) + (across + twist * polar) * force
    moving = across * (keys.get("foundation", 0) - s * mass)
    moving = moving - twist * (s * keys["mass_per_length"] * polar)
    bent = 3 if keys.get("Iw") else 2
    n = 3 + bent
    out = exact(np.zeros((2 * n, 2 * n)))
    slopes = exact(np.eye(3, 2 * n, 3))  # q' from the state
    if bent == 2:
        slopes[2] = (exact(np.eye(2 * n)[n + 2]) - tilting[2, :2] @ slopes[:2]) / tilting[2, 2]
    out[:3], out[n : n + 3, :3] = slopes, moving
    out[n + 3 :] = (tilting @ slopes - exact(np.eye(3, 2 * n, n)))[:bent]
    for i, name in enumerate(("Iz", "Iy", "Iw")[:bent]):
        out[3 + i, n + 3 + i] = 1 / (keys["E"] * modulus * mpfr(keys[name]))
    return out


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
