"""Sparse rows for set-up. SciPy's cost more to import and create than a small model to solve."""

from typing import NamedTuple

import numpy as np

from eigenspan._arrays import Floats, Integers
from eigenspan._compiled.jit import allocating_kernel
from eigenspan._elements.record import BAR, POINT, ROD, Record

CANCELLED = 1e-14  # a sum this much smaller than its terms is rounding, and stands for zero


class Rows(NamedTuple):
    """Compressed rows: row i has the entries start[i]:start[i + 1], in no particular order."""

    start: Integers
    column: Integers
    value: Floats


@allocating_kernel
def product(left: Rows, right: Rows, columns: int) -> Rows:
    """left @ right, without the entries that cancel."""
    most = 0
    for p in range(len(left.column)):
        most += right.start[left.column[p] + 1] - right.start[left.column[p]]
    start, column = np.zeros(len(left.start), np.int64), np.zeros(most, np.int64)
    value, total, terms = np.zeros(most), np.zeros(columns), np.zeros(columns)
    for row in range(len(start) - 1):
        end = start[row]
        for p in range(left.start[row], left.start[row + 1]):
            for r in range(right.start[left.column[p]], right.start[left.column[p] + 1]):
                j, term = right.column[r], left.value[p] * right.value[r]
                if term == 0.0:
                    continue
                if terms[j] == 0.0:
                    column[end] = j
                    end += 1
                total[j] += term
                terms[j] += abs(term)
        kept = start[row]
        for p in range(start[row], end):
            j = column[p]
            if abs(total[j]) > CANCELLED * terms[j]:
                column[kept], value[kept] = j, total[j]
                kept += 1
            total[j] = terms[j] = 0.0
        start[row + 1] = kept
    return Rows(start, column[: start[-1]], value[: start[-1]])


@allocating_kernel
def transpose(rows: Rows, columns: int) -> Rows:
    start = np.zeros(columns + 2, np.int64)
    column, value = np.zeros(len(rows.column), np.int64), np.zeros(len(rows.column))
    for p in range(len(rows.column)):
        start[rows.column[p] + 2] += 1
    for j in range(columns):
        start[j + 2] += start[j + 1]
    for row in range(len(rows.start) - 1):
        for p in range(rows.start[row], rows.start[row + 1]):
            j = rows.column[p] + 1
            column[start[j]], value[start[j]] = row, rows.value[p]
            start[j] += 1
    return Rows(start[:-1], column, value)


@allocating_kernel
def natural_transform(elements: Record) -> tuple[Rows, Integers, Integers]:
    """The rows that turn end displacements (w₁, ψ₁, w₂, ψ₂) into natural coordinates.

    Also gives each element's first coordinate, and each coordinate's element.
    """
    first = np.zeros(len(elements) + 1, np.int64)
    for e in range(len(elements)):
        first[e + 1] = first[e] + elements[e].kind
    size = first[-1]
    start, owner = np.zeros(size + 1, np.int64), np.zeros(size, np.int64)
    column, value = np.zeros(4 * size, np.int64), np.zeros(4 * size)
    for e in range(len(elements)):
        kind = elements[e].kind
        u = 1.0 if kind == POINT else 1.0 / elements[e].length
        bar = ((u, 0.0, u, 0.0), (0.0, -0.5, 0.0, 0.5), (-u, 0.0, u, 0.0), (u, 0.5, -u, 0.5))
        for i in range(kind):
            row = first[e] + i
            owner[row], start[row + 1] = e, start[row] + kind
            for j in range(kind):
                column[start[row] + j] = first[e] + j
                step = 2 if kind == ROD else 1  # a rod is a bar without its rotations
                value[start[row] + j] = bar[i * step % BAR][j * step % BAR]
    return Rows(start, column[: start[-1]], value[: start[-1]]), first, owner


@allocating_kernel
def row_sizes(rows: Rows) -> Floats:
    """The largest magnitude in each row."""
    out = np.zeros(len(rows.start) - 1)
    for row in range(len(out)):
        for p in range(rows.start[row], rows.start[row + 1]):
            out[row] = max(out[row], abs(rows.value[p]))
    return out
