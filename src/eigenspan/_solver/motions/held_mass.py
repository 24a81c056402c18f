"""The mass that supports keep from following a rigid translation, so that no mode can have it."""

import math

import numpy as np

from eigenspan._arrays import Floats
from eigenspan._elements.kinds import first_rows
from eigenspan._elements.record import MASS
from eigenspan._solver.kernels.sparse import Rows, product
from eigenspan._solver.structure import LARGE, Structure, times
from eigenspan._solver.system import as_matrix

_SHARES = 0.5 + 0.5 * math.sqrt(0.6) * np.array([-1.0, 0.0, 1.0])
_WEIGHTS = np.array([5.0, 8.0, 5.0]) / 18.0


def _lumps(structure: Structure) -> Rows:
    """On the elements' ends, √mass × the displacement of each lump. Those along an element that
    cannot deform are at its Gauss points."""
    elements = structure.elements
    is_rigid = (elements["length"] == 0.0) | np.isinf(elements["stiffness"])
    chosen = np.flatnonzero(is_rigid & (elements["mass"] > 0.0))
    length, first = elements["length"][chosen], first_rows(elements)[chosen]
    mass = structure.profile_at(chosen, np.outer(length, _SHARES))[MASS] * _WEIGHTS
    root = np.sqrt(mass * np.where(length > 0.0, length, 1.0)[:, None])
    ends = np.stack((first, first + elements["width"][chosen] - 1), axis=1).repeat(3, axis=0)
    values = root[:, :, None] * np.transpose([1.0 - _SHARES, _SHARES])
    return Rows(np.arange(0, ends.size + 1, 2), ends.ravel(), values.ravel())


def held_mass(structure: Structure, translations: Floats) -> list[float]:
    """In each translation, which is given by the elements' end displacements.

    It is the least misfit, in mass, between that translation and a motion that the lumps can make.
    """
    lumps = _lumps(structure)
    wanted, rows = times(lumps, translations), product(lumps, structure.ends, structure.size)
    used, column = np.unique(rows.column, return_inverse=True)
    sizes = np.sqrt(np.bincount(column, rows.value**2))
    rows = rows._replace(column=column, value=rows.value / sizes[column])
    if len(used) <= LARGE:
        matrix = times(rows, np.eye(len(used))).T
        misfits = wanted.T - matrix @ np.linalg.lstsq(matrix, wanted.T)[0]
        return list(np.sum(misfits**2, axis=0).tolist())
    from scipy.sparse.linalg import lsmr

    sparse, most = as_matrix(rows, len(used)), 10 * len(used)
    return [
        float(lsmr(sparse, one, atol=1e-14, btol=1e-14, conlim=0, maxiter=most)[3] ** 2)
        for one in wanted
    ]
