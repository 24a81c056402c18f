"""Models that are solved as written, but are probably not what their authors meant."""

import copy
import math
import warnings

import numpy as np
import pytest
from helpers import EXAMPLES, IPE, ROOT, SPACE, changed, close, frame, pinned, portal

import eigenspan as es

HEB = {"section": "HEB 200"}
FEET = [("a", "fixed"), ("d", "fixed")]


def only(messages, *words):
    (found,) = [message for message in messages if words[0] in message]
    assert [word for word in words if word not in found] == []


@pytest.mark.slow
@pytest.mark.parametrize(
    "path",
    [*sorted(EXAMPLES.glob("*.toml")), *sorted((ROOT / "src/eigenspan/_starters").rglob("*.*"))],
    ids=lambda path: f"{path.parent.name}/{path.name}",
)
def test_examples_and_starters_are_read_without_doubt(path):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        model = es.load(path)
    assert [text for text in model.modes(2).warnings if "downward" in text] == []


def braced(kingpost, *girder):
    nodes = {"a": [0, 0], "b": [0, 4], "c": [8, 6], "d": [8, 0], "k": kingpost}
    return frame(nodes, ["ab", "dc", "ak", "dk", *girder], HEB, FEET)


@pytest.mark.parametrize("kingpost", [[4, 5], [2.667, 4.667], [7.9, 5.975]])
def test_a_node_on_a_member_that_passes_it_by(kingpost):
    only(braced(kingpost, "bc").warnings, "'k' lies on member 'b-c'", "through")
    assert braced(kingpost, "bk", "kc").warnings == ()


def test_nodes_beside_members_and_master_nodes_are_sound():
    assert braced([4, 4.9], "bc").warnings == ()
    nodes = {**portal().to_dict()["nodes"], "m": [3, 4]}
    assert changed(portal(), nodes=nodes, diaphragms=[{"nodes": ["m", "b", "c"]}]).warnings == ()


def test_a_node_on_a_member_is_found_in_a_large_skew_frame():
    regular = es.Frame.regular([6] * 5, [3] * 5, bays_y=[5] * 4, column=SPACE, girder=SPACE)
    keys = regular.to_dict()
    keys["nodes"]["stray"] = [15, 10, 9]
    keys["members"].append({**SPACE, "nodes": ["2-2-2", "stray"]})
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))[0]
    keys["nodes"] = {name: (turn @ point).tolist() for name, point in keys["nodes"].items()}
    only(es.from_dict(keys).warnings, "'stray' lies on member 'girder 2-2-3/3-2-3', but")


def test_nodes_that_miss_each_other_by_rounding():
    nodes = {"a": [0, 0], "b": [0, 10 / 3], "e": [0, 3.333], "c": [6, 10 / 3], "d": [6, 0]}
    only(frame(nodes, ["ab", "ec", "dc"], HEB, FEET).warnings, "'b' = 'e'")


def floor(carried=0.0, **keys):
    members = ["ab", "dc", {"nodes": ["b", "c"], "added_mass_per_length": carried}]
    return portal(members=members, loads=[{"member": "b-c", "wy": "-8 kN/m"}], **keys)


def test_loads_with_no_mass():
    only(floor().modes(1).warnings, "downward", "loads", "loads_as_mass = true")
    only(floor(800, self_weight=True).modes(1).warnings, "downward")
    only(floor().check(minimum=3).warnings, "downward")
    assert floor(816).modes(1).warnings == ()  # the load is the weight of that mass
    assert floor().buckling(1).warnings == ()  # buckling uses no mass
    assert portal(loads=[{"node": "b", "fx": 5e4}]).modes(1).warnings == ()


def standing(up, deep, **keys):
    """A table whose legs lie along one axis."""
    corners = {"a": (0, 0), "d": (6, 0)} | ({"e": (0, 5), "h": (6, 5)} if deep else {})
    tops = dict(zip(corners, "bcfg", strict=False))
    nodes = {
        name: [x, height, side] if up == "y" else [x, -side, height]
        for foot, (x, side) in corners.items()
        for name, height in ((foot, 0), (tops[foot], 4))
    }
    members = [*map("".join, tops.items()), "bc", *(["fg", "bf", "cg"] if deep else [])]
    return frame(nodes, members, HEB, [(foot, "fixed") for foot in corners], **keys)


@pytest.mark.parametrize("deep", [False, True])
def test_a_frame_drawn_with_y_up(deep):
    only(standing("y", deep).warnings, "y up", 'vertical = "y"')
    assert standing("z", deep).warnings == standing("y", deep, vertical="z").warnings == ()


def test_a_floor_drawn_with_y_up():
    plan = {"a": (0, 0), "b": (6, 0), "c": (6, 5), "d": (0, 5)}
    edges, corners = ["ab", "bc", "cd", "da"], [(name, "pinned") for name in plan]
    assert frame({n: [x, y, 0] for n, (x, y) in plan.items()}, edges, HEB, corners).warnings == ()
    only(frame({n: [x, 0, z] for n, (x, z) in plan.items()}, edges, HEB, corners).warnings, "y up")


@pytest.mark.slow
def test_y_as_the_vertical_is_the_same_frame_turned():
    keys = {"self_weight": True, "diaphragms": [{"nodes": list("bcfg")}]}
    turned, usual = standing("y", True, vertical="y", **keys), standing("z", True, **keys)
    close(turned.modes(8).omega, usual.modes(8).omega)
    close(turned.buckling(2).factors, usual.buckling(2).factors)
    assert [text.replace("z", "y") for text in turned.modes(4).label] == list(usual.modes(4).label)
    for direction in ("vertical", "horizontal"):
        found = [one.check(minimum=60, direction=direction).bands[0] for one in (turned, usual)]
        assert [c.number for c in found[0].clashes] == [c.number for c in found[1].clashes]
    assert turned.plot().layout.scene.zaxis.title.text == "y (m)"


def forked(section, pieces=1, **keys):
    names = [str(index) for index in range(pieces + 1)]
    nodes = {name: [3.048 * index / pieces, 0, 0] for index, name in enumerate(names)}
    held = [
        {"node": "0", "fix": ["ux", "uy", "uz", "rx"]},
        {"node": names[-1], "fix": ["uy", "uz", "rx"]},
    ]
    return frame(nodes, [names[i] + names[i + 1] for i in range(pieces)], section, held, **keys)


@pytest.mark.parametrize("pieces", [1, 6])
def test_twist_of_an_open_section(pieces):
    beam = forked({"section": "W12x26"}, pieces, harmonic_loads=[{"member": 1, "x": 0.3, "mx": 1}])
    only(beam.modes(1).warnings, "warping", "'W12x26'", "number 1 (18.9")
    only(beam.harmonic([5]).warnings, "warping")
    with pytest.warns(es.ModelWarning, match="warping"):
        assert beam.count(20) == 1


def test_twist_that_does_not_matter():
    assert forked({"section": "HSS6x6x1/4"}).modes(2).warnings == ()
    assert standing("z", True).modes(3).warnings == ()
    slender = {"material": "timber", "shape": "rectangle", "width": 0.04, "depth": 0.3}
    assert "warping" not in " ".join(forked(slender).modes(4).warnings)


def test_a_section_whose_stiffness_is_overridden():
    own = pinned(6.0, {"section": "W36x150", "I": 8.356e-5})
    only(own.warnings, "W36x150", "segments[1]", "own I")
    shaped = {"section": "s", "shape": "circle", "diameter": 0.3}
    only(pinned(6.0, shaped, sections={"s": IPE}).warnings, "still comes from")
    assert pinned(6.0, {"section": "IPE 300", "E": 2e11}).warnings == ()
    assert pinned(6.0, {"section": "s", **IPE}, sections={"s": {"nu": 0.3}}).warnings == ()
    swept = changed(own, segments=[{"length": 6, "section": "IPE 300", **IPE}]).sweep(
        {"segments[1].section": ["IPE 300", "IPE 400"]}
    )
    only(swept.warnings, "same frequencies")


def test_bare_numbers_that_stay_in_si():
    rolled = {"section": "IPE 300", "added_mass_per_length": 5}
    only(pinned(6, rolled, units={"force": "kN"}).warnings, "units", "length = 5 is read in kg/m")
    only(pinned("20 ft", rolled).warnings, "US units", "segments[1].added_mass_per_length")
    inches = pinned(
        240,
        {"E": 29000, "I": 204, "mass_per_length": "26 lb/ft"},
        units={"length": "in", "force": "kip"},
    )
    only(inches.warnings, "stay in SI", "E = 29000 is read in Pa", "modulus and second_moment")
    for units in ({"length": "m"}, {"modulus": "GPa"}, {"force": "kN", "mass_per_length": "kg/m"}):
        assert pinned(6, rolled, units=units).warnings == ()


@pytest.mark.parametrize("modulus", [210, 29000, 210000, 29e6, 2.1e8, "29 ksi", "210000 GPa"])
def test_a_modulus_that_no_solid_has(modulus):
    only(pinned(6.0, {**IPE, "E": modulus}).warnings, "any solid")


def test_a_modulus_is_judged_with_no_mass_of_its_own():
    weightless, masses = {**IPE, "E": 210000, "mass_per_length": 0}, [{"x": 3, "mass": 900}]
    only(pinned(6.0, weightless, masses=masses).warnings, "any solid")


@pytest.mark.parametrize(
    "section",
    [
        {"E": 210000, "I": 8.356e7, "mass_per_length": 4.22e-5},
        {"E": 2.1e8, "I": 8.356e-5, "mass_per_length": 0.0422},
        {"E": 1.7e7, "I": 1, "mass_per_length": 5000},
        {"E": "5 MPa", "I": "1 cm4", "mass_per_length": 0.4},
        {**IPE, "mass_per_length": 4000},
    ],
)
def test_consistent_units_rigidities_and_rubber_are_quiet(section):
    assert pinned(6000.0 if section["I"] == 8.356e7 else 6.0, section).warnings == ()


def test_remarks_are_kept_apart_from_doubts(run):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        beam = pinned(6.0, {**IPE, "added_mass_per_length": "3.5 kN/m"})
        modes = copy.deepcopy(beam.modes(1))
    only(modes.remarks, "kN/m was read as a weight")
    assert modes.to_dict()["remarks"] == list(beam.remarks)
    close(modes.omega, [(math.pi / 6) ** 2 * (210e9 * 8.356e-5 / (42.2 + 3500 / 9.80665)) ** 0.5])
    run("new", "beam.toml")
    with open("beam.toml", encoding="utf-8") as file:
        text = file.read().replace('"350 kg/m"', '"3.5 kN/m"')
    with open("beam.toml", "w", encoding="utf-8") as file:
        file.write(text)
    assert run("modes", "beam.toml", "-n", 1).stderr.count("Note: Mass per length in kN/m")


def test_a_diaphragm_does_not_join_a_post_to_a_girder():
    nodes = {**portal().to_dict()["nodes"], "e": [3, 0], "f": [3, 4]}
    posted = frame(nodes, ["ab", "bc", "dc", "ef"], HEB, FEET, diaphragms=[{"nodes": list("bfc")}])
    only(posted.warnings, "'f' lies on member")


def test_only_mass_that_can_fall_accounts_for_a_load():
    for masses in (
        [{"node": n, "mass": 3e4} for n in "ad"],
        [{"node": n, "mass": 6e3, "directions": ["ux"]} for n in "bc"],
    ):
        only(floor(masses=masses).modes(1).warnings, "downward")
    balanced = portal(
        masses=[{"node": "b", "mass": 2e4}], loads=[{"node": n, "fy": -1e5} for n in "bc"]
    )
    assert balanced.modes(1).warnings == ()


@pytest.mark.parametrize("deep", [False, True])
def test_y_up_on_stepped_footings(deep):
    only(standing("y", deep).with_values({"nodes.d.y": -0.5}).warnings, "y up")
    assert standing("z", deep).with_values({"nodes.d.z": -0.5}).warnings == ()


def test_upright_frames_that_are_held_sideways_are_not_taken_for_y_up():
    canopy = {"a": [0, 0, 0], "d": [0, 0, 2], "t": [0, 3, 0]}
    assert frame(canopy, ["at", "dt"], HEB, FEET).warnings == ()
    plane = standing("z", False)
    held = [*plane.to_dict()["supports"], *({"node": node, "fix": ["uy"]} for node in "bc")]
    assert changed(plane, supports=held).warnings == ()


def test_a_bare_length_among_us_units(run):
    section = {"E": "29000 ksi", "I": "204 in4", "mass_per_length": "26 plf"}
    only(pinned(20, section).warnings, "US units", "length = 20 is read in m")
    pinned("40 ft", section, harmonic_loads=[{"x": "9 ft", "force": "1 kip"}]).save(
        "b.toml", units="us"
    )
    asked = "response", "b.toml", "--frequency", 5, "--at"
    assert "bare number in '10'" in run(*asked, 10).stderr
    assert "Warning" not in run(*asked, "10 ft").stderr
