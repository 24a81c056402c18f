"""Change the profile of a section, and keep its slab, its material and what it carries."""

import math
from collections.abc import Mapping
from typing import Any

from eigenspan._errors import Place, Problem, listing, shown
from eigenspan._model.editing.draft import Draft
from eigenspan._model.editing.references import references_in
from eigenspan._model.reading.declarations import declared_in
from eigenspan._model.reading.relations import Carried
from eigenspan._model.reading.validation import schema_at
from eigenspan._model.sections import catalogue
from eigenspan._model.sections.composite import layered_slab
from eigenspan._model.sections.inheritance import inherited_keys
from eigenspan._model.sections.rigidities import layered

_DENSEST = 20_000.0  # kg/m³; more is no material, but a load that is smeared over a section
_SOFTEST_METAL = 50e9  # Pa


def _rolled_name(name: str | None) -> str | None:
    entry = catalogue.find(name) if name else None
    return entry.name if entry else None


def _carried(draft: Draft, place: Place, value: Any) -> Carried | None:
    """Give the declaration of a key that stays with a member, or that of a table of such keys."""
    declarations = declared_in(value, schema_at(draft.schema, place), Carried)
    return next((found.declaration for found in declarations), None)


def _holds_a_load(mass_per_length: float, rolled: str | None) -> bool:
    """Tell whether a mass is far more than a rolled section's own."""
    entry = catalogue.find(rolled) if rolled else None
    return entry is None or mass_per_length > 2.0 * entry.mass


def _keys_to_keep(
    draft: Draft, member: Place, named: Mapping[str, Any], new: str | None
) -> list[str]:
    """List the keys of a named section that still hold when a member takes a rolled one instead."""
    base = _rolled_name(named.get("section"))
    if base is not None and base == _rolled_name(new):
        return [key for key in named if key != "section"]
    keys = [key for key, value in named.items() if _carried(draft, (*member, key), value)]
    # On a rolled section a mass is the user's own figure. Otherwise it may be the old profile's.
    if "mass_per_length" in named and (base or _holds_a_load(named["mass_per_length"], new)):
        keys.append("mass_per_length")
    return keys


def _doubts_of_keeping(named: Mapping[str, Any], kept: list[str], new: str | None) -> list[str]:
    """Say what may not suit the new rolled section, which is the subject of each clause."""
    base, rolled = _rolled_name(named.get("section")), _rolled_name(new)
    if rolled is None or base == rolled:
        return []
    doubts = []
    values = layered(named)
    if "mass_per_length" in kept or values.get("density", 0.0) > _DENSEST:
        key = "mass_per_length" if "mass_per_length" in kept else "density"
        doubts.append(
            f"keeps the old {key}, which includes both the old self-weight and the load. "
            "Give the load as added_mass_per_length instead."
        )
    if base is None and values.get("E", math.inf) < _SOFTEST_METAL:
        doubts.append("keeps the old material, which is no metal. Give it one such as steel.")
    dropped = [key for key in named if key not in ("section", *kept)]
    if base is not None and dropped:
        doubts.append(f"drops the {listing(dropped)} that was given for the old one. Give it anew.")
    return doubts


def _keep_on_member(draft: Draft, member: Place, old: str, new: str | None) -> None:
    """Copy on to a member what its named section gave it, besides a profile."""
    named, own = draft.read(("sections", old)), draft.read(member)
    if not named:
        return
    kept = _keys_to_keep(draft, member, named, new)
    in_effect = layered(named, own)
    for key in kept:
        written = draft.get(("sections", old, key))
        if key == "slab":
            draft.put((*member, key), layered_slab(written, draft.get((*member, key)) or {}))
        elif key not in own and in_effect.get(key) == named[key]:
            draft.put((*member, key), written)
    for doubt in _doubts_of_keeping(named, kept, new):
        text = f"{shown(new)} takes the place of {shown(old)}, and {doubt}"
        draft.doubts.append(Problem((*member, "section"), text))


def _doubt_what_is_lost(draft: Draft, member: Place, old: str, new: str) -> None:
    """Warn if the new named section carries less than the old one."""
    sections = {"sections": {name: draft.read(("sections", name)) or {} for name in (old, new)}}
    own = draft.read(member)
    before, after = (inherited_keys(sections, {**own, "section": name}) for name in (old, new))
    lost = []
    for key, value in before.items():
        carried = _carried(draft, (*member, key), value)
        if carried and not carried.is_material and value and key not in after:
            lost.append(key)
    rolled = sections["sections"][new].get("section")
    loses_its_mass = "mass_per_length" in before and "mass_per_length" not in after
    if loses_its_mass and rolled and _holds_a_load(before["mass_per_length"], rolled):
        lost.append("mass_per_length")
    if before.get("density", 0.0) > _DENSEST > after.get("density", math.inf):
        lost.append("density")
    if lost:
        text = (
            f"{shown(new)} takes the place of {shown(old)}, and so drops its {listing(lost)}. To "
            f"keep that, put it on the member, or change the section that {shown(old)} builds on."
        )
        draft.doubts.append(Problem((*member, "section"), text))


def _doubt_own_keys(draft: Draft, member: Place, new: str, *, was_named: bool) -> None:
    """Warn of a member's own keys that change the named section which it is given.

    After a rolled section, they may have been kept from an earlier named one.
    """
    named, own = draft.read(("sections", new)) or {}, draft.read(member)
    alone, in_effect = layered(named), layered(named, own)
    keys = [key for key in named if key != "section" and in_effect.get(key) != alone.get(key)]
    if not was_named:
        added = (key for key in own if key not in keys and own[key] != alone.get(key))
        keys += [key for key in added if _carried(draft, (*member, key), own[key])]
    if keys:
        text = (
            f"the member's own values stay, and so its {listing(keys)} will not be that of "
            f"{shown(new)}. To take that section as it stands, remove them from the member."
        )
        draft.doubts.append(Problem((*member, "section"), text))


def _doubt_slab_heights(draft: Draft, holder: Place) -> None:
    """A slab's `above` is measured from the centroid, so it is right for one depth alone."""
    holders = [holder]
    if holder[0] == "sections":
        users = references_in(draft, "sections")
        holders += [one.place[:-1] for one in users if one.target == holder[1]]
    for place in holders:
        if draft.get((*place, "slab", "above")) is not None:
            text = (
                "was measured from the old section's centroid, and stays as it was. Give "
                "rib_height in its place, so that the slab lies on top of any section."
            )
            draft.doubts.append(Problem((*place, "slab", "above"), text))


def prepare_for_section(draft: Draft, holder: Place, new: str | None) -> None:
    """Do what must come before a member, or a named section, is given another `section`."""
    old, defined = draft.read((*holder, "section")), draft.description.get("sections", {})
    if old == new:
        return
    is_member = holder[0] != "sections"
    old_base, new_base = old, new
    if is_member and new is not None and new in defined:
        new_base = draft.read(("sections", new, "section"))
        _doubt_own_keys(draft, holder, new, was_named=old in defined)
        if old in defined:
            _doubt_what_is_lost(draft, holder, old, new)
    elif is_member and old in defined:
        _keep_on_member(draft, holder, old, new)
    if is_member and old in defined:
        old_base = draft.read(("sections", old, "section"))
    if old is not None and _rolled_name(old_base) != _rolled_name(new_base):
        _doubt_slab_heights(draft, holder)
