"""An order of elimination that keeps the factors sparse, and the tree of dense fronts it gives.

Both are found on the graph of joints, which is many times smaller than that of the freedoms.
"""

from operator import attrgetter
from typing import NamedTuple

import numpy as np

from eigenspan._arrays import Flags, Integers, ramps
from eigenspan._solver.kernels.sparse import Rows, product, transpose
from eigenspan._solver.structure import single_entries

_ZEROS = 0.12  # a child joins its parent's front while no more than this share of it is zeros,
_FEW_ZEROS = 400  # or than this number, since each front has a fixed cost
_SIZE = attrgetter("size")


class Fronts(NamedTuple):
    """Each comes after its children. Its pivots are consecutive freedoms."""

    start: Integers
    row_start: Integers
    row: Integers  # the later freedoms that it is coupled to, ascending
    parent: Integers  # -1 for none

    def keeping(self, kept: Flags) -> "Fronts":
        """Without some freedoms."""
        before = np.concatenate(([0], kept.cumsum()))
        rows_before = np.concatenate(([0], kept[self.row].cumsum()))
        rows = before[self.row[kept[self.row]]]
        return Fronts(before[self.start], rows_before[self.row_start], rows, self.parent)


def sharing_an_element(touched: Rows, groups: Integers, count: int) -> Rows:
    """For each group of freedoms, the groups that share an element with it, itself included."""
    ones = touched._replace(value=np.ones(len(touched.column)))
    incidence = product(ones, single_entries(groups), count)
    return product(transpose(incidence, count), incidence, count)


def _neighbours(touched: Rows, joints: Integers, count: int) -> tuple[Integers, Integers]:
    """Compressed rows of the other joints that share an element with each."""
    linked = sharing_an_element(touched, joints, count)
    is_other = linked.column != ramps(np.diff(linked.start))[0]
    return np.concatenate(([0], is_other.cumsum()))[linked.start], linked.column[is_other]


class _Front:
    __slots__ = ("children", "joints", "later", "pivots", "size", "zeros")

    def __init__(self, joint: int, pivots: int, later: set[int], size: int) -> None:
        self.joints, self.pivots, self.later, self.size = [joint], pivots, later, size
        self.children: list[_Front] = []
        self.zeros = 0

    def adopt(self, child: "_Front") -> None:
        zeros = self.zeros + child.zeros + child.pivots * (self.pivots + self.size - child.size)
        pivots = self.pivots + child.pivots
        if zeros > max(_ZEROS * pivots * (0.5 * pivots + self.size), _FEW_ZEROS):
            self.children.append(child)
            return
        child.joints += self.joints
        child.children += self.children
        self.joints, self.children = child.joints, child.children
        self.pivots, self.zeros = pivots, zeros


def _eliminate(start: list[int], linked: list[int], weights: list[int]) -> list[_Front]:
    """The roots of the tree. Joints are numbered in the order of their elimination."""
    waiting: list[list[_Front]] = [[] for _ in weights]
    roots: list[_Front] = []
    for joint, children in enumerate(waiting):
        later = set(linked[start[joint] : start[joint + 1]])
        for child in children:
            later |= child.later
        later.discard(joint)
        front = _Front(joint, weights[joint], later, sum(map(weights.__getitem__, later)))
        for child in sorted(children, key=_SIZE, reverse=True):
            front.adopt(child)
        children.clear()
        (waiting[min(later)] if later else roots).append(front)
    return roots


def _children_first(roots: list[_Front]) -> tuple[list[_Front], Integers]:
    fronts, parents, waiting = list[_Front](), list[int](), [(root, -1) for root in roots]
    while waiting:
        front, parent = waiting.pop()
        waiting += [(child, len(fronts)) for child in front.children]
        fronts.append(front)
        parents.append(parent)
    parent_of = np.array(parents[::-1])
    return fronts[::-1], np.where(parent_of < 0, -1, len(fronts) - 1 - parent_of)


def nested_dissection(touched: Rows, joints: Integers) -> tuple[Integers, Fronts]:
    """The new number of each freedom, and the fronts.

    `touched` lists each element's freedoms, and `joints` groups the freedoms in any way.
    """
    import pymetis

    _, joints, weights = np.unique(joints, return_inverse=True, return_counts=True)
    count = len(weights)
    start, linked = _neighbours(touched, joints, count)
    order, place = np.arange(count), np.arange(count)
    if len(linked):
        # A storey or a bay is a far better separator than an even one, and worth a few tries.
        options = pymetis.Options(ufactor=400, nseps=3)
        graph = pymetis.CSRAdjacency(start, linked)
        found = pymetis.nested_dissection(graph, vweights=weights, options=options)
        order, place = np.array(found, np.int64)
    here, there = place[ramps(np.diff(start))[0]], place[linked]
    pairs = np.sort((here * count + there)[there > here])
    start, weights = pairs.searchsorted(np.arange(count + 1) * count), weights[order]
    fronts, parent = _children_first(
        _eliminate(start.tolist(), (pairs % count).tolist(), weights.tolist())
    )

    final = np.array([joint for front in fronts for joint in front.joints])
    rank, weights = final.argsort(), weights[final]
    owner = np.arange(len(fronts)).repeat([len(front.later) for front in fronts])
    later = rank[np.fromiter((joint for front in fronts for joint in front.later), np.int64)]
    later = np.sort(owner * count + later) % count
    which, step = ramps(weights[later])
    sizes = np.array([(0, 0), *((front.pivots, front.size) for front in fronts)]).cumsum(axis=0)
    numbers = rank[place[joints]].argsort(kind="stable").argsort()
    rows = (weights.cumsum() - weights)[later[which]] + step
    return numbers, Fronts(sizes[:, 0].copy(), sizes[:, 1].copy(), rows, parent)
