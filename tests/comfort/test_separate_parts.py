"""A part that is not coupled to the rest answers as it does alone, whatever the modes' basis."""

import math
from itertools import accumulate, pairwise

import numpy as np
import pytest
from helpers import close

import eigenspan as es
from eigenspan._solver.motions.repeated import localising_rotation

DECK = {"EI": 8.3e9, "mass_per_length": 2200}
RAIL = {"EI": 6e9, "mass_per_length": 12_000}
CROWD = {"width": 3, "traffic": "TC2", "damping_ratio": 0.006}


def in_a_row(lengths, section=DECK, hinge=0.0, bearing=None, **keys):
    """Simple spans, as a beam. The hinges and the bearings between them may be springs."""
    inner = range(1, len(lengths))
    between = {"stiffness": bearing} if bearing else {"type": "pinned"}
    ends = [{"after": end, "type": "pinned"} for end in (0, len(lengths))]
    return es.Beam(
        segments=[{"length": length, **section} for length in lengths],
        supports=ends + [{"after": end, **between} for end in inner],
        hinges=[{"after": end, "rotational_stiffness": hinge} for end in inner],
        **keys,
    )


def as_a_frame(lengths, section=DECK, pieces=1, **keys):
    """The same in a plane, where the spans are still coupled along the deck."""
    ends = list(accumulate(lengths, initial=0))
    places = [x for span in pairwise(ends) for x in np.linspace(*span, pieces + 1)[:-1]] + ends[-1:]
    members = [
        {
            "nodes": [at, at + 1],
            "EA": 1e13,
            **section,
            "start_releases": ["rz"] * (at % pieces == 0),
        }
        for at in range(len(places) - 1)
    ]
    members[0]["start_releases"] = []
    supports = [{"node": at, "type": "roller"} for at in range(0, len(places), pieces)]
    supports[0]["type"] = "pinned"
    nodes = {at: [x, 0] for at, x in enumerate(places)}
    return es.Frame(nodes=nodes, members=members, supports=supports, **keys)


def test_the_rotation_parts_any_mixture_of_local_shapes():
    local = np.kron(np.eye(3), [1.0, 2.0, 1.0]) * [[3.0], [2.0], [1.0]]
    for seed in range(5):
        mixed = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))[0] @ local
        assert localising_rotation(mixed) @ mixed == pytest.approx(local, abs=1e-12)


def test_equal_spans_have_the_closed_form_of_one():
    pressure = 280 * 10.8 * math.sqrt(0.006 * 0.2 * 120) / 120
    found = in_a_row([40, 40]).crowd("hivoss", crowd_mass=False, **CROWD)
    close(found.peak, 2 * pressure * 3 / (math.pi * 0.006 * 2200), 1e-6)
    close(sorted(mode.at for mode in found.modes), [20, 60], 1e-6)
    assert "2 separate spans" in " ".join(found.verdict.assumptions)


@pytest.mark.slow
@pytest.mark.parametrize("traffic", ["TC1", "TC2", "TC4"])
@pytest.mark.parametrize("lengths", [[15, 15, 40, 15], [40] * 5, [40, 20, 41, 80]])
@pytest.mark.parametrize("build", [in_a_row, as_a_frame, lambda row: as_a_frame(row, pieces=4)])
def test_a_crowd_shakes_each_span_as_it_would_alone(build, lengths, traffic):
    keys = {**CROWD, "traffic": traffic, "direction": "vertical"}
    alone = max(in_a_row([length]).crowd("hivoss", **keys).peak for length in set(lengths))
    close(build(lengths).crowd("hivoss", **keys).peak, alone, 1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("lengths", [[15, 40, 15], [40] * 4])
@pytest.mark.parametrize("link", [{"hinge": 1.0}, {"hinge": 1e4}, {"hinge": 1e6}, {"bearing": 2e9}])
def test_a_weak_link_does_not_dilute_the_crowd(lengths, link):
    alone = in_a_row([40]).crowd("hivoss", **CROWD).peak
    assert in_a_row(lengths, **link).crowd("hivoss", **CROWD).peak > 0.95 * alone


@pytest.mark.slow
def test_a_clamp_parts_a_deck_and_a_pin_does_not():
    def bridge(lengths, kinds):
        supports = [{"after": end, "type": kind} for end, kind in enumerate(kinds)]
        segments = [{"length": length, **DECK} for length in lengths]
        return es.Beam(segments=segments, supports=supports).crowd("hivoss", **CROWD)

    alone = bridge([50], ["pinned", "fixed"])
    close(bridge([50, 20], ["pinned", "fixed", "pinned"]).peak, alone.peak, 1e-6)
    assert "separate" not in bridge([15, 40, 15], ["pinned"] * 4).to_text()


@pytest.mark.slow
def test_lock_in_and_dampers_are_those_of_each_span():
    soft = {**DECK, "EI": 1.5e9}
    one, three = (
        in_a_row([40] * count, soft).crowd("hivoss", direction="lateral", **CROWD)
        for count in (1, 3)
    )
    close([three.lock_in, three.utilisation], [one.lock_in, one.utilisation], 1e-6)
    one, three = (in_a_row([40] * count).crowd("hivoss", **CROWD) for count in (1, 3))
    close([damper.mass for damper in three.dampers], one.dampers[0].mass, 0.05)
    # Like spans with like dampers have repeated complex modes.
    damper = {key: getattr(one.dampers[0], key) for key in ("mass", "stiffness", "dashpot")}
    damped = in_a_row([40] * 3, masses=[{"x": x, **damper} for x in (20, 60, 100)])
    close(damped.crowd("hivoss", **CROWD).peak, one.damped_model.crowd().peak, 1e-3)


@pytest.mark.slow
def test_equal_bending_and_twist_give_one_answer_however_the_deck_is_drawn():
    def peak(angle, names, stiffer):
        section = {"E": 2e11, "A": 1.0, "Iy": 0.0415, "Iz": 2.0, "mass_per_length": 2000}
        section["torsional_inertia"] = 2400
        hertz = math.pi / 3200 * math.sqrt(2e11 * 0.0415 / 2000)
        section["GJ"] = 2400 * (80 * hertz) ** 2 * stiffer
        along = [math.cos(angle), math.sin(angle), 0]
        axes = {"x_axis": along, "y_axis": [-along[1], along[0], 0]}
        forks = [{"node": one, "fix": ["ux", "uy", "uz", "rx"], **axes} for one in "ab"]
        nodes = {"a": [0, 0, 0], "b": [40 * part for part in along]}
        deck = es.Frame(nodes=nodes, members=[{"nodes": [*names], **section}], supports=forks)
        return deck.crowd("hivoss", crowd_mass=False, **CROWD).peak

    drawings = [(0.0, "ba", 1.0), (0.7, "ab", 1.0), (0.0, "ab", 1 + 1e-8), (2.0, "ba", 1 - 1e-8)]
    close([peak(*drawing) for drawing in drawings], peak(0.0, "ab", 1.0), 1e-5)


def slabs(lengths):
    slab = {"thickness": 0.2, "E": 38e9, "nu": 0.2, "density": 2500}
    return es.Plate(
        width=14,
        panels=[{"length": length, **slab} for length in lengths],
        supports=[{"after": end, "type": "pinned"} for end in range(len(lengths) + 1)],
        hinges=[{"after": end} for end in range(1, len(lengths))],
    )


@pytest.mark.slow
@pytest.mark.parametrize("method", ["ccip-016", "p354", "dg11"])
@pytest.mark.parametrize("neighbour", [6, 8.4, 16])
def test_a_slab_answers_a_walker_as_it_does_alone(method, neighbour):
    keys = {"use": "hospital", "damping_ratio": 0.03}
    alone = slabs([6]).footfall(method, at=(3, 7), **keys)
    beside = slabs([neighbour, 6]).footfall(method, at=(neighbour + 3, 7), **keys)
    close([beside.resonant, beside.transient], [alone.resonant, alone.transient], 2e-3)
    assert beside.verdict.outcome == alone.verdict.outcome
    worst = max(slabs([one]).footfall(method, **keys).response_factor for one in (6, neighbour))
    close(slabs([neighbour, 6]).footfall(method, **keys).response_factor, worst, 0.01)


@pytest.mark.slow
def test_a_light_separate_beam_above_30_hz_is_found_in_a_frame():
    light = {"EI": 2e6, "mass_per_length": 40}
    keys = {"limit": 8, "damping_ratio": 0.03}
    description = as_a_frame([20, 3]).to_dict()
    description["members"][1] |= light
    alone = in_a_row([3], light).footfall("p354", **keys)
    close(es.from_dict(description).footfall("p354", **keys).utilisation, alone.utilisation, 0.01)


def under_a_train(model, **keys):
    path = [*range(1, len(model.to_dict().get("members", ())) + 1)] or None
    return model.crossing("HSLM-A1", ["250 km/h", "251 km/h"], path=path, **keys)


@pytest.mark.slow
@pytest.mark.parametrize("lengths", [[12] * 3, [12, 24], [12, 13, 12, 30]])
@pytest.mark.parametrize("build", [in_a_row, as_a_frame])
def test_a_train_shakes_each_span_as_it_would_alone(build, lengths):
    damping = {"damping": {"ratio": 0.015}}
    alone = [under_a_train(in_a_row([one], RAIL, **damping)) for one in set(lengths)]
    row = under_a_train(build(lengths, RAIL, **damping))
    close(row.peak, max(one.peak for one in alone), 0.01)
    assert "own cut-off" in " ".join(row.verdict.assumptions)


@pytest.mark.slow
@pytest.mark.parametrize("link", [{"hinge": 1e3}, {"hinge": 1e7}, {"bearing": 1e11}])
def test_weakly_linked_spans_each_keep_their_third_mode(link):
    viaduct = in_a_row([12] * 4, RAIL, damping={"ratio": 0.015}, **link)
    assert under_a_train(viaduct).to_dict()["modes_used"] == 12


@pytest.mark.slow
def test_a_short_span_beside_a_long_one_keeps_its_modes_and_a_link_does_not():
    short = {"EI": 7e8, "mass_per_length": 5000}
    long = {"length": 85, "EI": 2e12, "mass_per_length": 30_000}
    description = in_a_row([85, 4], short, damping={"ratio": 0.02}).to_dict()
    description["segments"][0] = long
    alone = under_a_train(in_a_row([4], short, damping={"ratio": 0.02}))
    close(under_a_train(es.from_dict(description)).peak, alone.peak, 0.01)
    linked = under_a_train(in_a_row([20, 0.6, 20], RAIL, damping={"ratio": 0.02}))
    assert "0.6 m is taken as a link" in " ".join(linked.verdict.assumptions)


@pytest.mark.slow
@pytest.mark.parametrize("middle", [0.5, 2.2, 6])
def test_a_continuous_deck_is_one_span_however_short_a_part_of_it_is(middle):
    description = in_a_row([40, middle, 40], RAIL, damping={"ratio": 0.02}).to_dict()
    del description["hinges"]
    assert "separate" not in under_a_train(es.from_dict(description)).to_text()


def light_beside_heavy(lengths, between, **keys):
    light = {"section": "IPE 240", "added_mass_per_length": 60}
    heavy = {"section": "IPE 600", "added_mass_per_length": 1500}
    ends = [{"after": end, "type": "pinned"} for end in (0, 2)]
    return es.Beam(
        segments=[{"length": lengths[0], **light}, {"length": lengths[1], **heavy}],
        supports=[*ends, {"after": 1, **between}],
        damping={"ratio": 0.03},
        **keys,
    )


@pytest.mark.slow
@pytest.mark.parametrize("method", ["p354", "ccip-016", "dg11"])
@pytest.mark.parametrize("stiffness", [2e9, 1e13])
def test_a_light_span_on_a_shared_bearing_is_found(method, stiffness):
    hinged = {"hinges": [{"after": 1}]}
    sections = light_beside_heavy([4, 15], {"type": "pinned"}).to_dict()["segments"]
    each = (in_a_row([keys.pop("length")], keys) for keys in sections)
    alone = max(span.footfall(method, damping_ratio=0.03).response_factor for span in each)
    shared = light_beside_heavy([4, 15], {"stiffness": stiffness}, **hinged).footfall(method)
    close(shared.response_factor, alone, 0.03)


@pytest.mark.slow
@pytest.mark.parametrize("in_a_frame", [False, True])
def test_a_light_span_that_a_heavy_one_carries_along_is_found(in_a_frame):
    factors = []
    for length in np.linspace(5.4, 7.0, 9):
        floor = light_beside_heavy([length, 14], {"type": "pinned"})
        if in_a_frame:
            light, heavy = ({**keys} for keys in floor.to_dict()["segments"])
            del light["length"], heavy["length"]
            floor = es.Frame(
                nodes={"a": [0, 0], "b": [length, 0], "c": [length + 14, 0]},
                members=[{"nodes": ["a", "b"], **light}, {"nodes": ["b", "c"], **heavy}],
                supports=[{"node": node, "type": "pinned"} for node in "abc"],
                damping={"ratio": 0.03},
            )
        factors.append(floor.footfall("p354").response_factor)
    # If the light span's own mode is missed at any length, the factor drops severalfold there.
    assert all(8 < shorter < longer < 1.3 * shorter for shorter, longer in pairwise(factors))


@pytest.mark.slow
def test_like_stiff_spans_on_shared_bearings_keep_their_whole_cluster():
    joist, keys = {"EI": 2.6e6, "mass_per_length": 100}, {"damping_ratio": 0.03}
    alone = in_a_row([3], joist).footfall("dg11", **keys)
    close(
        in_a_row([3] * 4, joist, bearing=1e10).footfall("dg11", **keys).percent_g,
        alone.percent_g,
        0.01,
    )


@pytest.mark.slow
def test_a_light_deck_between_heavy_beams_is_found():
    deck = {"length": 6, "thickness": 0.012, "material": "steel"}
    girder = {"section": "HEB 600", "added_mass_per_length": 3000}
    floor = es.Plate(
        width=12,
        panels=[deck],
        beams=[{"x": x, **girder} for x in (0, 1.2, 2.4, 3.6, 4.8, 6)],
        damping={"ratio": 0.03},
    )
    between, on_a_beam = (floor.footfall("p354", at=(x, 6)).response_factor for x in (3.0, 2.4))
    assert floor.footfall("p354").response_factor >= 0.99 * between > 3 * on_a_beam


@pytest.mark.slow
def test_modes_that_are_only_sought_bring_no_warning():
    floor = es.Beam(
        segments=[{"length": 9, "section": "IPE 300", "added_mass_per_length": 400}] * 2,
        supports=[{"after": end, "type": "pinned"} for end in range(3)],
    )
    assert floor.footfall("p354", damping_ratio=0.03).warnings == ()


@pytest.mark.slow
def test_too_few_modes_for_one_span_give_no_pass():
    row = in_a_row([40, 8], {"EI": 1e11, "mass_per_length": 25_000}, damping={"ratio": 0.02})
    verdict = under_a_train(row, modes=2).verdict
    assert verdict.outcome == "out of range"
    assert "separate span 2" in verdict.reason
    assert "separate span" not in under_a_train(row, below=100).verdict.reason


@pytest.mark.slow
@pytest.mark.parametrize("section", ["IPE 200", "IPE 220", "IPE 300"])
def test_a_frame_has_no_cliff_at_30_hz_for_a_light_bay(section):
    light = {"section": section, "added_mass_per_length": 120}
    heavy = {"section": "HEB 900", "added_mass_per_length": 3000}
    floor = es.Frame(
        nodes={"a": [0, 0], "b": [3, 0], "c": [15, 0]},
        members=[
            {"nodes": ["a", "b"], "end_releases": ["rz"], **light},
            {"nodes": ["b", "c"], **heavy},
        ],
        supports=[
            *({"node": node, "type": "pinned"} for node in "ac"),
            {"node": "b", "springs": {"uy": 5e9}},
        ],
    )
    alone = in_a_row([3], light).footfall("p354", damping_ratio=0.03).response_factor
    close(floor.footfall("p354", damping_ratio=0.03).response_factor, alone, 0.1)
