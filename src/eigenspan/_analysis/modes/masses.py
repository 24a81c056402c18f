"""How a model's mass is accounted for in print."""

from collections.abc import Mapping

from eigenspan._model.kinds import AnyModel
from eigenspan._quantities import Measure, Message

MASS_SOURCES = {
    "members": "own",
    "added": "added",
    "point_masses": "point masses",
    "loads": "loads",
}


def masses_listed(masses: Mapping[str, float]) -> Message:
    parts: list[str | Measure] = [
        part
        for name, kg in masses.items()
        for part in (", ", Message(f"{name} ", Measure(kg, "kg", ".6g")))
    ]
    return Message(*parts[1:])


def total_mass_note(model: AnyModel) -> Message:
    sources = {MASS_SOURCES[name]: kg for name, kg in model.mass_by_source.items() if kg}
    total = Message("Total mass: ", Measure(model.total_mass, "kg", ".6g"))
    return Message(total, " (", masses_listed(sources), ")") if len(sources) > 1 else total
