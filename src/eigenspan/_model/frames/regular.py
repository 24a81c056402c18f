"""The description of a regular frame, from its bay widths and storey heights."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, product
from typing import Any


def regular_frame(
    spacings: Sequence[Sequence[float]],
    column: Mapping[str, Any],
    girder: Mapping[str, Any],
    base: str,
) -> dict[str, Any]:
    """`spacings` are along x, in space along y, and then upward."""
    lines = [list(accumulate(steps, initial=0.0)) for steps in spacings]
    up = len(lines) - 1

    def name(index: Sequence[int]) -> str:
        return "-".join(map(str, index))

    nodes, members, supports = {}, [], []
    for level, *plan in product(*(range(len(line)) for line in (lines[up], *lines[:up]))):
        index = [*plan, level]
        nodes[name(index)] = [line[step] for line, step in zip(lines, index, strict=True)]
        if level == 0:
            supports.append({"node": name(index), "type": base})
            continue
        for axis in (up, *range(up)):
            if index[axis] > 0:
                before = [step - (along == axis) for along, step in enumerate(index)]
                ends = [name(before), name(index)]
                section = "column" if axis == up else "girder"
                members.append(
                    {"name": f"{section} {'/'.join(ends)}", "nodes": ends, "section": section}
                )
    sections = {"column": column, "girder": girder}
    return {"sections": sections, "nodes": nodes, "members": members, "supports": supports}
