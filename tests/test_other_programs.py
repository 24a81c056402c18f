"""Frame3DD, Pynite, OpenSees and ParaView."""

import math
import re
import subprocess
import sys
from pathlib import Path

import meshio
import numpy as np
import pytest
from helpers import EXAMPLES, close, optional, portal, refusal
from random_models import random_beam

import eigenspan as es

TRIPOD = Path(__file__).parent / "data/tripod.3dd"


def test_frame3dd_conventions():
    model = es.load(TRIPOD)
    legs = sum(
        math.dist((900, 600, 1500), foot) for foot in ((0, 0, 0), (2000, 0, 0), (800, 1800, 0))
    )
    close(model.total_mass, 7.85e-9 * 600 * (legs + 1500) + 0.024)
    assert model.to_dict()["members"][3]["z_axis"] == pytest.approx([0, -1, 0])
    mast = model.buckling(1).to_dict()["effective_lengths"][-1]
    close(mast["axial_force_n"], -(800 + 1500 * (0.1 + 9810 * 600 * 7.85e-9) + 60 / 3))
    for words in ("radius of nodes 4", "temperature loads on members 1", "interior loads"):
        assert words in model.warnings[0]


def test_a_cut_off_frame3dd_file_names_the_line(tmp_path):
    (path := tmp_path / "cut.3dd").write_text("\n".join(TRIPOD.read_text().splitlines()[:12]))
    refusal(lambda: es.load(path), "cut.3dd", "line 12", "ends")


def pynite_model(divisions):
    model = optional("Pynite").FEModel3D()
    model.add_material("steel", 2e11, 8e10, 0.25, 77000)
    model.add_section("bar", 5e-3, 2e-5, 6e-5, 8e-5)
    corners = np.array([[0, 0, 0], [0, 4, 0], [5, 5, 2]], float)
    for leg in (0, 1):
        for step in range(leg, divisions + 1):
            model.add_node(
                f"{leg}.{step}",
                *(corners[leg] + (corners[leg + 1] - corners[leg]) * step / divisions),
            )
    model.add_member("post", "0.0", f"0.{divisions}", "steel", "bar", rotation=20)
    model.add_member("arm", f"0.{divisions}", f"1.{divisions}", "steel", "bar")
    model.def_releases("arm", Rzi=True)
    model.def_support("0.0", *[True] * 6)
    model.def_support_spring(f"1.{divisions}", "DY", 3e5)
    model.add_member_self_weight("FY", -1)
    model.add_node_load(f"1.{divisions}", "FY", -900)
    model.add_load_combo("mass", {"Case 1": 1.0})
    return model


def test_from_pynite_agrees_with_pynite():
    coarse, fine = pynite_model(24), pynite_model(48)
    for theirs in (coarse, fine):
        theirs.analyze_modal(4, "mass", "Y", 9.81)
    extrapolated = 2 * fine.frequencies - coarse.frequencies  # its error halves with the mesh
    for divisions in (1, 3):
        ours = es.from_pynite(pynite_model(divisions), gravity=9.81, mass_combo="mass")
        close(ours.modes(4).frequency, extrapolated, 5e-5)


def test_from_pynite_lists_what_it_leaves():
    model = pynite_model(1)
    model.add_spring("stay", "0.0", "1.1", 1e4)
    left = es.from_pynite(model).warnings[0]
    assert "spring elements 'stay'" in left
    assert "loads at nodes '1.1'" in left


@pytest.mark.parametrize(
    "name", ["building", "loaded-portal", "truss-footbridge", "wind-turbine-tower", "random"]
)
def test_opensees_converges_on_the_same_frequencies(run, name):
    optional("openseespy.opensees")
    model = es.from_dict(random_beam(2)) if name == "random" else es.load(EXAMPLES / f"{name}.toml")
    model.save("model.json")
    run("convert", "model.json", "model.py", "--elements", 80, "-n", 4)
    printed = subprocess.run(
        [sys.executable, "model.py"], capture_output=True, text=True, check=True
    ).stdout
    close(np.array(re.findall(r": (\S+) Hz", printed), float), model.modes(4).frequency, 1e-3)


def test_a_title_stays_text_in_a_script(tmp_path):
    portal(title="x'\nraise SystemExit").to_opensees(path := tmp_path / "model.py")
    assert "\nraise" not in path.read_text()


@pytest.mark.parametrize("name", ["footbridge", "building", "deck-slab"])
def test_shapes_for_paraview(run, name):
    run("convert", EXAMPLES / f"{name}.toml", "shapes.vtu", "-n", 3)
    fields = meshio.read("shapes.vtu").point_data
    close([np.linalg.norm(field, axis=1).max() for field in fields.values()], [1, 1, 1], 0.01)
