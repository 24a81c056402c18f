"""Exact elimination of freedoms by linear relations, which may be redundant.

One mechanism serves two ends. A constraint removes a freedom. A very stiff deformation takes
a freedom's place, so that its stiffness is never added to anything soft.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import TypeAlias

import numpy as np

from eigenspan._arrays import Integers
from eigenspan._solver.kernels.sparse import CANCELLED, Rows

Relation: TypeAlias = dict[int, float]

REDUNDANT = 1e-10  # a relation that the others meet this nearly adds nothing


def as_rows(relations: Iterable[Relation]) -> Rows:
    start, column, value = [0], list[int](), list[float]()
    for relation in relations:
        column += relation.keys()
        value += relation.values()
        start.append(len(column))
    return Rows(np.array(start), np.array(column, np.int64), np.array(value, np.float64))


def relation_at(rows: Rows, index: int) -> Relation:
    part = slice(rows.start[index], rows.start[index + 1])
    return dict(zip(rows.column[part].tolist(), rows.value[part].tolist(), strict=True))


class Elimination:
    def __init__(self, size: int, held: Iterable[int] = ()) -> None:
        self._size = size
        self._solved: dict[int, Relation] = {freedom: {} for freedom in held}
        self._users: defaultdict[int, set[int]] = defaultdict(set)
        self._deformations: set[int] = set()  # numbered size + the freedom that each replaced

    def constrain(self, relation: Relation) -> float:
        """Hold the relation at zero. Give the share of it that was new: zero if redundant."""
        reduced, size = self._reduced(relation)
        reduced = {j: value for j, value in reduced.items() if abs(value) > REDUNDANT * size}
        if not reduced:
            return 0.0
        pivot = self._pivot(reduced)
        self._solve(pivot, reduced)
        return abs(reduced[pivot]) / size

    def adopt(self, deformation: Relation) -> None:
        """Make the deformation a freedom, unless stiffer ones fix it already."""
        reduced, size = self._reduced(deformation)
        open_entries = {
            j: value
            for j, value in reduced.items()
            if j < self._size and abs(value) > REDUNDANT * size
        }
        if open_entries:
            pivot = self._pivot(open_entries)
            self._deformations.add(self._size + pivot)
            self._solve(pivot, {**reduced, self._size + pivot: -reduced[pivot]})

    def basis(self) -> tuple[Rows, int]:
        """The original freedoms in terms of those that remain, and how many remain."""
        size, solved = self._size, sorted(self._solved)
        remains = np.ones(size, np.bool_)
        remains[solved] = False
        plain = np.flatnonzero(remains)
        remains[[j - size for j in self._deformations]] = True
        number = np.cumsum(remains) - 1
        relations = as_rows(self._solved[j] for j in solved)
        counts = np.ones(size, np.int64)
        counts[solved] = np.diff(relations.start)
        start = np.concatenate(([0], np.cumsum(counts)))
        column: Integers = np.zeros(start[-1], np.int64)
        value = np.ones(start[-1])
        in_relation = np.ones(start[-1], np.bool_)
        in_relation[start[plain]] = False
        column[start[plain]] = number[plain]
        column[in_relation], value[in_relation] = number[relations.column % size], relations.value
        return Rows(start, column, value), int(remains.sum())

    def _reduced(self, relation: Relation) -> tuple[Relation, float]:
        """The relation in the remaining freedoms, and the size of its largest term."""
        total: Relation = {}
        largest = max(map(abs, relation.values()), default=0.0)
        for freedom, weight in relation.items():
            for j, value in self._solved.get(freedom, {freedom: 1.0}).items():
                _accumulate(total, j, weight * value)
                largest = max(largest, abs(weight * value))
        return total, largest

    def _pivot(self, entries: Relation) -> int:
        """Among the large entries, the freedom that the fewest others depend on."""
        large = 0.5 * max(map(abs, entries.values()))
        candidates = (j for j, value in entries.items() if abs(value) >= large)
        return min(candidates, key=lambda j: (len(self._users.get(j, ())), -j))

    def _solve(self, pivot: int, relation: Relation) -> None:
        solution = {j: -value / relation[pivot] for j, value in relation.items() if j != pivot}
        users = self._users.pop(pivot, set())
        for user in users:
            weight = self._solved[user].pop(pivot, 0.0)
            for j, value in solution.items():
                _accumulate(self._solved[user], j, weight * value)
        self._solved[pivot] = solution
        for j in solution:
            self._users[j] |= users | {pivot}


def _accumulate(relation: Relation, freedom: int, term: float) -> None:
    total = relation.get(freedom, 0.0) + term
    if abs(total) > CANCELLED * abs(term):
        relation[freedom] = total
    else:
        relation.pop(freedom, None)
