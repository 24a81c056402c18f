"""A slab that bends with its beam, with full shear connection."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from eigenspan._errors import Place
from eigenspan._model.reading.validation import Findings
from eigenspan._model.sections.materials import MATERIALS


class Composite(NamedTuple):
    """The working of a transformed section, in SI."""

    modulus: float  # the section's; NaN if it was given by its rigidities
    axial: Any  # its own EA
    bending: Any  # its own EI
    slab_modulus: float
    width: float
    thickness: float
    lever: Any  # between the two centroids

    @property
    def slab_axial(self) -> float:
        return self.slab_modulus * self.width * self.thickness

    @property
    def slab_bending(self) -> float:
        return self.slab_axial * self.thickness**2 / 12.0

    @property
    def neutral_axis(self) -> Any:
        """Above the section's centroid."""
        return self.lever * self.slab_axial / (self.axial + self.slab_axial)

    @property
    def rigidity(self) -> Any:
        return self.bending + self.slab_bending + self.axial * self.neutral_axis * self.lever


def composite(given: Mapping[str, Any], rigidity: Any) -> Composite:
    """`given` has a slab that `check_slab` has passed."""
    slab = given["slab"]
    above = slab["above"] if "above" in slab else given["top"] + slab.get("rib_height", 0.0)
    modulus = slab["E"] if "E" in slab else MATERIALS[slab["material"]]["E"]
    width, thickness = slab["width"], slab["thickness"]
    own = given.get("E", math.nan), given["EA"], rigidity
    return Composite(*own, modulus, width, thickness, above + 0.5 * thickness)


def slab_mass(slab: Mapping[str, Any]) -> float:
    """Per length."""
    return float(slab.get("density", 0.0) * slab["width"] * slab["thickness"])


def layered_slab(under: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    """Later keys win, over their rivals too."""
    rivals = {"material": "E", "above": "rib_height", "rib_height": "above"}
    beaten = {rivals.get(key) for key in over}
    return {**{key: value for key, value in under.items() if key not in beaten}, **over}


def check_slab(keys: Mapping[str, Any], place: Place, findings: Findings) -> None:
    slab, place = keys["slab"], (*place, "slab")
    if "width" not in slab:
        findings.refuse(place, "needs a width. Give the effective width that acts with the beam.")
    if "thickness" not in slab:
        findings.refuse(place, "needs a thickness. Give that of the solid part, above any ribs.")
    if "E" not in slab and "material" not in slab:
        findings.refuse(place, 'needs E or a material, such as "C30/37".')
    if "above" in slab and "rib_height" in slab:
        findings.refuse(place, "has both above and rib_height, which above includes. Keep one.")
    elif "above" not in slab and "shape" not in keys and "catalogue" not in keys:
        findings.refuse(
            place,
            "needs above, since the section's depth is not known. Give the distance from its "
            "centroid to the slab's underside.",
        )
    if keys.get("type") == "truss":
        findings.refuse(place, "would do nothing, since a truss member does not bend. Remove one.")
