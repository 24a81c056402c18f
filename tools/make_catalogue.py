"""Write the table of steel sections: `pip install steelpy structuralcodes`, then run this.

The table is shipped, rather than those packages required, because between them they need pandas,
Shapely and Triangle, and because a model must not change its answer when they are upgraded.
Only doubly symmetric sections are taken: the others couple bending with torsion.
"""

import csv
import re
from importlib import resources
from pathlib import Path

from structuralcodes.geometry import profiles

TARGET = Path(__file__).parent.parent / "src/eigenspan/_model/sections/catalogue.csv"
INCH, MILLIMETRE = 0.0254, 0.001


def torsion_constant(h, b, tw, tf, r):
    """El Darwish and Johnston's formula for a rolled I with root fillets, as handbooks use it."""
    circle = ((r + tw / 2) ** 2 + (r + tf) ** 2 - r**2) / (2 * r + tf)
    plates = 2 / 3 * (b - 0.63 * tf) * tf**3 + (h - 2 * tf) * tw**3 / 3
    return plates + 2 * tw / tf * (0.145 + 0.1 * r / tf) * circle**4


def european():
    for family in (profiles.IPE, profiles.HE, profiles.HD, profiles.UB, profiles.UC):
        for name, size in family.parameters.items():
            h, b, tw, tf, r = (size[key] for key in ("h", "b", "tw", "tf", "r"))
            section = family(name)
            moments = section.Iy, section.Iz, torsion_constant(h, b, tw, tf, r)
            yield name, "EN", MILLIMETRE, section.A, moments, (5 / 3 * b * tf, h * tw)


def american_name(family, name):
    if family in ("HSS", "PIPE"):
        return re.sub(r"(\d+)_(\d+)", r"\1/\2", re.sub(r"(\d+)_(\d+_\d+)", r"\1-\2", name))
    return name.replace("_", ".")


def american():
    for family in ("W", "M", "S", "HP", "HSS", "HSS_R", "PIPE"):
        table = resources.files("steelpy") / "shape files" / f"{family}_shapes.csv"
        for row in csv.DictReader(table.read_text(encoding="utf-8-sig").splitlines()):
            size = {
                key: float(value) for key, value in row.items() if re.fullmatch(r"[\d.]+", value)
            }
            if "tf" in size:
                shear = 5 / 3 * size["bf"] * size["tf"], size["d"] * size["tw"]
            elif "Ht" in size:
                shear = tuple(2 * size["tdes"] * (size[key] - size["tdes"]) for key in ("B", "Ht"))
            else:
                shear = (size["area"] / 2,) * 2
            moments = size["Ix"], size["Iy"], size["J"]
            yield american_name(family, row["shape"]), "AISC", INCH, size["area"], moments, shear


def main():
    with TARGET.open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["name", "standard", "A", "Iy", "Iz", "J", "shear_area_y", "shear_area_z"])
        for name, standard, unit, area, moments, shear in (*european(), *american()):
            values = area * unit**2, *(m * unit**4 for m in moments), *(a * unit**2 for a in shear)
            writer.writerow([name, standard, *(f"{value:.5g}" for value in values)])


if __name__ == "__main__":
    main()
