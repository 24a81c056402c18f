"""OpenSeesPy: elasticBeamColumn elements with consistent mass, and ARPACK."""

import numpy as np
import openseespy.opensees as ops

from peers.mesh import local_axes, mesh

SETTINGS = ("Mumps", "BandSPD", "ProfileSPD", "UmfPack")


def omega(model, modes, elements, setting):
    grid = mesh(model, elements)
    in_space = len(grid.freedoms) == 6
    dimensions, freedoms = (3, grid.freedoms) if in_space else (2, [0, 1, 5])
    ops.wipe()
    ops.model("basic", "-ndm", dimensions, "-ndf", len(freedoms))
    held = (~grid.free[:, freedoms]).astype(int).tolist()
    for node, point in enumerate(grid.points[:, :dimensions].tolist(), 1):
        ops.node(node, *point)
        if any(held[node - 1]):
            ops.fix(node, *held[node - 1])
    if in_space:
        ops.geomTransf("Linear", 1, 0.0, 0.0, 1.0)
        ops.geomTransf("Linear", 2, 1.0, 0.0, 0.0)
        turns = (1 + (local_axes(grid)[1][:, 2, 0] > 0.5)).tolist()
    else:
        ops.geomTransf("Linear", 1)
        turns = [1] * len(grid.ends)
    rows = zip((grid.ends + 1).tolist(), grid.section_of.tolist(), turns, strict=True)
    for tag, (ends, section, turn) in enumerate(rows, 1):
        E, G, A, Iy, Iz, J, polar, mass = grid.sections[section]
        # It takes the torsional inertia from J, so J is given the polar moment, and G keeps GJ.
        values = (A, E, G * J / polar, polar, Iy, Iz) if in_space else (A, E, Iz)
        ops.element("elasticBeamColumn", tag, *ends, *values, turn, "-mass", mass, "-cMass")
    ops.system(setting)
    ops.numberer("RCM")
    return np.sqrt(ops.eigen(modes))


def table(model, modes, elements, setting):
    return omega(model, modes, elements, setting), ops.modalProperties("-unorm", "-return")
