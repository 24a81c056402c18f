"""Plane and space frames, with every constraint as a penalty."""

from itertools import pairwise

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


def tips(model, member):
    """Each joint of a member in turn: its node, and the point of the member's axis there."""
    a, b = (point(model, node) for node in member["nodes"])
    start, end = (
        node + members.exact([*member.get(f"{word}_offset", [0, 0]), 0][:3])
        for node, word in ((a, "start"), (b, "end"))
    )
    along, inside = unit(end - start), []
    for node in member.get("through", ()):
        inside.append(((point(model, node) - start) @ along, node))
    stops = [(node, start + x * along) for x, node in sorted(inside)]
    return [(member["nodes"][0], start), *stops, (member["nodes"][1], end)]


def local_axes(member, span):
    vertical = span[0] == span[1] == 0
    y = unit(cross(members.exact(member.get("z_axis", [1, 0, 0] if vertical else [0, 0, 1])), span))
    return gmpy2.sqrt(span @ span), [unit(span), y, cross(unit(span), y)]


def motion(node, first, direction):
    """A translation if `first` is 0, and a rotation if it is 3."""
    return {(node, FREEDOMS[first + i]): direction[i] for i in range(3) if direction[i]}


def add_straight(matrix, ends, length, s, mass, keys, factor):
    spread = (keys.get("foundation", 0) - s * mass) * length / 6
    string = keys.get("axial_force", 0) * mpfr(factor) / length
    matrix.add(ends, spread * np.array([[2, 1], [1, 2]]) + string * np.array([[1, -1], [-1, 1]]))


def add_arm(matrix, node, arm, pull, in_space):
    """The tension in a rigid arm resists its turning."""
    for about in np.eye(3)[0 if in_space else 2 :] if pull @ arm else ():
        matrix.spring(motion(node, 3, about - unit(arm) * (unit(arm) @ about)), pull @ arm)


def add_link_forces(matrix, model, pulls, in_space):
    """What members' axial forces leave unbalanced goes to supports, or else to where they act."""
    held = {
        one["node"]
        for one in model.get("supports", ())
        if "type" in one or any(name[0] == "u" for name in (*one["fix"], *one.get("springs", ())))
    }
    for link in model.get("rigid_links", ()) if any(pull.any() for pull in pulls.values()) else ():
        a, b = link["nodes"]
        first, second = (pulls.get(node, np.zeros(3)) for node in (a, b))
        shares = [a in held, b in held]
        if not any(shares):
            shares = [gmpy2.sqrt(first @ first), gmpy2.sqrt(second @ second)]
        pull = second - (first + second) * shares[1] / (sum(shares) or 1)
        add_arm(matrix, a, point(model, b) - point(model, a), pull, in_space)


def warping_freedom(model, number, word, node):
    """φ' at a joint of a member, which is the same whichever way the member is drawn."""
    member = model["members"][number]
    given = member.get(f"{word}_warping")
    here = [one for one in model.get("supports", ()) if one["node"] == node]
    if given == "fixed" or (not given and any("warping" in one.get("fix", ()) for one in here)):
        return {}
    if given or member.get(f"{word}_releases"):
        return {(number, word, "warping"): 1}
    if any(one.get("type") == "fixed" for one in here):
        return {}
    joints = tips(model, member)
    line = np.array(unit(joints[-1][1] - joints[0][1]), float)
    place = np.array(dict(joints)[node], float)
    # Members share it if they have one section, one line and one point.
    line = np.outer(line, line).round(6) + 0.0
    return {(member["section"], line.tobytes(), (place.round(9) + 0.0).tobytes()): 1}


def mixed(*parts):
    total = {}
    for weight, part in parts:
        for name, share in part.items():
            total[name] = total.get(name, 0) + weight * share
    return total


def add_thin_walled(matrix, keys, ends, length, s, factor, modulus):
    (y, z), motions = keys.get("shear_centre", (0, 0)), []
    for moves, turns, rate in ends:
        motions += [mixed((1, moves[1]), (-z, turns[0])), mixed((1, moves[2]), (y, turns[0]))]
        motions += [turns[0], turns[2], mixed((-1, turns[1])), *[rate] * bool(keys.get("Iw"))]
    force = keys.get("axial_force", 0) * mpfr(factor)
    matrix.add(motions, *members.uniform(members.vlasov_equations(s, keys, force, modulus), length))


def add_span(matrix, model, number, keys, stops, s, factor, modulus, pulls):
    """`stops` has, for each end, its word if it is the member's own, its node and its place."""
    length, axes = local_axes(keys, stops[1][2] - stops[0][2])
    moves, turns, in_space = [], [], len(model["nodes"][stops[0][1]]) == 3
    for (word, node, tip), sign in zip(stops, (1, -1), strict=True):
        arm = tip - point(model, node)
        moves.append([motion(node, 0, a) | motion(node, 3, cross(arm, a)) for a in axes])
        turns.append([motion(node, 3, a) for a in axes])
        pull = sign * keys.get("axial_force", 0) * mpfr(factor) * axes[0]
        add_arm(matrix, node, arm, pull, in_space)
        pulls[node] = pulls.get(node, 0) + pull
        free = dict.fromkeys(keys.get(f"{word}_releases", ()), 0) | keys.get(f"{word}_springs", {})
        for name, stiffness in free.items():
            own, axis = (number, word, name), FREEDOMS.index(name) - 3
            matrix.spring({own: -1, **turns[-1][axis]}, stiffness)
            turns[-1][axis] = {own: 1}
    timoshenko, is_truss = model.get("theory") == "timoshenko", keys.get("type") == "truss"
    mass = mpfr(keys["mass_per_length"]) + keys.get("added_mass_per_length", 0)
    stretch = RIGID if model.get("inextensible") else keys["E"] * mpfr(keys["A"]) * modulus
    matrix.add(
        [moves[0][0], moves[1][0]],
        *members.uniform(members.rod_equations(s, stretch, mass), length),
    )
    if model.get("warping") and keys.keys() & {"Iw", "shear_centre"}:
        rates = [warping_freedom(model, number, *stop[:2]) for stop in stops]
        add_thin_walled(
            matrix, keys, zip(moves, turns, rates, strict=True), length, s, factor, modulus
        )
        return
    is_held = any(
        one.get("holds_members") and {stops[0][1], stops[1][1]} <= {*one["nodes"]}
        for one in model.get("diaphragms", ())
    )
    planes = [(1, 2, 1, ("Iz", "shear_area_y")), (2, 1, -1, ("Iy", "shear_area_z"))]
    for across, about, sign, names in planes if in_space else [(1, 2, 1, ("I", "shear_area"))]:
        if is_truss or not keys[names[0]] or (is_held and not axes[across][2]):
            add_straight(matrix, [end[across] for end in moves], length, s, mass, keys, factor)
            continue
        tilts = [{name: sign * weight for name, weight in end[about].items()} for end in turns]
        equations = bending(keys, s, timoshenko, factor, modulus, names)
        matrix.add(
            [moves[0][across], tilts[0], moves[1][across], tilts[1]],
            *members.uniform(equations, length),
        )
    if in_space and not is_truss and keys["J"]:
        inertia = keys["mass_per_length"] * (mpfr(keys["Iy"]) + keys["Iz"]) / keys["A"]
        equations = members.rod_equations(s, keys["G"] * mpfr(keys["J"]) * modulus, inertia)
        matrix.add([turns[0][0], turns[1][0]], *members.uniform(equations, length))


def add_member(matrix, model, number, s, factor, modulus, pulls):
    member = model["members"][number]
    keys = {**model.get("sections", {}).get(member.get("section"), {}), **member}
    joints = tips(model, member)
    words = ["start", *[""] * (len(joints) - 2), "end"]
    for stops in pairwise((word, *joint) for word, joint in zip(words, joints, strict=True)):
        add_span(matrix, model, number, keys, stops, s, factor, modulus, pulls)


def add_springs(matrix, model, omega, damped):
    for spring in model.get("springs", ()):
        (a, b), dashpots = spring["nodes"], spring.get("dashpots", {}) if damped else {}
        parts = [*spring.get("stiffness", {}).items()]
        for name, stiffness in parts + [(name, 1j * omega * c) for name, c in dashpots.items()]:
            if name == "axial":
                line = unit(point(model, b) - point(model, a))
                matrix.spring(motion(b, 0, line) | motion(a, 0, -line), stiffness)
            else:
                matrix.spring({(b, name): 1, (a, name): -1}, stiffness)


def add_supports(matrix, model, names, translations):
    for support in model.get("supports", ()):
        held = {"fixed": names, "pinned": translations, "roller": translations[-1:]}.get(
            support.get("type"), support.get("fix", ())
        )
        sin, cos = gmpy2.sin_cos(mpfr(support.get("angle", 0)))
        axes = [cos, sin, 0], [-sin, cos, 0], [0, 0, 1]
        for name, stiffness in (dict.fromkeys(held, RIGID) | support.get("springs", {})).items():
            if name == "warping":
                continue
            turns, axis = divmod(FREEDOMS.index(name), 3)
            matrix.spring(motion(support["node"], 3 * turns, axes[axis]), stiffness)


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


def frame_matrix(model, omega, factor=1, modulus=1, phase=0, damped=False):
    s, matrix, pulls = mpfr(omega) ** 2, Matrix(), {}
    dimensions = len(next(iter(model["nodes"].values())))
    names, translations = FREEDOMS if dimensions == 3 else ("ux", "uy", "rz"), FREEDOMS[:dimensions]
    for number in range(len(model.get("members", ()))):
        add_member(matrix, model, number, s, factor, modulus, pulls)
    add_link_forces(matrix, model, pulls, dimensions == 3)
    add_constraints(matrix, model, names, phase)
    for node in () if model.get("sidesway", True) else model["nodes"]:
        for name in translations:
            matrix.spring((node, name), RIGID)
    add_supports(matrix, model, names, translations)
    add_springs(matrix, model, omega, damped)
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
