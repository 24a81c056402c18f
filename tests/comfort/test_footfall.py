"""Floors and stairs under a walker. Published values are from recorded runs of Autodesk Robot
(apeGmsh), Alpaca4d's manual, and Example 7.1 of AISC Design Guide 11."""

import math
import pickle
import warnings

import numpy as np
import pytest
from helpers import EXAMPLES, changed, close, frame, pinned, quick, refusal
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, signal

import eigenspan as es

FLAT = {"weighting_frequencies": [1, 2], "weighting_factors": [1, 1]}
G = 9.80665


def joist(hertz, length=8.0, mass=1000.0, ratio=0.03, **keys):
    rigidity = mass * (2 * hertz * length**2 / math.pi) ** 2
    return pinned(
        length, {"EI": rigidity, "mass_per_length": mass}, damping={"ratio": ratio}, **keys
    )


def spans(lengths, rigidity=6e7, ratio=0.02, **keys):
    return es.Beam(
        segments=[{"length": one, "EI": rigidity, "mass_per_length": 900} for one in lengths],
        supports=[{"after": k, "type": "pinned"} for k in range(len(lengths) + 1)],
        damping={"ratio": ratio},
        **keys,
    )


@pytest.mark.parametrize(
    ("mass", "resonant", "transient"), [(4400, 8.909, 5.399), (500, 2.173, 11.987)]
)
def test_robots_ccip_016_beams(mass, resonant, transient):
    model = pinned(6.0, {"EI": 7e7, "mass_per_length": mass}, damping={"ratio": 0.03})
    found = model.footfall("ccip-016", at=3.0, pace=(1.0, 2.2), weight=747, steps=20)
    close([found.resonant, found.transient], [resonant, transient], 0.015)
    assert (found.mode, found.harmonic, found.passed) == (1, 3 if mass > 1000 else None, None)
    close(found.pace, 1.835 if mass > 1000 else 2.2, 2e-3)


def test_alpacas_p354_beam():
    model = pinned(10.0, {"EI": 3.15e7, "mass_per_length": 500}, damping={"ratio": 0.03})
    found = model.footfall("p354", weight=745.56, use="office")
    close([found.resonant, found.pace, found.at], [54.656, 1.975, 5.0], 1e-3)
    assert (found.harmonic, found.limit, found.passed) == (2, 8, False)
    assert "strip of floor" in found.to_text()


@pytest.mark.parametrize(
    ("hertz", "mass", "ratio", "published"),
    [(9.30, 10226.8, 0.0468, 9.48), (13.6, 1181.26, 1e-5, 39.99)],
)
def test_the_simplified_examples_of_p354_by_their_own_constants(hertz, mass, ratio, published):
    """D.1 is one harmonic of 0.1 Q at resonance. D.2 is an undamped impulse at 2.2 Hz, with Wg."""
    own = {"load_factors": [0.1], "load_slopes": [0], "weighting_frequencies": [1, 2]}
    own["weighting_factors"] = [0.86 if hertz < 10 else 0.59] * 2
    pace = hertz if hertz < 10 else 2.2
    found = joist(hertz, mass=mass / 4, ratio=ratio).footfall(
        "p354", at=4, pace=pace, weight=745.56, constants=own
    )
    close(
        found.resonant if hertz < 10 else found.transient, published, 1e-3 if hertz < 10 else 0.015
    )


EXAMPLE_7_1 = {
    3.49: 0.449,
    4.89: 0.513,
    7.05: 1.67,
    7.31: 0.553,
    8.07: 1.47,
    8.85: 1.83,
    9.35: 2.57,
    9.42: 0.565,
    10.1: 1.8,
    10.4: 0.649,
    10.9: 1.35,
    12.0: 1.93,
    12.6: 3.15,
    13.3: 0.286,
    14.5: 0.832,
    14.7: 0.044,
    15.5: 1.0,
    16.9: 1.47,
    17.5: 1.18,
    17.6: 1.08,
    18.6: 1.93,
    19.8: 0.81,
}


def with_modes(shapes, ratio):
    """A mass with others on springs, which has these modes: by frequency, its shape in kg^-½."""
    roots, squares = (math.tau * np.array([*shapes])) ** 2, np.array([*shapes.values()]) ** 2
    across = linalg.null_space(np.sqrt(squares)[None])
    own, turn = np.linalg.eigh(across.T * roots @ across)
    mass = 1 / squares.sum()
    pulls = turn.T @ across.T @ (roots * np.sqrt(squares * mass))
    springs = mass * pulls**2 / own
    riders = [{"x": 0, "mass": k / s, "stiffness": k} for k, s in zip(springs, own, strict=True)]
    ground = mass**2 * roots @ squares - springs.sum()
    return es.Beam(
        segments=[{"length": 1, "EI": 1e9, "mass_per_length": 0}],
        supports=[{"x": 0, "type": "guided", "stiffness": ground}],
        masses=[{"x": 0, "mass": mass}, *riders],
        damping={"ratio": ratio},
    )


def test_example_7_1_of_design_guide_11():
    per_kg = math.sqrt(0.0254 / 4448.2216)
    floor = with_modes({hertz: size * per_kg for hertz, size in EXAMPLE_7_1.items()}, 0.025)
    found = floor.footfall("dg11", at=0, use="office")
    high = found.to_dict()["responses"][1]
    assert (high["harmonic"], high["mode"]) == (6, 13)
    close([high["pace_hz"], high["percent_g"]], [2.1, 0.3153], 3e-3)
    close(found.transient, 0.3153 * G / 100 / math.sqrt(2) / 0.005 * 8 / 12.6, 3e-3)
    # An accelerance of 0.0344 %g/lb at 3.49 Hz.
    size = math.sqrt(0.0344e-2 * G / 4.4482216 * 0.05)
    low = with_modes({3.49: size, 90.0: size}, 0.025).footfall("dg11", at=0, limit="0.5 %g")
    close(low.percent_g, 0.3753, 2e-3)
    assert (low.transient, low.harmonic, low.passed) == (0.0, 2, True)


def meshed(model, walker, receiver, size=0.5):
    """Finite-element modes of `spans`, as ω and their products at two nodes."""
    keys = model.to_dict()
    count, h = round(model.length / size), size
    k = np.array([[12, 6 * h, -12, 6 * h], [6 * h, 4 * h * h, -6 * h, 2 * h * h]])
    k = np.vstack((k, -k[0], [6 * h, 2 * h * h, -6 * h, 4 * h * h])) / h**3
    m = [[156, 22 * h, 54, -13 * h], [22 * h, 4 * h * h, 13 * h, -3 * h * h]]
    m += [[54, 13 * h, 156, -22 * h], [-13 * h, -3 * h * h, -22 * h, 4 * h * h]]
    stiffness, mass = np.zeros((2, 2 * count + 2, 2 * count + 2))
    for at in range(0, 2 * count, 2):
        stiffness[at : at + 4, at : at + 4] += keys["segments"][0]["EI"] * k
        mass[at : at + 4, at : at + 4] += 900 * h / 420 * np.array(m)
    held = 2 * np.round(np.cumsum([0, *(one["length"] for one in keys["segments"])]) / h)
    free = np.setdiff1d(np.arange(len(mass)), held)
    roots, shapes = linalg.eigh(stiffness[np.ix_(free, free)], mass[np.ix_(free, free)])
    rows = np.searchsorted(free, [2 * round(walker / h), 2 * round(receiver / h)])
    return np.sqrt(roots), shapes[rows].prod(axis=0)


def stepped(omega, products, ratio, force, time):
    """The receiver's acceleration and velocity, by SciPy."""
    count = len(omega)
    rows = np.hstack((-np.diag(omega**2), -np.diag(2 * ratio * omega)))
    system = np.vstack((np.eye(count, 2 * count, count), rows))
    drive = np.append(np.zeros(count), products)[:, None]
    read = [rows.sum(axis=0), np.append(np.zeros(count), np.ones(count))]
    return signal.lsim((system, drive, read, [[products.sum()], [0]]), force, time)[1].T


@pytest.mark.parametrize(("walker", "receiver"), [(4.0, 4.0), (4.0, 12.5)])
def test_walking_stepped_in_time_on_a_mesh(walker, receiver):
    model = spans([8.5, 8.0, 8.5])
    omega, products = meshed(model, walker, receiver)
    found = model.footfall("ccip-016", at=receiver, walker=walker, constants=FLAT)
    steady, step = found.to_dict()["responses"]
    pace, low = steady["pace_hz"], omega < math.tau * 15
    time = np.arange(30 * 400 + 1) / (400 * pace)
    hertz = pace * np.arange(1, 5)
    factors = np.array([0.41 * (pace - 0.95), 0.069, 0.033, 0.013]) + hertz * [
        0,
        0.0056,
        0.0064,
        0.0065,
    ]
    force = 700 * np.minimum(factors, 0.56) @ np.sin(math.tau * np.outer(hertz, time))
    last_step = stepped(omega[low], products[low], 0.02, force, time)[0][-400:]
    close(found.resonant, math.sqrt(np.mean(last_step**2)) / 0.005, 1e-3)

    low, time = omega < 2 * omega[0], np.linspace(0, 1 / step["pace_hz"], 4001)
    impulses = 54 * step["pace_hz"] ** 1.43 / (omega[low] / math.tau) ** 1.3
    # The guide's velocity is a sine, which is ω times the displacement after an impulse.
    velocity = stepped(
        omega[low], products[low] * impulses * omega[low], 0.02, np.ones(4001), time
    )[1]
    close(
        found.transient,
        math.sqrt(np.trapezoid(velocity**2, time) / time[-1]) / (0.005 / omega[0]),
        1e-3,
    )


@pytest.mark.slow
def test_a_tuned_mass_agrees_with_the_exact_harmonic_response():
    damper = {"x": 4, "mass": 100, "stiffness": 100 * (math.tau * 3.95) ** 2, "dashpot": 450}
    one_harmonic = FLAT | {"load_factors": [0.1], "load_slopes": [0], "resonant_modes_to": 150}
    model = joist(4.0, ratio=0.01, masses=[damper], harmonic_loads=[{"x": 3, "force": 70}])
    found = model.footfall("ccip-016", at=5, walker=3, pace=(3, 5), constants=one_harmonic)
    exact = np.abs(model.harmonic(np.linspace(3, 5, 801)).acceleration(5.0))
    close(found.resonant, exact.max() / (0.005 * math.sqrt(2)), 5e-4)
    bare, damped = joist(4.0, ratio=0.01).footfall("p354"), model.footfall("p354")
    assert damped.resonant < 0.3 * bare.resonant
    assert 0.7 * bare.transient < damped.transient < bare.transient
    faint = model.with_values({"masses[1].dashpot": 1e-4}).footfall("p354", at=4)
    none = changed(model, masses=[{**damper, "dashpot": 0}]).footfall("p354", at=4)
    close([faint.resonant, faint.transient], [none.resonant, none.transient], 1e-5)


@pytest.mark.slow
@quick
@given(
    st.lists(st.floats(6.0, 11.0), min_size=2, max_size=4),
    st.sampled_from([0.001, 0.01, 0.05]),
    st.sampled_from(["ccip-016", "p354", "dg11"]),
    st.floats(0.02, 0.98),
    st.floats(0.02, 0.98),
)
def test_no_place_is_worse_than_the_worst(lengths, ratio, method, one, other):
    model = spans(lengths, ratio=ratio)
    worst = model.footfall(method)
    for at in (one, other):
        here = model.footfall(method, at=at * model.length, walker=one * model.length)
        assert here.response_factor <= worst.response_factor * 1.002
    again = model.footfall(method, at=worst.at, walker=worst.walker)
    close(again.response_factor, worst.response_factor, 1e-6)
    assert 0.95 < worst.map.response_factor.max() / worst.response_factor <= 1.0 + 1e-5


def test_no_peak_between_paces_is_missed_at_light_damping():
    model = spans([8.3, 8.0, 8.4, 7.7], ratio=0.0005)
    modes = model.modes(below=15)
    pace = np.linspace(1.0, 2.8, 200_001)[:, None, None]
    hertz = pace * np.arange(1, 5)[:, None]
    slopes = np.array([0.41, 0.0056, 0.0064, 0.0065])[:, None]
    factors = np.minimum(np.array([-0.3895, 0.069, 0.033, 0.013])[:, None] + slopes * hertz, 0.56)
    r = hertz / modes.frequency
    each = 700 * factors * r**2 / (1 - r**2 + 0.001j * r) @ modes.deflection([12.0])[:, 0] ** 2
    wanted = np.linalg.norm(each, axis=1).max() / (0.005 * math.sqrt(2))
    close(model.footfall("ccip-016", at=12.0, constants=FLAT).resonant, wanted, 1e-4)


def test_the_build_up_follows_the_walk():
    def share(method, **keys):
        one = {"at": 4, "pace": 2.0, "constants": {"load_factors": [0, 0.1], "load_slopes": [0, 0]}}
        return (
            joist(4.0).footfall(method, **one, **keys).resonant
            / joist(4.0).footfall(method, **one).resonant
        )

    close(share("ccip-016", path_length=7), 1 - math.exp(-math.tau * 0.03 * 0.55 * 2 * 10))
    close(share("p354", path_length="25 ft"), 1 - math.exp(-math.tau * 0.03 * 7.62 * 2 / 1.52))
    close(share("p354", steps=5), 1 - math.exp(-math.tau * 0.15))


def test_p354_as_printed_adds_modes_without_their_phases():
    model, keys = spans([8.5, 8.0, 8.5]), {"at": 4.0, "pace": 2.1}
    found = model.footfall("p354", constants={"modal_phase": False}, **keys)
    modes, hertz = model.modes(below=12), 2.1 * np.arange(1, 5)
    factors = np.array([0.436, 0.006, 0.007, 0.007]) * (hertz + np.array([-0.95, 12.3, 5.2, 2]))
    r = hertz[:, None] / modes.frequency
    each = r**2 / np.hypot(1 - r**2, 0.04 * r) @ modes.deflection([4.0])[:, 0] ** 2
    close(
        found.resonant,
        np.linalg.norm(746 * factors * each * np.minimum(hertz / 5, 1)) / 0.005 / 2**0.5,
    )
    assert found.resonant > 1.2 * model.footfall("p354", **keys).resonant
    assert "without their phases" in found.to_text()


@pytest.mark.slow
def test_a_stair_has_its_own_loads():
    found = joist(8.0, ratio=0.005).footfall("p354", use="stair")
    second, first = 0.22 / 0.01, 1.1 / 3 * 0.8
    close(found.resonant, 746 * math.hypot(second, first) / 4000 / math.sqrt(2) / 0.005, 1e-3)
    assert (found.transient, found.harmonic, found.limit) == (0.0, 2, 24)
    flight = es.load(EXAMPLES / "stair.toml").footfall(
        "p354", use="stair", construction="welded steel"
    )
    assert "stringer" in flight.at[0]


def test_a_plate_against_naviers_modes():
    panel = {"length": 9, "D_along": 2e7, "D_across": 8e6, "D_twist": 3e6, "mass_per_area": 400}
    supports = [{"x": x, "type": "pinned"} for x in (0, 9)]
    plate = es.Plate(width=8, panels=[panel], supports=supports, damping={"loss_factor": 0.04})
    a, b = math.pi / 9, math.pi / 8
    hertz = math.sqrt((2e7 * a**4 + 12e6 * a * a * b * b + 8e6 * b**4) / 400) / math.tau
    same = joist(hertz, mass=400 * 72 / 4 / 4, ratio=0.02).footfall("p354")
    found = plate.footfall("p354", points=2500)
    close([found.resonant, found.transient], [same.resonant, same.transient], 1e-6)
    close(found.at, (4.5, 4.0), 1e-9)
    x, y, _ = found.map.points.T
    assert len(x) >= 2500
    wanted = found.transient * (np.sin(a * x) * np.sin(b * y)) ** 2
    assert np.abs(found.map.transient - wanted).max() < 1e-9 * found.transient
    away = plate.footfall("p354", walker="2 m, 3 m")
    close(away.resonant, found.resonant * math.sin(2 * a) * math.sin(3 * b), 1e-6)
    close(plate.footfall("p354", at=(2, 3)).map.resonant.max(), found.resonant, 0.01)


def test_sway_and_machines_on_springs_are_not_the_floors_fundamental():
    alone = joist(16.0).footfall("ccip-016")
    girder = {"EI": joist(16.0).value("segments[1].EI"), "EA": 1e12, "mass_per_length": 1000}
    supports = [
        {"node": "a", "fix": ["uy"], "springs": {"ux": 3e5}},
        {"node": "b", "type": "roller"},
    ]
    swaying = frame({"a": [0, 0], "b": [8, 0]}, ["ab"], girder, supports, damping={"ratio": 0.03})
    found = swaying.footfall("ccip-016")
    close(found.transient, alone.transient, 1e-8)
    assert (found.mode, found.at[0], found.warnings) == (2, "a-b", ())
    fan = joist(16.0, masses=[{"x": 4, "mass": 100, "stiffness": 3.5e4}]).footfall("ccip-016")
    close(fan.transient, alone.transient, 0.02)


@pytest.mark.parametrize("method", ["ccip-016", "p354"])
def test_a_stiff_light_bay_beside_a_soft_one_is_not_missed(method):
    light, soft = joist(17.0, mass=60), joist(4.9, mass=20_000)
    segments = [one.to_dict()["segments"][0] for one in (soft, light)]
    both = changed(spans([8, 8]), segments=segments, hinges=[{"x": 8}], damping={"ratio": 0.03})
    wanted = light.footfall(method).response_factor
    close([both.footfall(method, at=at).response_factor for at in (None, 12)], [wanted] * 2, 1e-6)
    assert "hardly moves the receiver" in both.footfall(method).to_text()


@pytest.mark.slow
def test_places_and_floors_in_a_space_frame():
    sections = {"column": {"section": "HEB 200"}}
    sections["girder"] = {"section": "IPE 360", "added_mass_per_length": 900}
    building = es.Frame.regular([7, 7], [3.5, 3.5], bays_y=[6], damping={"ratio": 0.02}, **sections)
    worst = building.footfall("p354")
    member, x = worst.at
    close(
        building.footfall("p354", at=f"{member}@{x} m").response_factor, worst.response_factor, 1e-6
    )
    assert set(np.round(worst.map.points[:, 2], 9)) == {3.5, 7.0}
    assert building.footfall("p354", at="1-0-1").response_factor < 0.02 * worst.response_factor
    assert building.footfall("p354", members=["girder 0-0-1/0-1-1"]).at[0] == "girder 0-0-1/0-1-1"
    refusal(lambda: building.footfall("p354", at=3.0), "at: ", "not a node")


@pytest.mark.parametrize(
    ("method", "use", "limit"),
    [
        ("ccip-016", "office", 4),
        ("p354", "home", 2),
        ("p354", "hospital", 1),
        ("dg11", "mall", 20.8),
        ("dg11", "hospital", 1),
    ],
)
def test_limits_by_use(method, use, limit):
    close(joist(6).footfall(method, use=use, at=4).limit, limit, 1e-3)


@pytest.mark.parametrize(
    ("method", "keys", "words"),
    [
        ("p355", {}, "Did you mean 'p354'"),
        ("dg11", {"limit": 0.5}, "0.5 %g"),
        ("dg11", {"use": "stair"}, "Use p354"),
        ("p354", {"at": 9}, "off the beam"),
        ("p354", {"at": (1, 2)}, "no place on a beam"),
        ("p354", {"pace": (120, 140)}, "steps a second"),
        ("p354", {"pace": (2.2, 1.8)}, "no pace"),
        ("p354", {"steps": 0}, "1 or more"),
        ("p354", {"steps": 5, "path_length": 5}, "Keep one"),
        ("p354", {"constants": {"stride": 1}}, "not used by SCI P354"),
        (None, {}, "no check of footfall"),
    ],
)
def test_refusals(method, keys, words):
    refusal(lambda: joist(6).footfall(method, **keys), words)


@pytest.mark.parametrize(
    ("hertz", "method", "keys", "words"),
    [
        (6, "p354", {"weight": 76}, "76 kg"),
        (6, "p354", {"pace": (1, 3)}, "goes beyond"),
        (6, "dg11", {"steps": 20}, "not used"),
        (6, "p354", {"at": 8}, "on a support"),
        (2, "p354", {}, "assess a crowd"),
    ],
)
def test_doubts(hertz, method, keys, words):
    assert words in " ".join(joist(hertz).footfall(method, **keys).warnings)


def test_checks_in_a_model_are_refused_with_their_place():
    def check(**keys):
        return joist(6, checks=[{"minimum": 1}, keys]).check()

    refusal(lambda: check(footfall="p354"), "checks[2]", "nothing to pass")
    refusal(lambda: check(footfall="p354", limit="0.5 %g"), "checks[2].limit", "acceleration_limit")
    refusal(lambda: check(footfall="p354", limit=8, at={"x": 20}), "checks[2]: at", "off the beam")
    refusal(lambda: check(footfall="p354", limit=8, width=3), "width would do nothing")
    refusal(lambda: check(minimum=4, use="office"), "only crowd or footfall")
    refusal(
        lambda: changed(joist(6), damping={"ratios": [0, 0.02]}).footfall("p354"), "Mode 1 has no"
    )


@pytest.mark.slow
def test_check_tune_and_sweep_use_a_models_footfall(tmp_path):
    check = {"name": "desks", "footfall": "p354", "use": "office", "at": {"x": 4}}
    model = joist(4.5, mass=2500, checks=[{"avoid": [1.6, 2.4]}, check])
    found = model.check()
    assert (found.passed, found.bands[0].clashes, found.assessments[0].harmonic) == (False, (), 2)
    assert model.footfall(limit=99).passed
    tuned = model.tune("segments[1].EI")
    close(tuned.model.footfall().response_factor, 8, 2e-3)
    assert tuned.model.check().passed
    assert tuned.model.tune("segments[1].EI").model == tuned.model
    refusal(lambda: model.tune("damping.ratio", within=(0.001, 0.002)), "None of", "desks")
    grid = {"damping.ratio": [0.01, 0.03, 0.3, 2.0]}
    swept = model.sweep(grid, n=1, path=tmp_path / "sweep.csv")
    close(swept.comfort["desks"][1], model.footfall().response_factor)
    assert [row["desks verdict"] for row in swept.to_dict()["cases"]] == [
        "FAILS",
        "FAILS",
        "passes",
        "",
    ]
    assert len(swept.warnings) == 2  # of the case that failed, and of the damping of 0.3
    assert len(swept.plot().data) == 2


@pytest.mark.slow
def test_the_commands(run):
    example = EXAMPLES / "office-floor.toml"
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        found = es.load(example).footfall()
    close(pickle.loads(pickle.dumps(found)).map.resonant.max(), found.resonant, 0.01)
    data = run.json("footfall", example, "--plot", "map.png", status=1)
    assert (data["at"], data["passed"]) == ({"x_m": 7.5, "y_m": 4.5}, False)
    close(sum(row["share"] for row in data["resonant_modes"]), 1.0)
    close(math.hypot(*(row["response_factor"] for row in data["harmonics"])), data["resonant"])
    assert run("footfall", example, "--csv", status=1).stdout.startswith("x_m,y_m,z_m,resonant,")
    assert (
        "lbf s" in run("footfall", example, "--at", "1 m, 1 m", "--working", "--units", "us").stdout
    )
    run("check", example, status=1)
    run(
        "tune",
        example,
        "--parameter",
        "sections.joist.section",
        "--family",
        "IPE",
        "--save",
        "a.xlsx",
    )
    assert run.json("check", "a.xlsx")["comfort"][0]["response_factor"] < 8
    run("tune", example, "--parameter", "panels[1].thickness", "--within", "110 mm", "300 mm")
    run("plot", example, "--show", "checks", "-o", "checks.svg")
