"""Dense blocks and projection, against double-double bracketing and the 600-bit reference."""

import math
import pickle

import numpy as np
import pytest
from helpers import SPACE as BARE
from helpers import STEEL, Listener, changed, close, close_overall, refusal
from random_models import random_frame
from reference.frames import frame_count, frame_matrix
from reference.matrix import assert_roots

import eigenspan as es
from eigenspan._analysis.design import bands, clashes, screening
from eigenspan._analysis.preparation import prepare
from eigenspan._progress import listening
from eigenspan._solver import structure
from eigenspan._solver.factors import multifrontal, schedule
from eigenspan._solver.kernels import factor
from eigenspan._solver.roots import lanczos
from eigenspan._solver.roots.bracketing import BracketedEigenproblem

SPACE = {**BARE, "shear_area_y": 2e-3, "shear_area_z": 2e-3}
SQUARE = {**SPACE, "Iz": SPACE["Iy"]}
ROOF = [{"nodes": [f"{i}-{j}-5" for i in range(3) for j in range(3)]}]


def building(girder=SPACE, **keys):
    return es.Frame.regular([5, 5], [3] * 5, bays_y=[5, 5], column=SQUARE, girder=girder, **keys)


def wall(girder=STEEL, **keys):
    return es.Frame.regular([8] * 7, [3] * 8, column=STEEL, girder=girder, **keys)


@pytest.fixture
def doubled(monkeypatch):
    """Answers with every structure taken as small."""

    def answer(ask):
        with monkeypatch.context() as patch:
            patch.setattr(structure, "LARGE", 10**9)
            return ask()

    return answer


@pytest.fixture
def both(monkeypatch, doubled):
    """The answer with no bracketing and no solve in double-double, and then with those alone."""

    def answers(ask):
        with monkeypatch.context() as patch:
            patch.setattr(BracketedEigenproblem, "_search", None)
            patch.setattr(factor, "solve_trials", None)
            got = ask()
        return got, doubled(ask)

    return answers


def moments(result):
    members = range(1, 106, 7)
    return np.array([result.member_force(m, 1, f"moment_{a}") for m in members for a in "yz"])


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"supports": []},
        {"self_weight": True},
        {"self_weight": True, "theory": "timoshenko"},
        {"inextensible": True},
        {"diaphragms": ROOF},
    ],
    ids=["plain", "free", "self-weight", "with shear", "inextensible", "diaphragm"],
)
def test_the_two_paths_agree(both, keys):
    def ask():
        modes = changed(building(), **keys).modes(14)
        peaks = modes.normalised("peak").modal_mass
        return modes.omega, modes.cumulative_mass_share["ux"] + 1, peaks, abs(moments(modes))

    got, wanted = both(ask)
    close(got[0], wanted[0], 1e-12)
    close(got[1], wanted[1], 1e-9)
    close(got[2], wanted[2], 1e-8)
    close_overall(got[3], wanted[3], 1e-8)


@pytest.mark.exhaustive
@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_random_large_frames(doubled, seed):
    description = random_frame(seed, 1 + seed // 6, count=70, preload=False)
    description["masses"].append({"node": "n9", "mass": 30.0})
    loads = {"harmonic_loads": [{"node": "n9", "fy": 1}], "damping": {"loss_factor": 0.02}}

    def ask():
        model = es.from_dict({**description, **loads})
        return model.modes(70).omega, model.harmonic([3, 40]).member_displacement(9, 0, "uy")

    for got, wanted in zip(ask(), doubled(ask), strict=True):
        close(got, wanted)


@pytest.mark.slow
def test_many_modes_and_a_high_band_among_the_members_own(both):
    model = wall({**STEEL, "I": 1e-6})

    def ask():
        modes, band = model.modes(150), model.modes(between=(60, 110))
        forces = np.array([band.member_force(m, 1, "moment") for m in range(1, 120, 7)])
        return modes.omega, modes.cumulative_mass_share["uy"] + 1, band.number, band.omega, forces

    got, wanted = both(ask)
    assert len(got[2]) > 50
    for ours, theirs in zip(got[:4], wanted[:4], strict=True):
        close(ours, theirs)
    close_overall(abs(got[4]), abs(wanted[4]), 1e-6)


def test_a_band_against_the_reference():
    model = wall()
    band = model.modes(between=(100, 103))
    assert band.number[0] > 60
    assert_roots(frame_count(model.to_dict()), band.omega, len(band), first=band.number[0])


@pytest.mark.slow
@pytest.mark.parametrize("keys", [{"self_weight": True}, {"loads": [{"node": "0-0-5", "fx": 1e5}]}])
def test_buckling(both, keys):
    def ask():
        found = building(**keys).buckling(5)
        return found.factors, abs(moments(found))

    got, wanted = both(ask)
    close(got[0], wanted[0], 1e-11)
    close_overall(got[1], wanted[1], 1e-7)


@pytest.mark.slow
def test_buckling_against_the_reference():
    model = wall({**STEEL, "axial_force": -1e5})
    factors = model.buckling(2).factors
    assert_roots(lambda factor: frame_matrix(model.to_dict(), 0, factor).count(), factors, 2)


@pytest.mark.slow
@pytest.mark.parametrize("damping", [{}, {"loss_factor": 0.03}, {"ratio": 0.02}], ids=str)
@pytest.mark.parametrize("dashpot", [0, 4e3])
def test_response(both, damping, dashpot):
    model = building(
        harmonic_loads=[{"node": "0-0-5", "fx": 1e3}, {"member": 50, "x": 1.0, "fz": 2e3}],
        ground_motion={"direction": "uy", "displacement": 1e-3},
        masses=[{"node": "2-1-5", "mass": 300, "stiffness": 2e5, "dashpot": dashpot}],
        damping=damping,
    )
    frequencies = np.linspace(0.05, 9, 60 if damping.get("ratio") else 5)
    modes = 30 if damping.get("ratio") else None

    def ask():
        response = model.harmonic(frequencies, modes=modes)
        return response.displacement("1-2-4", "uy"), response.reaction("0-0-0", "ux")

    for got, wanted in zip(*both(ask), strict=True):
        close(got, wanted, 1e-7 if modes else 1e-10)


@pytest.mark.slow
def test_a_value_that_is_zero_by_symmetry_has_no_peaks():
    model = wall(ground_motion={"direction": "uy", "acceleration": 1}, damping={"ratio": 0.02})
    response = model.harmonic(between=(1, 25))
    assert len(response.peaks("member_displacement", "girder 3-8/4-8", 4.0, "ux").frequency) == 0
    assert len(response.peaks("member_displacement", "girder 3-8/4-8", 4.0, "uy").frequency) > 0


@pytest.mark.slow
def test_lumped_masses_give_all_their_modes(both):
    bare = {**STEEL, "mass_per_length": 0}
    masses = [{"node": f"3-{level}", "mass": 9e3, "directions": ["ux"]} for level in range(1, 9)]
    model = es.Frame.regular([8] * 7, [3] * 8, column=bare, girder=bare, masses=masses)
    close(*both(lambda: model.modes(8).omega))


@pytest.mark.slow
def test_a_root_repeated_more_often_than_a_block_is_wide(both):
    nodes = {f"{i}-{k}": [5.0 * i, 2.0 * k] for i in range(20) for k in range(4)}
    members = [
        {"nodes": [f"{i}-{k}", f"{i}-{k + 1}"], **STEEL} for i in range(20) for k in range(3)
    ]
    supports = [{"node": f"{i}-0", "type": "fixed"} for i in range(20)]
    model = es.Frame(nodes=nodes, members=members, supports=supports)
    first = (
        1.875104068711961**2 / 36 * math.sqrt(STEEL["E"] * STEEL["I"] / STEEL["mass_per_length"])
    )
    close(both(lambda: model.modes(20).omega)[0], np.full(20, first))


@pytest.mark.slow
def test_modes_hidden_from_the_starting_vectors_are_found(monkeypatch, doubled):
    model, usual = building(), lanczos.ritz_basis

    def blind(*arguments, **keywords):
        basis = usual(*arguments, **keywords)
        return basis._replace(tags=np.delete(basis.tags, 3), vectors=np.delete(basis.vectors, 3, 1))

    wanted = doubled(lambda: model.modes(8).omega)
    monkeypatch.setattr(lanczos, "ritz_basis", blind)
    close(model.modes(8).omega, wanted)


@pytest.mark.slow
@pytest.mark.parametrize("stiffer", [1e4, 1e8, 1e11])
def test_nearly_rigid_girders(doubled, stiffer):
    """Plain precision loses their forces, and at last the roots, and must know it."""
    model = wall({**STEEL, "E": STEEL["E"] * stiffer}, harmonic_loads=[{"node": "0-8", "fx": 1}])

    def ask():
        response = model.harmonic([0.0, 1.0])
        forces = [response.member_force(110, 1, name) for name in ("axial", "moment")]
        return model.modes(6).omega, *forces

    for got, wanted in zip(ask(), doubled(ask), strict=True):
        close(got, wanted, 1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("offset", [1e-6, 1e-9, 1e-12])
def test_a_count_beside_a_root_or_a_members_pole(doubled, offset):
    model = wall()
    pole = 4.730040744862704**2 / 64 * math.sqrt(210e9 * 8.356e-5 / 42.2) / (2 * math.pi)
    near = np.outer([*doubled(lambda: model.modes(3).frequency), pole], [1 - offset, 1 + offset])
    wanted = doubled(lambda: [model.count(f) for f in near.flat])
    assert [model.count(f) for f in near.flat] == wanted
    assert wanted[:6] == [0, 1, 1, 2, 2, 3]


@pytest.mark.slow
def test_a_buckled_large_frame_is_refused():
    refusal(
        lambda: building(loads=[{"node": "1-1-4", "fz": -1e9}]).modes(3), "times the buckling load"
    )


@pytest.mark.slow
def test_a_crowded_band_is_checked_by_its_count_and_listed_on_demand(monkeypatch):
    model = wall()
    wanted = model.modes(between=(80, 120))
    monkeypatch.setattr(bands, "_FEW_IF_LARGE", 20)
    monkeypatch.setattr(screening, "FEW", 25)
    with monkeypatch.context() as patch:
        patch.setattr(clashes.Numbered, "clashes", None)
        found = model.check(speed=100)
        brief, text = pickle.loads(pickle.dumps(found)).to_dict(), found.to_text()
        assert not found.passed
        assert len(found.bands[0].clashes) == brief["bands"][0]["count"] == len(wanted) > 25
    nearest = np.sort(wanted.frequency[np.abs(wanted.frequency - 100).argsort()[:3]])
    listed = [clash["frequency_hz"] for clash in brief["clashes"]]
    assert (len(listed), brief["lists_every_clash"]) == (12, False)
    assert all(np.isclose(listed, hertz, rtol=1e-10).any() for hertz in nearest)
    assert f"12 of its {len(wanted)} modes" in text
    close([clash.frequency for clash in found.bands[0].clashes], wanted.frequency)
    whole = model.check(speed=100, list_all=True).to_dict()
    assert [clash["number"] for clash in whole["clashes"]] == wanted.number.tolist()
    assert whole["lists_every_clash"]


@pytest.mark.slow
def test_a_crowded_band_passes_if_no_mode_moves_that_way(monkeypatch):
    monkeypatch.setattr(bands, "_FEW_IF_LARGE", 20)
    model = wall({**STEEL, "I": 1e-6})
    lower, upper = model.modes(56).frequency[[25, 55]]
    assert not model.check(avoid=(lower, upper), direction="vertical").passed
    assert model.check(avoid=(lower, upper), direction="horizontal").passed


@pytest.mark.slow
def test_the_modes_beside_an_empty_band_high_in_the_spectrum():
    model = wall()
    below, above = model.modes(91).frequency[-2:]
    (band,) = model.check(avoid=(0.7 * below + 0.3 * above, 0.3 * below + 0.7 * above)).bands
    assert band.clashes == ()
    close([band.nearest_below, band.nearest_above], [below, above])


def test_cancelling_is_heard_between_fronts(monkeypatch):
    class Impatient(Listener):
        def advanced(self, task, done, total):
            if task == "Factoring" and done < total:
                raise KeyboardInterrupt

    monkeypatch.setattr(schedule, "_PART", 1e-5)
    with listening(Impatient()), pytest.raises(KeyboardInterrupt):
        building().count(5)


@pytest.mark.slow
@pytest.mark.parametrize("cores", [1, 2, 5])
def test_any_number_of_cores_gives_the_same_answer(monkeypatch, cores):
    monkeypatch.setenv("EIGENSPAN_THREADS", str(cores))
    monkeypatch.setattr(multifrontal, "_SHARED_SOLVE", 0.0)
    monkeypatch.setattr(schedule, "_WORTH_A_THREAD", 0.0)
    monkeypatch.setattr(schedule, "_PART", 1e-4)
    monkeypatch.setattr(BracketedEigenproblem, "_search", None)
    with monkeypatch.context() as patch:
        patch.setattr(factor, "count_below", None)
        omega = wall().modes(3).omega
    assert_roots(frame_count(wall().to_dict()), omega, 3)


@pytest.mark.slow
def test_the_lowest_roots_after_a_band_that_their_slices_overlap(doubled):
    wanted = doubled(lambda: wall().modes(80).omega) ** 2
    problem = prepare(wall()._model).problem
    band = problem.between(wanted[29] * 1.0001, wanted[69] * 1.0001)
    close(band.values, wanted[30:70])
    close(problem.lowest(80).values, wanted)
    (family,) = problem.families(problem.lowest(80))
    close(family.vectors.trials[:80, 0], wanted)
