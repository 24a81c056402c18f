"""The catalogue's names and values, open shapes by their dimensions, and material grades."""

import math
import re

import numpy as np
import pytest
from helpers import beam, close, pinned, refusal

from eigenspan._model.sections import catalogue
from eigenspan._model.sections.hollow import hot_finished
from eigenspan._model.sections.names import key_of, series_of
from eigenspan._model.sections.shapes import SHAPES

INCH, POUND_PER_FOOT, PSI = 0.0254, 1.48816, 6894.757


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("W12X26", ["W310x39", "W310X38.7", "w 12 × 26"]),
        ("W14X30", ["W360x44", "W360x45"]),
        ("W6X8.5", ["W150x13"]),
        ("W6X9", ["W150x13.5", "W150x14"]),
        ("C10X15.3", ["C250x22.8", "C250x23"]),
        ("WT6X13", ["WT155x19.35"]),
        ("HSS6X6X1/4", ["HSS 6x6x0.25", "HSS6X6X.250", "HSS152.4x152.4x6.4", "HSS152x152x6.4"]),
        ("HSS6X6X5/16", ["HSS6x6x.3125", "HSS6x6x0.313", "HSS6x6x0.312"]),
        ("HSS3-1/2X3-1/2X1/4", ["HSS 3.5x3.5x.25", "HSS 3 1/2 x 3 1/2 x 1/4", "HSS31/2x31/2x1/4"]),
        ("HSS6.625X0.280", ["HSS 6-5/8 x 0.28", "HSS168.3x7.1"]),
        ("L3-1/2X3X1/4", ["L3½x3x¼", "L89x76x6.4"]),
        ("Pipe4STD", ["Pipe 4 Std", "Pipe 4 Sch 40", "pipe 4 schedule 40", "DN100 STD"]),
        ("Pipe8XS", ["Pipe 8 Sch. 80", "Pipe200XS"]),
        ("Pipe20STD", ["Pipe 20 Std", "Pipe500STD"]),
        ("UC254x254x73", ["UKC 254x254x73", "254x254x73 UC", "254 x 254 x 73 UKC"]),
        ("PFC200x90x30", ["UKPFC 200x90x30", "200x90x30 PFC"]),
        ("UPN200", ["UNP 200"]),
        ("HEB200", ["HE 200 B", "HE-B 200"]),
        ("SHS100x100x5", ["SHS 100x5", "100x100x5.0 SHS", "RHS 100x100x5"]),
        ("SHS100x100x3.6", ["SHS 100x3,6"]),
        ("L100x100x10", ["L100x10", "EA 100x100x10"]),
        ("L150x90x10", ["150x90x10 UA"]),
        ("2x10", ["2 × 10"]),
    ],
)
def test_the_names_that_people_type(name, spellings):
    assert {catalogue.find(text).name for text in (name, *spellings)} == {name}


@pytest.mark.parametrize(
    "name",
    [
        *("W310x40", "HSS6x6x0.3", "L100x75", "310UB40.4", "SHS100x50x5", "RHS100x200x5"),
        *("SHS100x100x50", "CHS114x5", "SHS100x100x5CF", "SHS", "", ".", "1/0", "W0x0"),
        "Pipe 12 Sch 40",  # thicker than Pipe12STD
        "Pipe32STD",  # DN32, or 32 inches
    ],
)
def test_a_near_name_is_not_taken(name):
    assert catalogue.find(name) is None


def test_every_row_is_found_by_its_name_and_weighs_what_that_says():
    heavy = []
    for entry in catalogue.search(""):
        assert catalogue.find(entry.name) == entry
        if named := re.fullmatch(r"(?:(W|M|S|HP|C|MC|WT)|UB|UC|PFC|HD)\d.*[xX](.*)", entry.name):
            listed = float(named[2]) * (POUND_PER_FOOT if named[1] else 1.0)
            heavy += [entry.name] * (abs(entry.mass / listed - 1.0) > 0.022)
    assert heavy == ["M4X4.08", "M3X2.9", "C3X3.5"]  # as AISC lists their areas


def test_symmetry_gives_exact_zeros_and_the_rest_have_their_signs():
    signs = {"L": (-1, -1, -1), "WT": (0, 1, 0)}
    signs |= dict.fromkeys(("C", "MC", "UPN", "UPE", "PFC"), (-1, 0, 0))
    for entry in catalogue.search(""):
        series, shape = series_of(key_of(entry.name)), entry.geometry
        found = tuple(np.sign([shape.centre_y, shape.centre_z, shape.Iyz]))
        assert found == signs.get(series, (0, 0, 0)), entry.name
        assert (shape.Iw == 0) == (series in ("", "SHS", "RHS", "CHS", "HSS", "PIPE")), entry.name
        assert min(shape[:8]) > 0, entry.name


@pytest.mark.parametrize(
    ("name", "unit", "listed"),
    [
        ("UC 254x254x73", 0.01, {"A": 93.1, "Iy": 11400, "Iz": 3910, "J": 57.6, "Iw": 562e3}),
        ("UC 356x406x634", 0.01, {"A": 808, "Iy": 275000, "J": 13700, "top": 23.73}),
        ("UB 610x229x101", 0.01, {"A": 129, "Iy": 75800, "J": 77.0}),
        ("IPE 300", 0.01, {"Iw": 125.9e3, "top": 15, "side": 7.5}),
        ("PFC 430x100x64", 0.01, {"A": 82.1, "Iz": 722, "J": 63.0, "Iw": 219e3, "centre_y": -5.34}),
        ("UPN 200", 0.01, {"A": 32.2, "Iy": 1910, "Iz": 148, "side": 7.5 - 2.01}),
        ("SHS 100x100x5", 0.01, {"A": 18.7, "Iy": 279, "J": 439}),
        ("RHS 200x150x8", 0.01, {"A": 52.8, "Iy": 2970, "Iz": 1890, "J": 3640}),
        ("L 100x100x10", 0.01, {"A": 19.2, "Iy": 177, "Iyz": -103.7, "top": 10 - 2.82}),
        ("C10x20", INCH, {"Iy": 78.9, "Iw": 56.9, "centre_y": -(0.606 + 0.637)}),
        ("WT10.5x22", INCH, {"top": 2.98, "centre_z": 2.98 - 0.45 / 2}),
        ("2x10", INCH, {"A": 13.88, "Iy": 98.93, "Iz": 2.602}),
        ("6x8", INCH, {"A": 41.25, "Iy": 193.4}),
    ],
)
def test_published_values(name, unit, listed):
    powers = {"A": 2, "Iy": 4, "Iz": 4, "Iyz": 4, "J": 4, "Iw": 6}
    shape = catalogue.find(name).geometry
    found = [getattr(shape, key) / unit ** powers.get(key, 1) for key in listed]
    close(found, [*listed.values()], 4e-3)


def test_a_hollow_section_is_the_same_listed_or_worked_out():
    for name, sizes in (("RHS", [200, 100, 8]), ("SHS", [40, 40, 5]), ("CHS", [114.3, 5])):
        listed = catalogue.find(name + "x".join(map(str, sizes)))
        assert listed in catalogue.family(name)
        close(hot_finished(name, sizes), listed.geometry, 1e-4)


def test_the_command_gives_mass_warping_and_principal_axes(run):
    (angle,) = run.json("sections", "L8x6x1")["sections"]
    close([angle["Iu_m4"], angle["Iv_m4"]], [98.4 * INCH**4, 21.3 * INCH**4], 1e-3)
    close(math.tan(math.radians(angle["principal_angle_deg"])), 0.542, 5e-3)
    close([angle["shear_centre_y_m"], angle["shear_centre_z_m"]], [-1.15 * INCH, -2.15 * INCH])
    close([angle["Iw_m6"], angle["mass_kg_m"]], [16.3 * INCH**6, 44.2 * POUND_PER_FOOT], 0.01)
    assert "Iv" in run("sections", "L8x6x1").stdout
    assert "Iv" not in run("sections", "IPE").stdout
    assert "Iv_m4" in run("sections", "IPE", "--csv").stdout


@pytest.mark.parametrize(("name", "pounds"), [("HSS6x6x1/4", 19.02), ("Pipe 4 Std", 10.8)])
def test_an_american_tube_has_its_listed_weight_unless_told_otherwise(name, pounds):
    area = catalogue.find(name).geometry.A
    close(pinned(1.0, {"section": name}).total_mass, pounds * POUND_PER_FOOT, 1e-4)
    close(pinned(1.0, {"section": name, "density": 7000}).total_mass, 7000 * area)
    close(pinned(1.0, {"section": name, "material": "aluminium"}).total_mass, 2700 * area)


def test_lumber_is_douglas_fir_unless_told_otherwise():
    density = 62.4 * 0.5 / (1 + 0.5 * 0.009 * 12) * 1.12 * 16.0185
    for name, keys, depth, speed_squared in (
        ("2x10", {}, 9.25, 1.6e6 * PSI / density),
        ("6x8", {}, 7.5, 1.3e6 * PSI / density),
        ("2x10", {"E": "1400 ksi"}, 9.25, 1.4e6 * PSI / density),
        ("4x4", {"material": "C16"}, 3.5, 8e9 / 370),
    ):
        omega = pinned(4.0, {"section": name, **keys}).modes(1).omega
        close(omega, [(math.pi / 4) ** 2 * depth * INCH * math.sqrt(speed_squared / 12)], 1e-3)


def test_families_hold_their_own_series_and_size():
    for text, start in (("W", r"W\d"), ("C", r"C\d"), ("W310", "W12X"), ("HSS3", "HSS3[X.]")):
        assert all(re.match(start, entry.name) for entry in catalogue.family(text))
    assert [entry.name for entry in catalogue.family("2x")][:3] == ["2x2", "2x3", "2x4"]
    assert all(entry.name.startswith("W10X") for entry in catalogue.search("W10"))
    assert len(catalogue.family("UKC")) == 46 + 5  # the Blue Book's, and five that mills add
    assert len(catalogue.family("PFC")) == 16


@pytest.mark.parametrize(
    ("typed", "first"),
    [
        ("W310x40", "W310X39"),
        ("W14x91", "W14X90"),
        ("SHS 100x100x7", "SHS100x100x6.3"),
        ("C10x21", "C10X20"),
        ("UPN 210", "UPN220"),
        ("HSS6x6x0.3", "HSS6X6X5/16"),
        ("RHS 100x200x5", "RHS200x100x5"),
        ("PFC 200x75", "PFC200x75x23"),
        ("Pipe 4", "Pipe4STD"),
        ("305x165x40", "UB305x165x40"),
        ("IEP300", "IPE300"),
        ("10x2", "2x10"),
    ],
)
def test_hints_keep_to_the_series_and_size(typed, first):
    hints = catalogue.nearest_names(typed)
    assert hints[0] == first
    assert {series_of(hint) for hint in hints} == {series_of(first)}
    assert all(map(catalogue.find, hints))


@pytest.mark.parametrize("typed", ["IPN200", "ST6x25", "IPE5000", "W0x0", "girder", "B1"])
def test_no_hint_is_better_than_a_far_one(typed):
    assert catalogue.nearest_names(typed) == []


# Each shape's plates as (y0, y1, z0, z1), and its J, Iw and shear centre by finite elements
# (sectionproperties 3.10), from which thin-walled theory differs by about thickness over width.
OPEN_SHAPES = {
    "channel": (
        (80, 200, 3, 2),
        [(0, 80, 0, 3), (0, 2, 3, 197), (0, 80, 197, 200)],
        (1933.7, 3.9523e9, -52.47, 0),
    ),
    "tee": (
        (120, 150, 3, 2),
        [(-1, 1, 0, 147), (-60, 60, 147, 150)],
        (1464.1, 1.0503e6, 0, 33.687),
    ),
    "angle": ((90, 150, 2), [(0, 90, 0, 2), (0, 2, 2, 150)], (633.14, 8.9119e5, -16.642, -46.599)),
}


@pytest.mark.parametrize("name", OPEN_SHAPES)
def test_open_shapes(name):
    sizes, plates, by_elements = OPEN_SHAPES[name]
    shape = SHAPES[name].geometry(*sizes)

    def integral(m, n):
        return sum(
            (y1 ** (m + 1) - y0 ** (m + 1)) * (z1 ** (n + 1) - z0 ** (n + 1)) / (m + 1) / (n + 1)
            for y0, y1, z0, z1 in plates
        )

    area = integral(0, 0)
    y, z = integral(1, 0) / area, integral(0, 1) / area
    _, right, _, top = np.max(plates, axis=0)
    close(
        [shape.A, shape.Iy, shape.Iz, shape.top, shape.side],
        [area, integral(0, 2) - area * z**2, integral(2, 0) - area * y**2, top - z, right - y],
    )
    assert shape.Iyz == pytest.approx(integral(1, 1) - area * y * z, abs=1e-6)
    close(shape.J, by_elements[0], 0.02)
    close([shape.Iw, shape.centre_y, shape.centre_z], by_elements[1:], 3e-3)

    both = SHAPES[name].geometry(*np.outer(sizes, [1.0, 2.0]))
    close(both.Iw, [shape.Iw, 64 * shape.Iw])
    dimensions = {key: size / 1e3 for key, size in zip(SHAPES[name].dimensions, sizes, strict=True)}
    keys = {"shape": name, "material": "steel", **dimensions}
    close(pinned(1.0, keys).total_mass, 7850e-6 * area)
    refusal(lambda: beam(section={**keys, "width": 0.001}), "does not fit")


@pytest.mark.parametrize(
    ("material", "modulus", "density"),
    [
        ("S355", 210e9, 7850),
        ("s355 j2", 210e9, 7850),
        ("S275J0H", 210e9, 7850),
        ("A572 Gr. 50", 29e6 * PSI, 7850),
        ("C12/15", 27e9, 2500),
        ("C25/30", 31e9, 2500),
        ("C30/37", 33e9, 2500),
        ("C90/105", 44e9, 2500),
        ("timber C30", 12e9, 460),
        ("D40", 13e9, 660),
        ("GL28h", 12.6e9, 460),
        ("gl 28c", 12.5e9, 420),
    ],
)
def test_grades(material, modulus, density):
    model = pinned(5.0, {"material": material, "A": 0.1, "I": 1e-4})
    close(model.modes(1).omega, [(math.pi / 5) ** 2 * math.sqrt(modulus * 1e-3 / density)], 1e-6)
    assert model.warnings == ()


def test_a_near_grade_is_refused():
    refusal(lambda: beam(section={"section": "IPE300", "material": "C30/35"}), "'C30/37'")
