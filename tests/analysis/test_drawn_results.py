"""What the keys for drawn frames and beams do in analyses, files, pictures and messages."""

import math

import numpy as np
import pytest
from helpers import (
    EXAMPLES,
    IPE,
    SPACE,
    changed,
    close,
    drawn_portal,
    frame,
    pinned,
    portal,
    refusal,
)

import eigenspan as es

G = 9.80665


@pytest.mark.slow
@pytest.mark.parametrize("in_space", [False, True])
def test_every_sensitivity_is_the_difference_of_two_solutions(in_space):
    model = drawn_portal(in_space, self_weight=True)
    found = model.sensitivities(3)
    assert {"members[3].start_offset[1]", "supports[2].angle", "loads[1].as_mass"} < {
        *found.derivative
    }
    for name, rates in found.derivative.items():
        value = model.value(name)
        step = 1e-5 * (1.0 if name.startswith("nodes") or "offset" in name else abs(value))
        less, more = (model.with_values({name: value + d}).modes(3).omega for d in (-step, step))
        np.testing.assert_allclose(rates * step, (more - less) / 2, 1e-4, 1e-11, err_msg=name)


@pytest.mark.slow
@pytest.mark.parametrize("units", ["si", "us"])
@pytest.mark.parametrize("ending", ["toml", "json", "yaml", "csv", "xlsx"])
def test_every_file_format_keeps_them(tmp_path, ending, units):
    for model in (
        drawn_portal(True),
        es.load(EXAMPLES / "fan-on-isolators.toml"),
        es.load(EXAMPLES / "building.toml"),
    ):
        model.save(path := tmp_path / f"model.{ending}", units=units)
        again = es.load(path)
        close(again.modes(3).omega, model.modes(3).omega)
        assert units == "us" or again == model


def test_a_sheet_gives_an_offset_in_its_headers_unit(tmp_path):
    (path := tmp_path / "post.csv").write_text(
        "[nodes]\nname,x,y\na,0,0\nb,0,4\n[supports]\nnode,type\na,fixed\n"
        '[members]\nstart,end,section,end_offset [mm]\na,b,IPE 300,"50, -200"\n',
        "utf-8",
    )
    close(es.load(path).to_dict()["members"][0]["end_offset"], [0.05, -0.2])


@pytest.mark.slow
@pytest.mark.parametrize("in_space", [False, True])
def test_pictures_reports_and_meshes_hold_them(tmp_path, in_space):
    model = drawn_portal(in_space)
    assert {"truss member", "rigid offset", "spring"} < {trace.name for trace in model.plot().data}
    model.report(tmp_path / "report.html", 3)
    text = (tmp_path / "report.html").read_text("utf-8")
    assert "transmitted_force" in text
    assert "could not be found. " not in text
    model.modes(2).save(tmp_path / "shapes.vtu")
    assert len(model.modes(2).plot(1, show="moment").data) > 1


def test_a_frame_with_no_members_goes_through_every_command(run, tmp_path):
    es.Frame(
        nodes={"base": [0, 0], "block": [0, 0]},
        springs=[{"nodes": ["base", "block"], "stiffness": {"uy": 4e4}, "dashpots": {"uy": 100}}],
        masses=[{"node": "block", "mass": 100, "directions": ["uy"]}],
        supports=[{"node": "base", "type": "fixed"}],
        harmonic_loads=[{"node": "block", "fy": 1}],
    ).save("block.toml")
    assert "3.183099" in run("modes", "block.toml", "-n", "1", "--shapes", "3").stdout
    passed = abs(4e4 + 2e2j * math.pi) / abs(4e4 + 2e2j * math.pi - 400 * math.pi**2)
    assert (
        f"{passed:.5g}"
        in run("response", "block.toml", "--frequency", "1", "--at", "springs[1]:uy").stdout
    )
    run("report", "block.toml", "-n", "1", "-o", "block.html")
    assert "could not be found. " not in (tmp_path / "block.html").read_text("utf-8")
    assert "springs[1].stiffness.uy" in run("sensitivity", "block.toml", "-n", "1").stdout
    for target in ("block.py", "block.vtu"):
        run("convert", "block.toml", target, "-n", "1")


@pytest.mark.parametrize("self_weight", [False, True])
def test_a_load_that_is_mass_weighs_once(self_weight):
    loads = [{"node": "b", "fy": -4e4, "fx": 2e3}, {"member": "b-c", "wy": -8e3, "as_mass": "25 %"}]
    model = portal(loads=loads, loads_as_mass=True, self_weight=self_weight)
    by_hand = portal(
        members=["ab", {"nodes": ["b", "c"], "added_mass_per_length": 2e3 / G}, "dc"],
        masses=[{"node": "b", "mass": 4e4 / G}],
        loads=[
            {"node": "b", "fy": -4e4 * (not self_weight), "fx": 2e3},
            {"member": "b-c", "wy": -8e3 + 2e3 * self_weight},
        ],
        self_weight=self_weight,
    )
    modes = model.modes(4)
    assert modes.warnings == ()
    close(modes.omega, by_hand.modes(4).omega)
    close(model.buckling(1).factors, by_hand.buckling(1).factors)
    close([modes.mass_by_source[key] for key in ("members", "loads")], [14 * 42.2, 5.2e4 / G])


def test_saying_whether_a_load_is_mass_ends_the_warning():
    load = {"member": "b-c", "wy": -3e4}
    assert "loads_as_mass" in portal(loads=[load]).modes(1).warnings[0]
    assert portal(loads=[load], loads_as_mass=False).modes(1).warnings == ()
    assert portal(loads=[{**load, "as_mass": 0}]).modes(1).warnings == ()
    assert (
        "no load acts downward"
        in portal(loads=[{**load, "wy": 3e4}], loads_as_mass=True).warnings[0]
    )


def test_free_mass_is_what_all_the_modes_hold():
    bar = {"EA": 2e8, "mass_per_length": 10.0, "type": "truss"}
    model = frame(
        {"a": [0, 0], "b": [3, 1], "c": [7, 0]},
        ["ab", "bc"],
        bar,
        [("a", "pinned"), {"node": "c", "type": "roller", "springs": {"ux": 1e5}, "angle": 0.2}],
        masses=[{"node": name, "mass": 50} for name in "abc"],
        inextensible=True,
    )
    modes = model.modes(1)
    for name in ("ux", "uy"):
        close(modes.free_mass[name], modes.effective_mass[name].sum())
    beam = pinned(6.0, IPE, masses=[{"after": 0, "mass": 90}, {"x": 2, "mass": 10}]).modes(1)
    close(beam.to_dict()["free_mass_kg"]["uy"], 6 * 42.2 + 10)
    assert "(own 253.2 kg, point masses 100 kg)\nFree to move: uy 263.2 kg" in beam.to_text()


def test_mass_by_area_adds_to_mass_by_length():
    floor = {
        "added_mass_per_area": "60 psf",
        "tributary_width": "10 ft",
        "added_mass_per_length": 5,
    }
    close(
        pinned(2.0, IPE | floor).modes(1).mass_by_source["added"],
        2 * (5 + 600 * 0.45359237 / 0.3048),
    )


def test_supports_by_segment_follow_a_span_that_is_lengthened():
    bridge = es.load(EXAMPLES / "footbridge.toml")
    edited = bridge.to_dict()
    edited["segments"][1]["length"] = 40.0
    longer = es.from_dict(edited)
    assert longer == bridge.with_values({"segments[2].length": 40})
    assert [longer.value(f"supports[{k}].x") for k in (2, 3, 4)] == [24.0, 64.0, 88.0]
    moved = bridge.with_values({"supports[2].x": 20})
    assert moved.to_dict()["supports"][1] == {"type": "pinned", "x": 20.0}
    assert "supports[2].x" in bridge.sensitivities(1).derivative


@pytest.mark.parametrize("damping", [{}, {"ratio": 1e-9}])
def test_isolators_pass_on_what_two_freedoms_predict(damping):
    massless = {**IPE, "mass_per_length": 0.0}
    fan = {"mass": 500, "stiffness": 4e5, "dashpot": 1e3}
    omega, stiffness = 2 * math.pi * 29, 48 * 210e9 * IPE["I"] / 6**3
    isolator = 4e5 + 1e3j * omega
    series = 1 / (1 / isolator + 1 / stiffness)
    wanted = 0.02 * omega**2 * series / (series - 500 * omega**2)
    load = {"on_mass": 1, "unbalance": 0.02}
    beam = pinned(6.0, massless, masses=[{"x": 3, **fan}], harmonic_loads=[load], damping=damping)
    close(beam.harmonic([29.0]).transmitted_force(), [[wanted]], 1e-8)
    close(beam.harmonic([29.0]).displacement(3.0), [wanted / stiffness], 1e-8)
    as_frame = frame(
        {"a": [0, 0], "m": [3, 0], "b": [6, 0]},
        [{"nodes": ["a", "b"], "through": ["m"]}],
        {**massless, "A": 1.0},
        [("a", "pinned"), ("b", "roller")],
        masses=[{"node": "m", **fan}],
        harmonic_loads=[{**load, "directions": ["uy"]}],
        damping=damping,
    )
    close(as_frame.harmonic([29.0]).transmitted_force()[0, 0, 1], wanted, 1e-8)


@pytest.mark.slow
def test_the_command_reports_what_isolators_pass_on(run):
    path = EXAMPLES / "fan-on-isolators.toml"
    force = abs(es.load(path).harmonic(["1480 rpm"]).transmitted_force()[0, 0])
    assert f"{force:.5g}" in run("response", path, "--frequency", "1480 rpm").stdout
    run("response", path, "--to", "30", "--at", "masses[1]", "--quantity", "velocity")
    assert (
        "Use masses[1]" in run("response", path, "--to", "9", "--at", "masses[2]", status=2).stderr
    )


def test_an_unbalance_under_a_sprung_mass_is_questioned():
    sprung, load = {"mass": 500, "stiffness": 4e5}, {"unbalance": 0.02}
    beam = pinned(6.0, IPE, masses=[{"x": 3, **sprung}], harmonic_loads=[{"x": 3, **load}])
    assert "on_mass = 1" in beam.warnings[0]
    with_damper = changed(beam, masses=[{"x": 3, **sprung}, {"x": 3, "mass": 9e3}])
    assert with_damper.warnings == ()
    machine = portal(
        masses=[{"node": "b", **sprung}],
        harmonic_loads=[{"node": "b", "directions": ["ux"], **load}],
    )
    assert "on_mass = 1" in machine.warnings[0]


def test_the_lightest_section_of_a_family_passes_and_no_lighter_does(run):
    floor = {"section": "IPE 200", "added_mass_per_length": 400}
    beam = pinned(8.0, floor, checks=[{"minimum": 5}, {"avoid": [5.5, 9]}])
    found = beam.tune("segments[1].section", family="ipe")
    assert (found.section, found.model.check().passed) == ("IPE450", True)
    lighter = [row["section"] for row in found.to_dict()["tried"][:-1]]
    assert len(lighter) > 10
    assert not any(
        beam.with_values({"segments[1].section": name}).check().passed for name in lighter
    )
    assert beam.tune("segments[1].section", 12, family="IPE").model.modes(1).frequency[0] > 12
    beam.save("floor.toml")
    said = run(
        "tune",
        "floor.toml",
        "--parameter",
        "segments[1].section",
        "--family",
        "W14",
        "--save",
        "w.toml",
    )
    assert es.load("w.toml").to_dict()["segments"][0]["section"] in said.stdout
    refusal(lambda: beam.tune("segments[1].section", 90, family="IPE"), "None of", "below 90 Hz")
    refusal(lambda: beam.tune("segments[1].section", family="XYZ"), "IPE")
    refusal(lambda: beam.tune("segments[1].length", family="IPE"), "no rolled section")
    refusal(lambda: pinned(8.0, floor).tune("segments[1].section", family="W"), "checks")
    refusal(lambda: pinned(8.0, IPE).tune("segments[1].section", 5, family="W"), "its own I")
    named = pinned(8.0, {"section": "floor"}, sections={"floor": floor})
    assert named.tune("segments[1].section", 5, family="IPE").section == "IPE330"
    assert named.tune("sections.floor.section", 5, family="IPE").section == "IPE330"


def test_a_sweep_takes_the_new_keys():
    found = drawn_portal().sweep(
        {"springs[1].stiffness.axial": [1e6, 2e6], "members[4].type": ["beam", "truss"]}, n=1
    )
    close(found.frequency[-1], drawn_portal().modes(1).frequency)
    assert len(np.unique(found.frequency)) == 4


TRUSS = [{"nodes": list(ends), "type": "truss"} for ends in ("ab", "bc", "dc", "ac")]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (
            {"members": ["ab", "dc", {"nodes": ["b", "c"], "through": ["a"]}]},
            ["members[3].through", "'a' is 4 m off"],
        ),
        (
            {"members": ["ab", "dc", {"nodes": ["b", "c"], "through": ["c"]}]},
            ["'c' is not between"],
        ),
        (
            {"members": ["ab", "dc", {"nodes": ["b", "c"], "through": ["x"]}]},
            ["'x' is not in nodes"],
        ),
        (
            {
                "members": [
                    "ab",
                    "dc",
                    {"nodes": ["b", "c"], "start_offset": [4, 0], "end_offset": [-2, 0]},
                ]
            },
            ["members[3]", "no length"],
        ),
        (
            {"members": ["ab", "dc", {"nodes": ["b", "c"], "end_offset": [0, 0, 1]}]},
            ["end_offset", "[x, y]"],
        ),
        ({"members": TRUSS, "loads": [{"node": "b", "mz": 5}]}, ["loads[1]", "'b'", "only truss"]),
        (
            {"members": [{**TRUSS[0], "end_springs": {"rz": 1}}, "bc", "dc"]},
            ["end_springs", "no moment"],
        ),
        ({"members": ["ab", "bc", {"nodes": ["d", "c"], "EI": 5}]}, ["members[3].EI", "beside I"]),
        (
            {"members": ["ab", "bc", {"nodes": ["d", "c"], "tributary_width": 2}]},
            ["added_mass_per_area"],
        ),
        (
            {"springs": [{"nodes": ["a", "a"], "stiffness": {"ux": 1}}]},
            ["springs[1].nodes", "two different"],
        ),
        ({"springs": [{"nodes": ["a", "c"]}]}, ["springs[1]", "does nothing"]),
        ({"loads": [{"node": "b", "fy": -1, "as_mass": 30}]}, ["as_mass", '"30 %"']),
        ({"loads": [{"node": "b", "fx": -1, "as_mass": 1}]}, ["as_mass", "no downward part"]),
        ({"harmonic_loads": [{"on_mass": 1, "fx": 1}]}, ["on_mass", "no mass on a spring"]),
        (
            {
                "masses": [{"node": "b", "mass": 1, "stiffness": 1, "directions": ["uy"]}],
                "harmonic_loads": [{"on_mass": 1, "fx": 1}],
            },
            ["acts in ux", "masses[1]"],
        ),
    ],
)
def test_bad_frames_are_refused_by_name(keys, words):
    refusal(lambda: portal(**keys), *words)


def test_other_bad_input_is_refused_by_name():
    together = {"a": [0, 0], "b": [0, 0]}
    axial = [{"nodes": ["a", "b"], "stiffness": {"axial": 1}}]
    refusal(lambda: es.Frame(nodes=together, springs=axial), "springs[1]", "no line")
    refusal(lambda: pinned(masses=[{"after": 2, "mass": 1}]), "masses[1].after", "up to 1")
    refusal(lambda: pinned(masses=[{"after": 0.5, "mass": 1}]), "whole number")
    refusal(lambda: pinned(masses=[{"after": 1, "x": 1, "mass": 1}]), "one position")
    refusal(lambda: pinned(section={**IPE, "I": 0}), "segments[1]", "above zero")
    line = {"a": [0, 0, 0], "b": [4, 0, 0]}
    turned = [("a", "fixed"), {"node": "b", "type": "roller", "angle": 0.5}]
    refusal(lambda: frame(line, ["ab"], SPACE, turned), "supports[2].angle", "does nothing")
    torque = [{"member": 1, "x": 1, "mx": 5}]
    loose = frame(line, ["ab"], {**SPACE, "J": 0}, [("a", "fixed")], harmonic_loads=torque)
    refusal(lambda: loose.harmonic([1.0]), "torque on 'a-b'")


def test_a_slight_kink_in_a_member_with_no_torsion_is_questioned():
    def beam(rise):
        nodes = {"a": [0, 0, 0], "m": [2, 0, rise], "b": [4, 0, 0]}
        member = {"nodes": ["a", "b"], "through": ["m"]}
        return frame(nodes, [member], {**SPACE, "J": 0}, [("a", "fixed"), ("b", "fixed")])

    assert "is a hinge" in beam(0.001).warnings[0]
    close(beam(0.0).modes(1).omega, [4.730040744862704**2 / 16 * math.sqrt(210e9 * 3e-5 / 40)])
    assert beam(0.0).modes(1).warnings == ()


def post(**keys):
    member = {"nodes": ["a", "b"], "section": "IPE 300", **keys}
    supports = [{"node": "a", "type": "fixed"}]
    return es.Frame(nodes={"a": [0, 0], "b": [6, 0]}, members=[member], supports=supports)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"end_offset": [200, 0]}, "offset of 200 m"),
        ({"tributary_width": 2500, "added_mass_per_area": 200}, "width of 2500 m"),
    ],
)
def test_millimetres_typed_as_metres(keys, words):
    assert words in post(**keys).warnings[0]


def test_a_modulus_beside_rigidities_is_not_passed_over():
    def doubts(**keys):
        sections = {"s": {"EI": 1e6, "mass_per_length": 40}, "top": {"density": 500}}
        return es.Beam(segments=[{"length": 6, "section": "s", **keys}], sections=sections).warnings

    assert doubts() == ()
    assert "E is not used" in doubts(E=1e10)[0]
    assert "material is not used" in doubts(material="timber")[0]
    assert "nothing varies" in doubts(end_section="top")[0]


@pytest.mark.slow
def test_modal_damping_passes_no_force_through_isolators():
    fan = es.load(EXAMPLES / "fan-on-isolators.toml")
    assert fan.harmonic([25.0]).warnings == ()
    bare = changed(fan, masses=[{"x": 3, "mass": 650, "stiffness": 260e3}])
    assert "no dashpot" in bare.harmonic([25.0]).warnings[0]


def test_a_held_downstand_may_not_fold_at_a_joint():
    nodes = {"a": [0, 0, 0], "b": [6, 0, 0], "A": [0, 0, 3], "M": [3, 0, 3], "B": [6, 0, 3]}
    down = {"start_offset": [0, 0, -0.15], "end_offset": [0, 0, -0.15]}
    members = ["aA", "bB", {"nodes": ["A", "B"], "through": ["M"], **down}]
    floor = [{"nodes": list("AMB"), "holds_members": True}]
    supports = [("a", "fixed"), ("b", "fixed")]
    refusal(lambda: frame(nodes, members, SPACE, supports, diaphragms=floor), "'M'", "rolling")
