"""A benchmark model divided into elements, with six freedoms to a node."""

from typing import NamedTuple

import numpy as np

_FREEDOMS = {"beam": [1, 5], 2: [0, 1, 5], 3: [0, 1, 2, 3, 4, 5]}


class Mesh(NamedTuple):
    points: np.ndarray
    ends: np.ndarray
    section_of: np.ndarray
    sections: list  # E, G, A, Iy, Iz, J, the polar moment that gives inertia, and mass per length
    free: np.ndarray  # by node and freedom
    freedoms: list  # those that this kind of model has


def _section(keys):
    Iy, Iz = (keys.get(name, keys.get("I")) for name in ("Iy", "Iz"))
    mass = keys["mass_per_length"] + keys.get("added_mass_per_length", 0.0)
    polar = (Iy + Iz) * keys["mass_per_length"] / mass  # added mass has no torsional inertia
    return (
        keys["E"],
        keys.get("G", 1.0),
        keys.get("A", 1.0),
        Iy,
        Iz,
        keys.get("J", 1.0),
        polar,
        mass,
    )


def mesh(model, elements):
    if model["kind"] == "beam":
        joints = np.array([[support["x"]] for support in model["supports"]])
        members = np.arange(len(joints) - 1)[:, None] + [0, 1]
        keys, held, freedoms = model["segments"], (slice(len(joints)), 1), _FREEDOMS["beam"]
    else:
        number = {name: index for index, name in enumerate(model["nodes"])}
        joints = np.array(list(model["nodes"].values()))
        members = np.array([[number[name] for name in m["nodes"]] for m in model["members"]])
        keys = [model["sections"].get(member.get("section"), member) for member in model["members"]]
        held = [number[support["node"]] for support in model["supports"]]
        freedoms = _FREEDOMS[joints.shape[1]]
    joints = np.pad(joints, ((0, 0), (0, 3 - joints.shape[1])))
    start, finish = joints[members.T][:, :, None]
    inner = start + (finish - start) * (np.arange(1, elements) / elements)[:, None]
    points = np.concatenate((joints, inner.reshape(-1, 3)))
    between = np.arange(len(joints), len(points)).reshape(len(members), -1)
    chains = np.column_stack((members[:, 0], between, members[:, 1]))
    sections = {}
    section_of = [sections.setdefault(_section(one), len(sections)) for one in keys]
    free = np.zeros((len(points), 6), bool)
    free[:, freedoms] = True
    free[held] = False
    ends = np.column_stack((chains[:, :-1].ravel(), chains[:, 1:].ravel()))
    return Mesh(points, ends, np.repeat(section_of, elements), list(sections), free, freedoms)


def local_axes(grid):
    """Lengths, and rows x, y, z. Local z is upwards, or along global x in a column."""
    along = np.diff(grid.points[grid.ends], axis=1)[:, 0]
    lengths = np.linalg.norm(along, axis=1)
    x = along / lengths[:, None]
    z = np.where(np.abs(x[:, 2:]) > 0.5, [1.0, 0.0, 0.0], [0.0, 0.0, 1.0])
    return lengths, np.stack((x, np.cross(z, x), z), axis=1)
