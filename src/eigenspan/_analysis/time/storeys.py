"""A frame's floors, and the nodes that stand one above another on them."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from eigenspan._arrays import Floats, Integers
from eigenspan._model.frames.frame import FrameModel

_SAME = 1e-4  # of the frame's size


class Storeys(NamedTuple):
    levels: Floats  # the bottom and top of each
    pairs: list[Integers]  # for each, its nodes below and above


def storeys_of(model: FrameModel) -> Storeys:
    """A floor is a level with a beam, a mass, a support or a diaphragm."""
    geometry = model.geometry
    rounded, up = np.round(geometry.points / (_SAME * geometry.size)).astype(np.int64), geometry.up
    is_floor = model.node_masses() > 0.0
    is_floor[geometry.ends[np.abs(geometry.axes[:, 0, up]) < 0.1]] = True
    is_floor[[node for link in model.links for node in link.nodes]] = True
    is_floor[[geometry.nodes[keys["node"]] for keys in model.description.get("supports", ())]] = (
        True
    )
    heights = np.unique(rounded[is_floor, up])
    on_level: dict[int, dict[tuple[int, ...], int]] = {height: {} for height in heights.tolist()}
    for node, point in enumerate(rounded.tolist()):
        on_level.get(point.pop(up), {})[tuple(point)] = node
    floors, levels, pairs = [*on_level.values()], [], []
    for below, above in pairwise(floors):
        if stacked := [(below[place], node) for place, node in above.items() if place in below]:
            pairs.append(np.array(stacked))
            levels.append(geometry.points[pairs[-1][0], up])
    return Storeys(np.reshape(levels, (-1, 2)), pairs)
