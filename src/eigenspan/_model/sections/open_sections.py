"""Check what is asked of a thin-walled open section, and say what an analysis leaves out of it."""

from eigenspan._errors import Place, shown
from eigenspan._model.reading.validation import Findings
from eigenspan._model.sections.rigidities import Keys, Needs
from eigenspan._model.sections.section import Section

_OWN_KEYS = ("Iw", "shear_centre")


def check_shear_centre(keys: Keys, place: Place, findings: Findings) -> None:
    if len(centre := keys.get("shear_centre", (0.0, 0.0))) != 2:
        findings.refuse(
            (*place, "shear_centre"),
            f"{shown(centre)} is no point of a section. Give [y, z], from its centroid.",
        )


def check_thin_wall(
    keys: Keys, section: Section, needs: Needs, place: Place, findings: Findings
) -> None:
    if section.thin and needs.timoshenko:
        findings.refuse(
            place,
            'is thin-walled, and warping cannot be combined with theory = "timoshenko". '
            "Remove one of them.",
        )
    given = [key for key in _OWN_KEYS if key in keys]
    if needs.warping and given and not section.thin and not section.is_truss:
        findings.refuse(
            (*place, given[0]), "would do nothing, since a J of zero carries no torque. Give a J."
        )


def left_out(keys: Keys, given: Keys, section: Section, needs: Needs) -> str:
    """What the analysis does not see of how this section moves, if anything."""
    if section.is_truss or "slab" in keys:  # a slab holds its beam
        return ""
    if not needs.in_space:
        ways = [
            way
            for way, key in (("bend sideways", "sideways"), ("twist", "eccentricity"))
            if given.get(key)
        ]
        return (
            f"is not symmetric about the plane of bending, so it would also {' and '.join(ways)}, "
            "at a lower frequency. This answer holds only if a deck or bracing stops that. "
            "Otherwise model it as a space frame with warping = true."
        ) * bool(ways)
    if needs.warping and given.get("Iw") and not section.torsional_rigidity:
        return "has a J of zero, so it neither twists nor warps. For warping alone, give a tiny J."
    if needs.warping is not None or not section.torsional_rigidity:
        return ""
    if any(given.get("shear_centre", ())):
        return (
            "has its shear centre off its centroid, so it twists as it bends, which is left out. "
            "Give the frame warping = true; or false, if bracing stops the twist."
        )
    return "has an Iw, which is used only if the frame has warping = true." * ("Iw" in keys)
