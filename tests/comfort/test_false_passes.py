"""Bridges and floors that a mode-by-mode reading of the guides would wrongly pass."""

import numpy as np
import pytest
from helpers import EXAMPLES, changed, pinned

import eigenspan as es

CROWD = {"width": 3, "density": 0.2, "damping_ratio": 0.015, "crowd_mass": False}


def bridge(rigidity=2.05e10, mass=2500, **keys):
    return es.Beam(
        segments=[{"length": 50, "EI": rigidity, "mass_per_length": mass}],
        supports=[{"x": x, "type": "pinned"} for x in (0, 50)],
        **keys,
    )


def tuned(model, mass):
    rider = {"x": 25, "mass": mass, "stiffness": mass * model.modes(1).omega[0] ** 2}
    return es.from_dict({**model.to_dict(), "masses": [rider]})


@pytest.mark.parametrize("mass", [1.0, 100.0])
def test_a_tuned_mass_changes_the_response_as_two_oscillators_say(mass):
    bare, ratio = bridge(), CROWD["damping_ratio"]
    share = mass / (0.5 * bare.total_mass)
    roots, shapes = np.linalg.eigh([[1 + share, -(share**0.5)], [-(share**0.5), 1]])
    pace = np.linspace(0.9, 1.1, 4001)[:, None]
    terms = shapes[0] ** 2 * pace**2 / (roots - pace**2 + 2j * ratio * pace * roots**0.5)
    expected = 2 * ratio * np.abs(terms.sum(axis=1)).max() * bare.crowd("hivoss", **CROWD).peak
    assert tuned(bare, mass).crowd("hivoss", **CROWD).peak == pytest.approx(expected, rel=5e-3)


def test_a_kilogram_in_tune_does_not_put_off_lock_in():
    bare, keys = bridge(5.13e9), {**CROWD, "direction": "lateral"}
    expected = bare.crowd("hivoss", **keys).lock_in
    assert tuned(bare, 1.0).crowd("hivoss", **keys).lock_in == pytest.approx(expected, rel=0.03)


def test_a_deck_that_resonates_only_as_it_fills_is_doubted():
    with pytest.warns(es.ModelWarning, match="as the crowd's mass comes on"):
        bridge(1.458e9, 100).crowd("hivoss", width=3, traffic="TC5", damping_ratio=0.004)


@pytest.mark.slow
def test_a_light_stiff_bay_beside_a_heavy_one_is_found():
    floor = es.Beam(
        segments=[
            {"length": 12, "EI": 4e9, "mass_per_length": 3000},
            {"length": 4, "EI": 3.2e7, "mass_per_length": 300},
        ],
        hinges=[{"x": 12}],
        supports=[{"x": x, "type": "pinned"} for x in (0, 12, 16)],
    )
    keys = {"use": "office", "damping_ratio": 0.03}
    there = floor.footfall("p354", at=14, **keys)
    assert not there.passed
    assert floor.footfall("p354", **keys).utilisation == pytest.approx(there.utilisation, rel=1e-3)


def test_feet_in_an_argument_cast_no_doubt_on_a_metric_model():
    assert bridge().crowd("hivoss", **{**CROWD, "width": "10 ft"}).warnings == ()


def floor_beam(hertz, **keys):
    mass = 20_000  # so heavy that one walker is under the limit
    rigidity = mass * (2 * hertz * 12**2 / np.pi) ** 2
    check = {"footfall": "p354", "use": "office", "damping_ratio": 0.03, **keys}
    return pinned(12, {"EI": rigidity, "mass_per_length": mass}, checks=[check])


@pytest.mark.parametrize(
    ("hertz", "keys", "outcome", "words"),
    [
        (3.01, {}, "passes", "by SCI P354"),
        (2.99, {}, "out of range", "Under 3 Hz"),
        (2.99, {"footfall": "dg11", "use": "mall"}, "out of range", "Under 3 Hz"),
        (2.0, {"limit": 1}, "fails", "Under 3 Hz"),
        (6.0, {"at": {"x": 0}}, "out of range", "on a support"),
        (6.0, {"pace": [1.0, 1.2]}, "out of range", "goes beyond"),
        (6.0, {"pace": [1.6, 2.3]}, "passes", "by SCI P354"),
    ],
)
def test_a_floor_has_no_pass_outside_the_methods_range(hertz, keys, outcome, words):
    walk = floor_beam(hertz, **keys).footfall()
    assert (walk.verdict.outcome, walk.passed) == (outcome, outcome == "passes")
    assert words in walk.verdict.reason


def test_a_crowd_too_dense_to_walk_gives_no_pass():
    found = bridge(3e11).crowd("hivoss", **{**CROWD, "density": 2})
    assert (found.verdict.outcome, found.dampers) == ("out of range", ())


@pytest.mark.parametrize(("hertz", "warns"), [(1.8, False), (2.0, True), (2.4, True), (3.6, False)])
def test_a_pass_in_the_range_of_joggers_is_doubted(hertz, warns):
    deck = bridge(2500 * (2 * hertz * 50**2 / np.pi) ** 2)
    found = deck.crowd("hivoss", **CROWD)
    assert found.passed
    assert any("jogger" in warning for warning in found.warnings) == warns


@pytest.mark.slow
def test_a_floors_verdict_says_what_the_model_leaves_out():
    def assumed(model, **keys):
        return " ".join(model.check(**keys).verdicts[0].assumptions)

    bay, strip = es.from_template("floor-bay"), es.from_template("floor-beam")
    assert "girders would be, are taken as rigid" in assumed(bay)
    assert "girders would be, are taken as rigid" in assumed(bay, minimum=4)
    assert all(words in assumed(strip) for words in ("strip", "No slab", "taken as rigid"))
    walking = {"footfall": "p354", "use": "office", "damping_ratio": 0.03}
    grillage = assumed(changed(es.load(EXAMPLES / "grillage.toml"), checks=[walking]))
    assert "No slab spans between" in grillage
    assert "static modulus" in grillage
    assert "static modulus" not in assumed(bay)


@pytest.mark.parametrize(("guide", "modulus"), [("p354", 38e9), ("dg11", 37.9e9)])
def test_the_floor_bay_has_its_guides_dynamic_modulus(guide, modulus):
    # 1.35 × 156^1.5 × √4.35 is 5,490 ksi.
    bay = es.from_template("floor-bay", guide=guide)
    assert bay.value("panels[1].E") == pytest.approx(modulus)
    assert bay._model.beams[0].composite.slab_modulus == pytest.approx(modulus)


@pytest.mark.parametrize(
    ("method", "use", "construction", "percent"),
    [
        ("p354", "office", "furnished floor", "3%"),
        ("dg11", "office", "furnished floor", "2.5%"),
        ("dg11", "office", "bare floor", "1%"),
        ("dg11", "mall", "furnished floor", "2%"),
    ],
)
def test_each_guide_has_its_own_damping(method, use, construction, percent):
    floor = floor_beam(6.0)
    named = floor.footfall(method, use=use, construction=construction)
    assert named.percent_g == floor.footfall(method, use=use, damping_ratio=percent).percent_g


def straight_deck(places):
    section = {"EA": 2e10, "EI": 2.4e9, "mass_per_length": 1500}
    last = len(places) - 1
    return es.Frame(
        nodes={at: [x, 0] for at, x in enumerate(places)},
        members=[{"nodes": [at, at + 1], **section} for at in reversed(range(last))],
        supports=[{"node": 0, "type": "pinned"}, {"node": last, "type": "roller"}],
        damping={"ratio": 0.006},
    )


@pytest.mark.slow
@pytest.mark.parametrize("inner", [[17.85, 18.15], [0.01, 18, 18.01, 18.02], [35.9]])
def test_short_members_are_part_of_a_straight_deck(inner):
    keys = {"width": 3, "traffic": "TC2"}
    whole = straight_deck([0, 36]).crowd("hivoss", **keys).peak
    assert straight_deck([0, *inner, 36]).crowd("hivoss", **keys).peak == pytest.approx(whole)


@pytest.mark.slow
def test_a_damper_on_a_frame_is_counted_once():
    deck = straight_deck([0, 36])
    found = deck.crowd("hivoss", width=3, traffic="TC2")
    added = found.damped_model.total_mass - deck.total_mass
    assert added == pytest.approx(found.dampers[0].mass)


@pytest.mark.exhaustive
@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_a_damped_rider_does_not_draw_an_enormous_damper(seed):
    hertz = np.random.default_rng(seed).uniform(3.6, 4.8)
    stiffness = 500 * (2 * np.pi * hertz) ** 2
    rider = {
        "x": 15,
        "mass": 500,
        "stiffness": stiffness,
        "dashpot": 0.2 * (500 * stiffness) ** 0.5,
    }
    supports = [{"x": x, "type": "pinned"} for x in (0, 22, 44)]
    segments = [{"length": 44, "EI": 5.2e8, "mass_per_length": 720}]
    deck = es.Beam(segments=segments, supports=supports, masses=[rider], damping={"ratio": 0.004})
    found = deck.crowd("hivoss", width=3, traffic="TC3")
    assert 0 < sum(damper.mass for damper in found.dampers) < 0.15 * deck.total_mass
    assert found.damped_model.check().passed


def test_a_walker_next_to_a_support_is_doubted():
    (warning,) = floor_beam(6.0, at={"x": 6}, walker={"x": "6 mm"}).footfall().warnings
    assert warning.startswith("walker: hardly moves")


@pytest.mark.slow
def test_a_crowd_says_what_it_was_not_asked_and_doubts_a_narrow_deck_on_far_girders():
    twin = es.load(EXAMPLES / "twin-girder-footbridge.toml")
    assert "Only lateral motion" in " ".join(twin.crowd(direction="lateral").verdict.assumptions)
    assert any("separate bridges" in warning for warning in twin.crowd(width=1).warnings)
