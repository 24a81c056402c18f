"""The SciPy program, on CHOLMOD's supernodal Cholesky factors, as `cvxopt` has them."""

import functools

import numpy as np
from cvxopt import cholmod, matrix, spmatrix
from scipy import sparse

from peers import scipy_fe

SETTINGS = ("sparse",)


def _factorise(stiffness):
    lower = sparse.tril(stiffness, format="csc").tocoo()
    indices = (matrix(index.astype(np.int64)) for index in (lower.row, lower.col))
    given = spmatrix(matrix(lower.data), *indices, stiffness.shape)
    factors = cholmod.symbolic(given)
    cholmod.numeric(given, factors)

    def solve(loads):
        cholmod.solve(factors, moved := matrix(loads))
        return np.asarray(moved).ravel()

    return solve


omega, table, buckling = (
    functools.partial(work, factorise=_factorise)
    for work in (scipy_fe.omega, scipy_fe.table, scipy_fe.buckling)
)
