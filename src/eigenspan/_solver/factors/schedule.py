"""Share a tree of fronts among the cores, and place the updates that wait for their parents."""

import math
from typing import NamedTuple

import numpy as np

from eigenspan._arrays import Flags, Floats, Integers
from eigenspan._solver.factors.ordering import Fronts
from eigenspan._solver.kernels.fronts import Tree

_FLOPS = 2e10  # a second, roughly
_PART = 0.4  # seconds
_WORTH_A_THREAD = 1e-3


class Lane(NamedTuple):
    """Fronts for one core."""

    fronts: Integers
    parts: list[Integers]  # the same, cut for Ctrl-C to be heard; lanes have equally many
    pivots: Flags  # by freedom


class Schedule(NamedTuple):
    tree: Tree
    stack: int  # the room that updates need
    lanes: list[Lane]  # which may run at once
    top: Lane  # which follows them
    seconds: float


def _split(subtrees: list[int], seconds: Floats, threads: int) -> list[list[int]]:
    lanes, loads = [list[int]() for _ in range(threads)], np.zeros(threads)
    for root in sorted(subtrees, key=lambda root: -seconds[root]):
        lanes[loads.argmin()].append(root)
        loads[loads.argmin()] += seconds[root]
    return lanes


def _subtrees(children: list[list[int]], below: Floats, threads: int) -> list[list[int]]:
    """By lane, the roots of its subtrees. Those above them are left until the lanes are done."""
    subtrees, above, best, chosen = list(children[-1]), 0.0, below[-1] - _WORTH_A_THREAD, []
    for _ in range(8 * threads if below[-1] / threads < best else 0):
        lanes = _split(subtrees, below, threads)
        if (seconds := above + max(below[lane].sum() for lane in lanes)) < best:
            best, chosen = seconds, lanes
        if not subtrees:
            break
        largest = max(subtrees, key=lambda root: below[root])
        subtrees.remove(largest)
        subtrees += children[largest]
        above += below[largest] - below[children[largest]].sum()
    return chosen


def _lanes(group: list[list[int]], seconds: Floats, pivots: Integers) -> list[Lane]:
    longest = max((seconds[fronts].sum() for fronts in group), default=0.0)
    shares, lanes = np.linspace(0.0, 1.0, 1 + math.ceil(longest / _PART))[1:-1], []
    for fronts in (np.array(fronts, np.int64) for fronts in group):
        elapsed, is_own = seconds[fronts].cumsum(), np.zeros(len(seconds), np.bool_)
        is_own[fronts] = True
        parts = np.split(fronts, elapsed.searchsorted(shares * seconds[fronts].sum()))
        lanes.append(Lane(fronts, parts, is_own.repeat(pivots)))
    return lanes


def schedule(fronts: Fronts, threads: int) -> Schedule:
    k, b, count = np.diff(fronts.start), np.diff(fronts.row_start), len(fronts.parent)
    seconds = (k * (k + b) * (k + b + 0.0) + 30.0 * (k + b) ** 2) / _FLOPS + 5e-6
    # The last place stands for the parent of the roots.
    children: list[list[int]] = [[] for _ in range(count + 1)]
    below, lowest, depth = np.append(seconds, 0.0), list(range(count + 1)), [0] * (count + 1)
    parents = fronts.parent.tolist()
    for front, parent in enumerate(parents):
        children[parent].append(front)
        below[parent] += below[front]
        lowest[parent] = min(lowest[parent], lowest[front])
    for front in reversed(range(count)):
        depth[front] = depth[parents[front]] + 1
    lanes = [
        [front for root in sorted(roots) for front in range(lowest[root], root + 1)]
        for roots in _subtrees(children, below, threads)
    ]
    rest = sorted(set(range(count)).difference(*lanes))

    # Each lane has two stacks, for odd and even depths, so that an update never covers a child's.
    update, room, sizes = np.zeros(count, np.int64), 0, (b * b).tolist()
    for lane in (*lanes, rest):
        members = set(lane)
        for parity in (0, 1):
            top = highest = room
            for front in lane:
                if depth[front] % 2 == parity:
                    update[front], top = top, top + sizes[front]
                    highest = max(highest, top)
                else:
                    top -= sum(sizes[child] for child in children[front] if child in members)
            room = highest

    child_start = np.cumsum([0, *map(len, children[:-1])])
    child = np.array([front for group in children[:-1] for front in group], np.int64)
    panel = np.concatenate(([0], (k * (k + b)).cumsum()))
    tree = Tree(fronts.start, fronts.row_start, fronts.row, child_start, child, panel, update)
    return Schedule(
        tree,
        room,
        _lanes([*filter(None, lanes)], seconds, k),
        _lanes([rest], seconds, k)[0],
        float(below[-1]),
    )
