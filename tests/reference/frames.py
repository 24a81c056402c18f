"""Plane and space frames, with every constraint as a penalty."""

import gmpy2
import numpy as np
from gmpy2 import mpfr

from reference import members
from reference.beams import bending
from reference.matrix import RIGID, Matrix

FREEDOMS = ("ux", "uy", "uz", "rx", "ry", "rz")


def point(model, node):
    return members.exact([*model["nodes"][node], 0][:3])


def cross(a, b):
    return np.roll(a, -1) * np.roll(b, 1) - np.roll(a, 1) * np.roll(b, -1)


def unit(vector):
    return vector / gmpy2.sqrt(vector @ vector)


def local_axes(model, member):
    span = point(model, member["nodes"][1]) - point(model, member["nodes"][0])
    vertical = span[0] == span[1] == 0
    y = unit(cross(members.exact(member.get("z_axis", [1, 0, 0] if vertical else [0, 0, 1])), span))
    return gmpy2.sqrt(span @ span), [unit(span), y, cross(unit(span), y)]


def add_member(matrix, model, number, s, factor, modulus):
    member = model["members"][number]
    keys = {**model.get("sections", {}).get(member.get("section"), {}), **member}
    length, axes = local_axes(model, member)
    moves, turns = [], []
    for word, node in zip(("start", "end"), member["nodes"], strict=True):
        along = [
            [{(node, FREEDOMS[k + i]): a[i] for i in range(3) if a[i]} for a in axes]
            for k in (0, 3)
        ]
        free = dict.fromkeys(member.get(f"{word}_releases", ()), 0) | member.get(
            f"{word}_springs", {}
        )
        for name, stiffness in free.items():
            own, axis = (number, word, name), FREEDOMS.index(name) - 3
            matrix.spring({own: -1, **along[1][axis]}, stiffness)
            along[1][axis] = {own: 1}
        moves.append(along[0])
        turns.append(along[1])

    timoshenko, in_space = model.get("theory") == "timoshenko", "Iy" in keys
    mass = mpfr(keys["mass_per_length"]) + keys.get("added_mass_per_length", 0)
    stretch = RIGID if model.get("inextensible") else keys["E"] * mpfr(keys["A"]) * modulus
    matrix.add(
        [moves[0][0], moves[1][0]],
        *members.uniform(members.rod_equations(s, stretch, mass), length),
    )
    planes = [(1, 2, 1, ("Iz", "shear_area_y")), (2, 1, -1, ("Iy", "shear_area_z"))]
    for across, about, sign, names in planes if in_space else [(1, 2, 1, ("I", "shear_area"))]:
        tilts = [{name: sign * weight for name, weight in end[about].items()} for end in turns]
        equations = bending(keys, s, timoshenko, factor, modulus, names)
        matrix.add(
            [moves[0][across], tilts[0], moves[1][across], tilts[1]],
            *members.uniform(equations, length),
        )
    if in_space:
        inertia = keys["mass_per_length"] * (mpfr(keys["Iy"]) + keys["Iz"]) / keys["A"]
        equations = members.rod_equations(s, keys["G"] * mpfr(keys["J"]) * modulus, inertia)
        matrix.add([turns[0][0], turns[1][0]], *members.uniform(equations, length))


def add_constraints(matrix, model, names, phase):
    for tie in model.get("ties", ()):
        for node in tie["nodes"][1:]:
            for name in tie["dofs"]:
                matrix.spring({(node, name): 1, (tie["nodes"][0], name): -1}, RIGID)
    for key, follows in (("rigid_links", FREEDOMS), ("diaphragms", ("ux", "uy", "rz"))):
        for group in model.get(key, ()):
            leader = group["nodes"][0]
            for node in group["nodes"][1:]:
                arm = point(model, node) - point(model, leader)
                for name in follows:
                    relation, axis = {(node, name): -1, (leader, name): 1}, FREEDOMS.index(name)
                    for about in range(3) if axis < 3 else ():
                        relation[leader, FREEDOMS[3 + about]] = cross(np.eye(3)[about], arm)[axis]
                    matrix.spring(relation, RIGID)
    shift = gmpy2.exp(gmpy2.mpc(0, phase)) if phase else 1
    for node, image in model.get("periodic", ()):
        for name in names:
            matrix.spring({(image, name): -1, (node, name): shift}, RIGID)


def frame_matrix(model, omega, factor=1, modulus=1, phase=0):
    s, matrix = mpfr(omega) ** 2, Matrix()
    dimensions = len(next(iter(model["nodes"].values())))
    names, translations = FREEDOMS if dimensions == 3 else ("ux", "uy", "rz"), FREEDOMS[:dimensions]
    for number in range(len(model["members"])):
        add_member(matrix, model, number, s, factor, modulus)
    add_constraints(matrix, model, names, phase)
    for node in () if model.get("sidesway", True) else model["nodes"]:
        for name in translations:
            matrix.spring((node, name), RIGID)
    for support in model.get("supports", ()):
        held = {"fixed": names, "pinned": translations}.get(
            support.get("type"), support.get("fix", ())
        )
        for name, stiffness in (dict.fromkeys(held, RIGID) | support.get("springs", {})).items():
            matrix.spring((support["node"], name), stiffness)
    for number, keys in enumerate(model.get("masses", ())):
        for name in keys.get("directions", translations):
            matrix.spring((number, name), -s * keys.get("mass", 0))
            matrix.spring(
                {(number, name): 1, (keys["node"], name): -1}, keys.get("stiffness", RIGID)
            )
        inertia = keys.get("rotary_inertia", {})
        for name, value in (inertia if isinstance(inertia, dict) else {"rz": inertia}).items():
            matrix.spring((keys["node"], name), -s * value)
    return matrix


def frame_count(model, phase=0):
    return lambda omega: frame_matrix(model, omega, phase=phase).count()
