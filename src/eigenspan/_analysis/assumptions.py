"""What a model leaves out of the real structure, as far as that bears on a verdict."""

from collections.abc import Mapping
from typing import Any

from eigenspan._model.kinds import AnyModel
from eigenspan._model.plates.plate import PlateModel
from eigenspan._model.sections.inheritance import WITH_A_SECTION, inherited_keys
from eigenspan._model.sections.materials import is_concrete

_RIGID_EDGES = (
    "The plate's long edges, where the girders would be, are taken as rigid. Girders that sag "
    "lower the frequency and can raise the response. To allow for them, model a grillage."
)
_ONE_PLANE = "The model moves in one plane, so sideways and twisting modes are not screened."
_STRIP = (
    "This {kind} stands for a strip of floor that takes the whole walker, with only its own mass "
    "and stiffness. A real slab shares the load with its neighbours, which usually lowers the "
    "response."
)
_RIGID_SUPPORTS = (
    "Supports without springs are taken as rigid. If they are girders, their sag lowers the "
    "frequency and can raise the response."
)
_NO_COMPOSITE_SLAB = (
    "No slab is modelled as acting with the members. A real one stiffens them, and so changes "
    "which harmonic of the pace resonates."
)
_NO_SLAB_BETWEEN = (
    "No slab spans between the members, so they share a load only through their joints, and the "
    "floor between them is not assessed."
)
_STATIC_MODULUS = (
    "Concrete named as a material has its static modulus. The guides take a higher, dynamic one: "
    "give it as E."
)


def screening_assumptions(model: AnyModel) -> list[str]:
    """List the assumptions of a check of frequency alone."""
    if isinstance(model, PlateModel):
        return [_RIGID_EDGES]
    return [] if model.in_space else [_ONE_PLANE]


def _has_static_concrete(keys: Mapping[str, Any]) -> bool:
    """Tell whether a section's keys, or its slab's, take E from a named concrete."""
    slab = keys.get("slab", {})
    return any(is_concrete(table.get("material"), table.get("E")) for table in (keys, slab))


def floor_assumptions(model: AnyModel, *, is_stair: bool) -> list[str]:
    """List the assumptions of a check of a floor or a stair under a walker."""
    if isinstance(model, PlateModel):
        assumptions = [_RIGID_EDGES]
    elif is_stair:
        assumptions = [_RIGID_SUPPORTS]
    else:
        kind = "beam" if model.kind == "beam" else "plane frame"
        assumptions = [_NO_SLAB_BETWEEN if model.in_space else _STRIP.format(kind=kind)]
        if not any(section.composite for section in model.sections):
            assumptions.append(_NO_COMPOSITE_SLAB)
        assumptions.append(_RIGID_SUPPORTS)
    description = model.description
    parts = (keys for table in WITH_A_SECTION for keys in description.get(table, ()))
    if any(_has_static_concrete(inherited_keys(description, keys)) for keys in parts):
        assumptions.append(_STATIC_MODULUS)
    return assumptions
