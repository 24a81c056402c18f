"""A response quantity at one place, named in text, and tables of its values and peaks."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from eigenspan._analysis.requests import choice
from eigenspan._analysis.values.frame import force_names, force_unit
from eigenspan._arrays import Complexes, Floats
from eigenspan._errors import ModelError, shown
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.joints import translation_names
from eigenspan._model.plate import PlateModel
from eigenspan._quantities import DISPLACEMENT, VELOCITY, Measure, Message, Unit, as_unit
from eigenspan._tables import Column, Table, records

Response: TypeAlias = Any  # `response` imports this module

MOTIONS = ("displacement", "velocity", "acceleration")
_TRANSLATION_UNITS: dict[str, Unit | str] = {
    "displacement": DISPLACEMENT,
    "velocity": VELOCITY,
    "acceleration": "m/s2",
}
_ROTATION_UNITS = {"displacement": "rad", "velocity": "rad/s", "acceleration": "rad/s2"}


class Probe(NamedTuple):
    place: str
    quantity: str
    unit: Unit | str
    method: str
    where: tuple[Any, ...]
    options: dict[str, Any]

    @property
    def name(self) -> str:
        return f"{self.quantity} at {self.place}"

    def values(self, response: Response) -> Complexes:
        return np.asarray(getattr(response, self.method)(*self.where, **self.options))


def _frame_probe(
    model: FrameModel, place: str, quantity: str
) -> tuple[str, Unit | str, str, tuple[Any, ...]]:
    target, _, direction = (part.strip() for part in place.rpartition(":"))
    member, _, x = target.rpartition("@")
    if not target:
        raise ModelError(f"{shown(place)} is no place in a frame. Write NODE:ux, or MEMBER@X:uy.")
    on_member = bool(member) and target not in model.geometry.nodes
    turns = direction.startswith("r")
    if direction in force_names(model) and on_member:
        if quantity not in ("displacement", direction):
            raise ModelError(f"{shown(place)} is a force, so it has no {quantity}. Keep one.")
        return direction, force_unit(direction), "member_force", (member, x, direction)
    if quantity in force_names(model):
        raise ModelError(
            f"quantity: for a frame's {quantity}, write the place MEMBER@X:{quantity}."
        )
    if choice("quantity", quantity, MOTIONS if on_member else (*MOTIONS, "reaction")) == "reaction":
        return quantity, "N m" if turns else "N", quantity, (target, direction)
    unit = _ROTATION_UNITS[quantity] if turns else _TRANSLATION_UNITS[quantity]
    if on_member:
        return quantity, unit, f"member_{quantity}", (member, x, direction)
    return quantity, unit, quantity, (target, direction)


def probe(
    model: Any, place: str, quantity: str = "displacement", *, relative: bool = False
) -> Probe:
    """A beam's place is X, a plate's X,Y and a frame's NODE:DIRECTION or MEMBER@X:DIRECTION."""
    units = dict(_TRANSLATION_UNITS)
    method, where = quantity, tuple[Any, ...]((place,))
    if isinstance(model, FrameModel):
        quantity, unit, method, where = _frame_probe(model, place, quantity)
    elif isinstance(model, PlateModel):
        units |= dict.fromkeys(("moment_x", "moment_y", "moment_xy"), "N m/m")
        unit, where = units[choice("quantity", quantity, list(units))], tuple(place.split(","))
        if len(where) != 2:
            raise ModelError(f"{shown(place)} is no place on a plate. Write X,Y, such as 3.5,2.")
        if quantity.startswith("moment"):
            method, where = "moment", (*where, quantity.removeprefix("moment_"))
    else:
        units |= {
            "slope": "rad",
            "moment": "N m",
            "shear": "N",
            "reaction": "N",
            "reaction_moment": "N m",
        }
        unit = units[choice("quantity", quantity, list(units))]
        if quantity == "reaction_moment":
            method, where = "reaction", (place, "moment")
    if not relative:
        return Probe(place, quantity, unit, method, where, {})
    if quantity not in MOTIONS or "ground_motion" not in model.description:
        raise ModelError(
            "Only a motion under ground_motion can be relative. Leave that option out."
        )
    return Probe(place, f"relative {quantity}", unit, method, where, {"relative": True})


def usual_places(model: Any) -> list[str]:
    """Where the loads act, or else where the ground's shaking is likely to be felt most."""
    loads = model.description.get("harmonic_loads", ())
    if isinstance(model, FrameModel):
        geometry, places = model.geometry, []
        for load in model.harmonic_loads:
            strongest = (
                np.abs([load.forces[:3], load.spread, load.unbalance[:3]]).max(axis=0).argmax()
            )
            x = 0.5 * geometry.lengths[load.member or 0] if load.x is None else load.x
            target = (
                f"{geometry.reference(load.member or 0)}@{x:.12g}"
                if load.node is None
                else list(geometry.nodes)[load.node]
            )
            places.append(f"{target}:{translation_names(geometry)[strongest]}")
        if ground := model.description.get("ground_motion"):
            highest = list(geometry.nodes)[geometry.points[:, geometry.up].argmax()]
            places.append(f"{highest}:{ground['direction']}")
        return list(dict.fromkeys(places))[:4]
    line = model.line
    longest = int(np.argmax(line.lengths))
    middle = line.joints[longest].x + 0.5 * line.lengths[longest]
    places = []
    for keys in loads or [{}]:
        across = (
            f",{keys.get('y', 0.5 * model.width):.12g}" if isinstance(model, PlateModel) else ""
        )
        places.append(f"{keys.get('x', middle):.12g}{across}")
    return list(dict.fromkeys(places))[:4]


def _curve(response: Response, probes: list[Probe]) -> Table:
    values = np.concatenate([one.values(response) for one in probes])

    def each(field: str) -> list[str]:
        return [getattr(one, field) for one in probes for _ in range(len(response))]

    units = [as_unit(one.unit) for one in probes for _ in range(len(response))]

    def measures(part: Floats) -> list[Measure]:
        return list(map(Measure, part.tolist(), units))

    columns = [
        Column("at", "At", each("place"), ""),
        Column("quantity", "Quantity", each("quantity"), ""),
        Column("frequency_hz", "Frequency\nHz", np.tile(response.frequency, len(probes)).tolist()),
        Column("amplitude", "Amplitude", measures(np.abs(values)), ".5g"),
        Column("unit", "Unit", units, ""),
        Column("phase_deg", "Phase\ndeg", np.degrees(np.angle(values + 0.0)).tolist(), ".1f"),
        Column("real", "Real", measures(values.real), ".5g"),
        Column("imaginary", "Imaginary", measures(values.imag), ".5g"),
    ]
    return Table(response._model.description.get("title", ""), columns)


def _peaks(response: Response, probes: list[Probe]) -> Table:
    rows = [
        (one.place, one.quantity, frequency, Measure(amplitude, one.unit), as_unit(one.unit))
        for one in probes
        for frequency, amplitude in np.transpose(
            response.peaks(one.method, *one.where, **one.options)
        ).tolist()
    ]
    headings = [
        ("at", "At", ""),
        ("quantity", "Quantity", ""),
        ("frequency_hz", "Peak\nHz", "#.6g"),
        ("amplitude", "Amplitude", ".5g"),
        ("unit", "Unit", ""),
    ]
    notes = [
        f"From {len(response)} frequencies, "
        f"{response.frequency[0]:.6g} to {response.frequency[-1]:.6g} Hz."
    ]
    for one in probes:
        ends = np.abs(one.values(response))[[0, -1]].tolist()
        first, last = (Measure(value, one.unit, ".5g") for value in ends)
        notes.append(Message(f"At the ends of the band, {one.name} is ", first, " and ", last, "."))
    if any(np.isinf(row[3].value) for row in rows):
        notes.append("A dash marks an undamped resonance, whose amplitude is unbounded.")
    return Table.of_rows(response._model.description.get("title", ""), headings, rows)._replace(
        notes=notes
    )


def response_tables(response: Response, probes: list[Probe], *, swept: bool) -> dict[str, Table]:
    curve = {"points": _curve(response, probes)}
    return {"peaks": _peaks(response, probes), **curve} if swept else curve


def response_data(response: Response, tables: dict[str, Table]) -> dict[str, Any]:
    return {
        "title": response._model.description.get("title", ""),
        **{key: records(table) for key, table in tables.items()},
        **response._said(),
    }
