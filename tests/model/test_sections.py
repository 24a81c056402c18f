"""Catalogue sections, and warnings about plausible but wrong input."""

import math

import pytest
from helpers import UNIT, beam, close, frame, pinned, refusal

INCH = 0.0254


@pytest.mark.parametrize(
    ("name", "area", "major", "minor", "torsion"),
    [
        ("ipe-300", 53.81e-4, 8356e-8, 603.8e-8, 20.12e-8),
        ("HE 200 B", 78.08e-4, 5696e-8, 2003e-8, 59.28e-8),
        ("305×165×40 UB", 51.3e-4, 8503e-8, 764e-8, 14.74e-8),
        ("W 14 x 90", 26.5 * INCH**2, 999 * INCH**4, 362 * INCH**4, 4.06 * INCH**4),
    ],
)
def test_handbook_values(run, name, area, major, minor, torsion):
    (found,) = run.json("sections", name)["sections"]
    close(
        [found[key] for key in ("A_m2", "Iy_m4", "Iz_m4", "J_m4")],
        [area, major, minor, torsion],
        2e-3,
    )
    for axis, second_moment in (("major", major), ("weak", minor)):
        omega = pinned(1.0, {"section": name, "axis": axis, "E": 2e11}).modes(1).omega
        close(omega, [math.pi**2 * math.sqrt(2e11 * second_moment / 7850 / area)], 1e-3)


def test_a_named_section_can_build_on_the_catalogue_in_space():
    sections = {"post": {"section": "HEB200", "added_mass_per_length": 10}}
    post = frame(
        {"a": [0, 0, 0], "b": [0, 0, 5]},
        ["ab"],
        {"section": "post"},
        [("a", "fixed")],
        sections=sections,
    )
    close(post.total_mass, 5 * 71.3, 1e-3)
    assert post.modes(2).label == ("sway y", "sway x")


def test_near_names_are_suggested(run):
    refusal(lambda: beam(section={"section": "IPE 310"}), "'IPE300'")
    refusal(lambda: beam(section={**UNIT, "axis": "minor"}), "axis")
    assert "W14X90" in run("sections", "W14x91", status=2).stderr


def material_warnings(**keys):
    return beam(section={"A": 0.01, "I": 1e-4, **keys}).warnings


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"E": 210000, "density": 7850}, "E in MPa"),
        ({"material": "concrete", "E": 33}, "E in GPa"),
        ({"material": "steel", "density": 77000}, "a weight"),
        ({"material": "steel", "density": 7.85}, "t/m3"),
        ({"E": 29e6, "density": 0.284}, "lb/in3"),
        ({"E": 210000, "mass_per_length": 78.5}, "kPa, MPa or GPa"),
        ({"material": "steel", "G": 81000}, "G is probably"),
    ],
)
def test_slips_are_named(keys, cause):
    (warning,) = material_warnings(**keys)
    assert cause in warning


@pytest.mark.parametrize(
    ("modulus", "density"),
    [
        (1, 1),
        (10.92, 1),
        (1e4, 1),
        (210e9, 7850),
        (210000, 7.85e-9),
        (2.1e8, 7.85),
        (29e6, 7.33e-4),
        (29000, 7.33e-7),
        (4.176e9, 15.2),
        (2.1e12, 7.85),
        (5e6, 1100),
        (3e9, 1200),
        (16e9, 11340),
    ],
)
def test_consistent_units_and_real_materials_are_quiet(modulus, density):
    assert material_warnings(E=modulus, density=density) == ()


def test_short_waves_suggest_timoshenko_theory():
    section = {"material": "concrete", "shape": "rectangle", "width": 0.3, "depth": 0.5}
    thin, thick = (
        pinned(10.0, section).modes(8),
        pinned(10.0, section, theory="timoshenko").modes(8),
    )
    first = 1 + list(thick.omega / thin.omega < 0.95).index(True)
    assert thin.warnings[0].startswith(f"From mode {first} on")
    assert thick.warnings == pinned(10.0, section).modes(first - 1).warnings == ()
