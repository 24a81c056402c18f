"""OpenSeesPy: elasticBeamColumn elements with consistent mass, and ARPACK."""

import numpy as np
import openseespy.opensees as ops

from peers.mesh import local_axes, mesh

SETTINGS = ("Mumps", "BandSPD", "ProfileSPD", "UmfPack")


def _build(model, elements):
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
    return grid


def omega(model, modes, elements, setting):
    _build(model, elements)
    ops.system(setting)
    ops.numberer("RCM")
    return np.sqrt(ops.eigen(modes))


def table(model, modes, elements, setting):
    return omega(model, modes, elements, setting), ops.modalProperties("-unorm", "-return")


def history(model, node, record, record_step, step):
    """A node's displacement under a record along x: one element to a member, factored once."""
    _build(model, 1)
    ratio, (low, high) = (
        model["damping"]["ratio"],
        2.0 * np.pi * np.array(model["damping"]["rayleigh"]),
    )
    ops.rayleigh(2.0 * ratio * low * high / (low + high), 2.0 * ratio / (low + high), 0.0, 0.0)
    ops.timeSeries("Path", 1, "-dt", record_step, "-values", *record.tolist())
    # OpenSeesPy 3.7 applies these elements' inertia twice under a uniform excitation.
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1, "-fact", 0.5)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandSPD")
    ops.algorithm("Linear", "-factorOnce")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    tag, moved = 1 + list(model["nodes"]).index(node), []
    for _ in range(round((len(record) - 1) * record_step / step)):
        ops.analyze(1, step)
        moved.append(ops.nodeDisp(tag, 1))
    return np.array(moved)
