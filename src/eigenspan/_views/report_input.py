"""What a report says of the model: its input, its properties as solved, and the assumptions."""

import copy
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from eigenspan._analysis.composite_working import composite_working
from eigenspan._errors import listing
from eigenspan._files.grids import heading
from eigenspan._io.sheets.writing import as_sheets
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.kinds import AnyModel
from eigenspan._model.plates.beams import bending_rigidity
from eigenspan._model.plates.plate import PlateModel
from eigenspan._model.sections.shapes import DIMENSIONS
from eigenspan._quantities import (
    PRESSURE,
    SECTION_SIZE,
    Display,
)
from eigenspan._tables import Column, Table

if TYPE_CHECKING:
    pass


from eigenspan._model.sections.inheritance import inherited_keys
from eigenspan._model.sections.rigidities import with_geometry
from eigenspan._quantities import MODULUS, SECTION_AREA, SECTION_MOMENT
from eigenspan._views.labels import label_of

_MOST_LISTED = 30
_MOST_ROWS = 500


def assumptions(model: AnyModel) -> list[str]:
    description = model.description
    theory = (
        "Timoshenko theory: bending with shear deformation and rotary inertia, "
        "unless a section leaves one out."
        if description.get("theory") == "timoshenko"
        else "Euler-Bernoulli theory: bending without shear deformation or rotary inertia."
    )
    if isinstance(model, PlateModel):
        theory = "Kirchhoff's thin plate, simply supported along both long edges."
        theory += " Its beams end on those edges, and warp freely." * bool(model.beams)
    found = [
        "Linear elasticity and small motions. Members are solved exactly, with no mesh.",
        theory,
    ]
    found.append(
        "Natural frequencies are undamped, "
        "and include the effect of any axial force or static load."
    )
    if description["kind"] == "beam":
        found.append("Bending in one plane alone: no axial, sideways or torsional modes.")
    if isinstance(model, FrameModel):
        in_space = model.geometry.in_space
        found.append(
            "Open sections warp by Vlasov's theory."
            if description.get("warping")
            else "Sections twist about their centroids, and warp freely."
            if in_space
            else "Motion in the frame's plane alone."
        )
        found += ["Members keep their length."] * model.inextensible + ["No joint translates."] * (
            not description.get("sidesway", True)
        )
        found += ["Truss members stay straight, and carry no moment or torque."] * any(
            section.is_truss for section in model.sections
        )
        found += ["The frame is endless, and these modes have all bays in phase."] * bool(
            model.images
        )
    return found


def _plate_properties(model: PlateModel) -> list[Table]:
    rigidities = [
        ("", f"D {way}", ".6g", "N m") for way in ("along", "across", "twist", "coupling")
    ]
    panels = Table.of_rows(
        "Panels as solved",
        [("", "Panel", "d"), *rigidities, ("", "Mass", ".6g", "kg/m2")],
        [(number, *panel[:4], panel.mass) for number, panel in enumerate(model.panels, 1)],
    )
    tops = ("EI", "N m2"), ("GJ", "N m2"), ("Mass", "kg/m")
    beams = Table.of_rows(
        "Beams as solved",
        [("", "Beam", "d"), *(("", top, ".6g", unit) for top, unit in tops)],
        [
            (number, bending_rigidity(beam), beam.torsional_rigidity, beam.mass)
            for number, beam in enumerate(model.beams, 1)
        ],
    )
    return [panels, beams]


def _properties(model: AnyModel) -> list[Table]:
    """What the solver used, after materials, shapes and the catalogue."""
    if isinstance(model, PlateModel):
        return _plate_properties(model)
    names = (
        model.geometry.span_names()
        if isinstance(model, FrameModel)
        else [str(n + 1) for n in range(len(model.sections))]
    )
    groups: dict[tuple[float, ...], list[str]] = {}
    for name, section in zip(names, model.sections, strict=True):
        values = (
            section.mass,
            section.axial_rigidity,
            *(
                plane.rigidity * (at not in section.straight)
                for at, plane in enumerate(section.bending)
            ),
            section.torsional_rigidity,
        )
        groups.setdefault(tuple(map(float, values)), []).append(name)
    rigidities = ("EIz", "EIy", "GJ") if model.in_space else ("EI",)
    tops = [("Mass", "kg/m"), ("EA", "N"), *((name, "N m2") for name in rigidities)]
    grouped = [(listing(members, 3), *values) for values, members in groups.items()]
    table = Table.of_rows(
        "Members as solved (a taper at its middle)",
        [("", "Members", ""), *(("", top, ".6g", unit) for top, unit in tops)],
        grouped,
    )
    return [table._replace(columns=[one for one in table.columns if np.inf not in one.values])]


def _abridged(description: dict[str, Any]) -> dict[str, Any]:
    """Without the samples of records and long tables in time, which the figures show."""
    return description | {
        name: [
            {key: value for key, value in keys.items() if np.size(value) <= _MOST_LISTED}
            for keys in description[name]
        ]
        for name in ("records", "timed_loads", "trains")
        if name in description
    }


def _input_tables(description: dict[str, Any], display: Display) -> Iterator[Table]:
    for name, (header, *rows) in as_sheets(_abridged(description)).items():
        if not rows:
            continue
        if name == "model":
            rows = [
                [
                    label_of(heading(key).name.split(".")),
                    display.quantity(v, heading(key).unit, ".7g")
                    if isinstance(v, float)
                    else str(v),
                ]
                for key, v in rows
            ]
        columns = []
        for title, values in zip(header, zip(*rows[:_MOST_ROWS], strict=True), strict=True):
            is_number = any(isinstance(value, float) for value in values)
            key, si = heading(title)
            unit = SECTION_SIZE if key in DIMENSIONS else PRESSURE if key == "pressure" else si
            columns.append(
                Column(
                    "",
                    key if name in ("model", "nodes") else label_of(key.split(".")),
                    values,
                    ".7g" * is_number,
                    unit,
                )
            )
        more = [f"And {len(rows) - _MOST_ROWS:,} more rows, which are in the model file."] * (
            len(rows) > _MOST_ROWS
        )
        yield Table(label_of([name]), columns, more)


def _sections(model: AnyModel) -> Table:
    """E and the sizes of each, whether they were typed or come from a shape or the catalogue."""
    description, moments = model.description, ("Iy", "Iz", "J") if model.in_space else ("I",)
    groups: dict[tuple[Any, ...], dict[str, None]] = {}
    for part in ("segments", "members", "beams"):
        for number, keys in enumerate(description.get(part, ()), 1):
            given = with_geometry(inherited_keys(description, keys))
            name = keys.get("section") or keys.get("name") or f"{part[:-1]} {number}"
            groups.setdefault(tuple(map(given.get, ("E", "A", *moments))), {})[name] = None
    tops = [("E", MODULUS), ("A", SECTION_AREA), *((name, SECTION_MOMENT) for name in moments)]
    return Table.of_rows(
        "Sections, without any slab",
        [("", "Section", ""), *(("", top, ".6g", unit) for top, unit in tops)],
        [(listing(names, 3), *sizes) for sizes, names in groups.items() if any(sizes)],
    )


def solved_tables(model: AnyModel) -> list[Table]:
    tables = [_sections(model), *_properties(model), *composite_working(model)]
    return [table for table in tables if len(table.columns[0].values)]


def input_tables(model: AnyModel, display: Display) -> list[Table]:
    description = copy.deepcopy(model.description)
    for number in model.notes.origin.rollers:
        description["supports"][number]["type"] = "roller"
    return list(_input_tables(description, display))
