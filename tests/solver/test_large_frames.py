"""Projection against bracketing."""

import numpy as np
import pytest
from helpers import SPACE, STEEL, changed, close, close_overall, refusal
from random_models import random_frame

import eigenspan as es
from eigenspan._solver.roots import large, projection
from eigenspan._solver.roots.bracketing import BracketedEigenproblem

SQUARE = {**SPACE, "Iz": SPACE["Iy"]}


def building(**keys):
    return es.Frame.regular([5, 5], [3] * 4, bays_y=[5, 5], column=SQUARE, girder=SPACE, **keys)


def bracketed(monkeypatch, ask):
    with monkeypatch.context() as patch:
        patch.setattr(large, "LARGE", 10**9)
        return ask()


def projected(monkeypatch, ask):
    with monkeypatch.context() as patch:
        patch.setattr(BracketedEigenproblem, "_search", None)
        return ask()


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"supports": []},
        {"self_weight": True},
        {"sidesway": False, "inextensible": False, "supports": []},
        {"diaphragms": [{"nodes": [f"{i}-{j}-4" for i in range(3) for j in range(3)]}]},
    ],
    ids=["plain", "free", "self-weight", "held joints", "diaphragm"],
)
def test_the_two_paths_agree(monkeypatch, keys):
    monkeypatch.setattr(large, "LARGE", 100)
    model = changed(building(), **keys)

    def ask():
        modes = model.modes(14)
        moments = [modes.member_force(m, 1, f"moment_{a}") for m in range(1, 85, 5) for a in "yz"]
        return modes.omega, modes.cumulative_mass_share["ux"] + 1, moments

    got, wanted = projected(monkeypatch, ask), bracketed(monkeypatch, ask)
    close(got[0], wanted[0], 1e-12)
    close(got[1], wanted[1], 1e-8)
    close_overall(got[2], wanted[2], 1e-7)


@pytest.mark.parametrize("seed", range(6))
def test_random_large_frames(monkeypatch, seed):
    model = es.from_dict(random_frame(seed, count=60, preload=False))
    close(model.modes(25).omega, bracketed(monkeypatch, lambda: model.modes(25).omega))


def test_modes_above_the_members_own_and_in_a_band(monkeypatch):
    model = es.Frame.regular([8] * 7, [3] * 8, column=STEEL, girder={**STEEL, "I": 1e-6})
    wanted = bracketed(monkeypatch, lambda: model.modes(120).frequency)
    close(projected(monkeypatch, lambda: model.modes(120).frequency), wanted)
    band = projected(
        monkeypatch, lambda: model.modes(between=(wanted[1] * 1.001, wanted[4] * 0.999))
    )
    assert band.number.tolist() == [3, 4]


def with_hidden_mast():
    keys = building().to_dict()
    keys["nodes"] |= {"foot": [20, 0, 0], "tip": [20, 0, 30]}
    keys["members"].append({"nodes": ["foot", "tip"], **SPACE})
    keys["supports"].append({"node": "foot", "type": "fixed"})
    return es.from_dict(keys)


@pytest.mark.parametrize("always", [False, True])
def test_a_mode_hidden_from_the_starting_vectors_is_found(monkeypatch, always):
    model, lanczos, attempts = with_hidden_mast(), projection.lanczos, []
    wanted = bracketed(monkeypatch, lambda: model.modes(8).omega)

    def blind(base, count, attempt):
        attempts.append(attempt)
        if attempt and not always:
            return lanczos(base, count, attempt)
        system = base.plain.system
        on_mast = system.pieces.parent[system.owner] > system.pieces.parent[-1] - 4
        mast = np.unique(base.plain.rows[np.flatnonzero(on_mast)].indices)
        bounds, vectors = lanczos(base, 2 * count, attempt)
        elsewhere = np.linalg.norm(vectors[mast], axis=0) < 1e-3 * np.linalg.norm(vectors, axis=0)
        vectors[mast] = 0.0
        return bounds[elsewhere][:count], vectors[:, elsewhere][:, :count]

    monkeypatch.setattr(projection, "lanczos", blind)
    close(model.modes(8).omega, wanted)
    assert max(attempts) == (2 if always else 1)


def test_a_buckled_large_frame_is_refused():
    refusal(
        lambda: building(loads=[{"node": "1-1-4", "fz": -1e9}]).modes(3), "times the buckling load"
    )
