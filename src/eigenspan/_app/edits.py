"""What the page can do to a description. The model's editor keeps the rest meaning what it did."""

import copy
import csv
import io
import math
from collections.abc import Callable
from typing import Any, Literal

from pydantic import BaseModel

from eigenspan._analysis.comfort.crowd import Crowd
from eigenspan._analysis.comfort.dampers import NO_DAMPERS
from eigenspan._api.loading import build
from eigenspan._app.documents import schema_of
from eigenspan._app.sheets import GENERAL, Column, columns_of, rows_of
from eigenspan._errors import ModelError, Place, problems_of, shown
from eigenspan._files.grids import heading
from eigenspan._io.typed_values import as_meant, as_shown, with_unit
from eigenspan._model.editing.editor import Editor
from eigenspan._model.editing.line import is_line_table
from eigenspan._model.reading.fields import Quantity, folded
from eigenspan._model.reading.relations import SegmentLength
from eigenspan._model.reading.units import LENGTH
from eigenspan._model.reading.validation import bare_units_of, quantities_in
from eigenspan._quantities import Display
from eigenspan._views.labels import place_in_words

NAME = -1  # stands for the column of names, in a sheet that has them
_LOADS = ("added_mass_per_length", "added_mass_per_area")
_PARALLEL = 0.99  # the cosine of an angle
_POSITION = Quantity(LENGTH, "any")


class Edit(BaseModel):
    action: Literal["set", "add", "remove", "paste", "member", "brace", "dampers"]
    sheet: str = GENERAL
    row: int | str = 0
    columns: list[int] = []  # places among the sheet's columns
    text: str = ""
    nodes: list[str] = []


class _Actions:
    """Turns what is typed, pasted and clicked on the page into calls of the editor."""

    def __init__(self, description: dict[str, Any], display: Display) -> None:
        schema = schema_of(description)
        self._display, self._columns = display, columns_of(schema)
        self.editor = Editor(description, schema, lambda si, field: with_unit(si, field, display))

    @property
    def description(self) -> dict[str, Any]:
        return self.editor.description

    def _typed(self, sheet: str, row: Any, column: Column, text: str) -> dict[Place, Any]:
        """Give the edit that some text in a cell stands for. What is on show there is none."""
        place = column.path if sheet == GENERAL else (sheet, row, *column.path)
        if row not in rows_of(self.description, sheet):
            raise LookupError(row)
        present, units = self.editor.get(place), bare_units_of(self.description)
        if present is not None and text.strip() == as_shown(
            present, column.field, self._display, units
        ):
            return {}
        value = None
        if text.strip():
            value = as_meant(text, column.field, self._display, is_list=column.is_list)
        is_length = self.editor.declaration(place, SegmentLength)
        if is_length and self.editor.as_read(value, place) is None:
            raise ModelError(
                f"{shown(value or '')} is no length. Give one over zero, such as 6 or 20 ft."
            )
        return {place: value}

    def set(self, edit: Edit) -> None:
        if edit.columns == [NAME]:
            self.editor.rename(edit.sheet, str(edit.row), edit.text)
        else:
            column = self._columns[edit.sheet][edit.columns[0]]
            self.editor.set_values(self._typed(edit.sheet, edit.row, column, edit.text))

    def _fresh(self, sheet: str) -> Any:
        """A first row that can be solved, as far as one can be guessed."""
        description, display = self.description, self._display
        line = next((key for key in ("segments", "panels") if description.get(key)), None)
        place: dict[str, Any] = {"node": next(reversed(rows_of(description, "nodes")), "")}
        if line:
            middle = 0.5 * (self.editor.read((line, 0, "length")) or 0.0)
            place = {"x": with_unit(middle, _POSITION, display)}
        force = {"fx" if "node" in place else "force": "0.2 kip" if display.is_us else "1 kN"}
        if "panels" in description:
            force["y"] = str(
                with_unit(0.5 * (self.editor.read(("width",)) or 0.0), _POSITION, display)
            )
        return {
            "nodes": [0, 0],
            "periodic": ["", ""],
            "supports": place | {"type": "pinned"},
            "masses": place | {"mass": "200 lb" if display.is_us else "100 kg"}
            if "panels" not in description
            else place,
            "hinges": place,
            "harmonic_loads": place | force,
            "checks": {"name": "stiffness", "minimum": "3 Hz"},
            "trains": {"name": "HSLM-A"},
        }.get(sheet, {})

    def _append(self, sheet: str, item: Any) -> None:
        if sheet not in ("nodes", "sections"):
            self.editor.add(sheet, item)
            return
        used = self.description.get(sheet, {})
        names = (f"{sheet[0]}{number}" for number in range(1, len(used) + 2))
        self.editor.put((sheet, next(name for name in names if name not in used)), item)

    def add(self, edit: Edit) -> None:
        """A copy of the last row, or one of the usual checks."""
        guide, walking = (
            "dg11" if self._display.is_us else "p354",
            {"use": "office", "construction": "furnished floor"},
        )
        crowd = {
            "width": "10 ft" if self._display.is_us else "3 m",
            "traffic": "TC2",
            "construction": "steel footbridge",
        }
        checks = {
            "footfall": {"name": "walking", "footfall": guide, **walking},
            "crowd": {"name": "crowd", "crowd": "hivoss", **crowd},
        }
        last = copy.deepcopy(next(reversed(rows_of(self.description, edit.sheet).values()), None))
        if isinstance(last, dict):
            last.pop("name", None)
        is_copied = last and edit.sheet not in ("supports", "hinges")  # which would do nothing
        self._append(
            edit.sheet, checks.get(edit.text) or (last if is_copied else self._fresh(edit.sheet))
        )

    def remove(self, edit: Edit) -> None:
        self.editor.remove(edit.sheet, edit.row)

    def _headed(self, sheet: str, cells: list[str]) -> list[tuple[int, str]] | None:
        """The columns and units that a row names, if it is a row of headings."""
        known = {"name": NAME, "node": NAME} if sheet in ("nodes", "sections") else {}
        known |= {"span": 0} if is_line_table(self.editor, sheet) else {}
        for at, column in enumerate(self._columns[sheet]):
            known |= dict.fromkeys(map(folded, (".".join(map(str, column.path)), column.label)), at)
        names = [heading(cell) for cell in cells]
        if not any(folded(name) in known and not name.isdecimal() for name, _ in names[-1:]):
            return None
        for name, _ in names:
            if folded(name) not in known:
                raise ModelError(
                    f"The heading {shown(name)} is no column here. Rename it, or leave it out."
                )
        return [(known[folded(name)], unit) for name, unit in names]

    def paste(self, edit: Edit) -> None:
        """Rows from a spreadsheet, from this one down. Headings may say which columns."""
        rows = [row for row in csv.reader(io.StringIO(edit.text), "excel-tab") if any(row)]
        if columns := self._headed(edit.sheet, rows[0]) if len(rows) > 1 else None:
            rows = rows[1:]
        columns = columns or [(at, "") for at in edit.columns]
        if max(map(len, rows)) > len(columns):
            raise ModelError(
                "More columns were pasted than are on show from here. Add columns, or paste with "
                "headings."
            )
        ids = list(rows_of(self.description, edit.sheet))
        ids = ids[ids.index(edit.row) :]
        edits: dict[Place, Any] = {}
        for number, cells in enumerate(rows):
            given = {
                at: (text.strip(), unit) for (at, unit), text in zip(columns, cells, strict=False)
            }
            if NAME in given:  # which says whose row it is
                if not (row := given.pop(NAME)[0]):
                    raise ModelError(f"Pasted row {number + 1} has no name. Give it one.")
                if row not in self.description[edit.sheet]:
                    self.editor.put((edit.sheet, row), [] if edit.sheet == "nodes" else {})
            elif number < len(ids):
                row = ids[number]
            else:
                self.add(Edit(action="add", sheet=edit.sheet))
                row = next(reversed(rows_of(self.description, edit.sheet)))
            for at, (text, unit) in given.items():
                typed = f"{text} {unit}" if unit and text[-1:].isdecimal() else text
                edits |= self._typed(edit.sheet, row, self._columns[edit.sheet][at], typed)
        self.editor.set_values(edits)

    def _direction(self, nodes: list[Any]) -> list[float]:
        start, end = (self.editor.read(("nodes", str(node))) for node in nodes)
        return [(b - a) / (math.dist(start, end) or 1.0) for a, b in zip(start, end, strict=True)]

    def member(self, edit: Edit) -> None:
        """Like the member in `row`; or else like the most parallel, whose load it has if it is."""
        members, along = rows_of(self.description, "members"), self._direction(edit.nodes)

        def alignment(keys: dict[str, Any]) -> float:
            return abs(
                sum(a * b for a, b in zip(along, self._direction(keys["nodes"]), strict=True))
            )

        like: dict[str, Any] = members.get(edit.row) or max(
            members.values(), key=alignment, default={}
        )
        own = ("name", "nodes", "through")
        keys = {
            key: value
            for key, value in like.items()
            if key not in own and not key.endswith(("offset", "end_section"))
        }
        if like and alignment(like) < _PARALLEL:
            keys.pop("z_axis", None)
            if edit.row not in members:
                section = rows_of(self.description, "sections").get(keys.get("section"), {})
                keys |= {load: 0 for load in _LOADS if load in keys or load in section}
        self._append("members", {"nodes": edit.nodes, **keys})

    def brace(self, edit: Edit) -> None:
        usual = {"section": "HSS4x4x1/4" if self._display.is_us else "SHS 100x100x5"}
        if self.editor.get(("sections", "brace")) is None:
            self.editor.put(("sections", "brace"), usual)
        in_space = len(self._columns["nodes"]) == 3
        pins = {f"{end}_releases": ["ry", "rz"] if in_space else ["rz"] for end in ("start", "end")}
        name = f"brace {'/'.join(edit.nodes)}"
        self._append("members", {"name": name, "nodes": edit.nodes, "section": "brace", **pins})

    def dampers(self, _: Edit) -> None:
        """Those with which the first crowd that fails would pass."""
        model = build(copy.deepcopy(self.description), None, None)
        crowds = (
            one
            for one in model.check().assessments
            if isinstance(one, Crowd) and one._needs_dampers
        )
        if (damped := next((one.damped_model for one in crowds), None)) is None:
            raise ModelError(NO_DAMPERS)
        old, new = model.to_dict(), damped.to_dict()
        written = Editor(new, schema_of(new))
        for place, field, value in quantities_in(new, schema_of(new)):
            written.put(place, with_unit(value, field, self._display))
        for sheet in new.keys() - {"checks"}:
            if new[sheet] == old.get(sheet):
                continue
            self.description.setdefault(sheet, type(new[sheet])())
            for row, item in rows_of(new, sheet).items():
                if item != rows_of(old, sheet).get(row):
                    self.editor.put((sheet, row), written.get((sheet, row)))


def apply(
    edit: Edit, description: dict[str, Any], display: Display, warnings: list[str] | None = None
) -> dict[str, Any]:
    """Give the edited description. Any doubts about the edit itself are added to `warnings`."""
    actions = _Actions(description, display)
    action: Callable[[Edit], None] = getattr(actions, edit.action)
    editor = actions.editor
    try:
        action(edit)
        if editor.stranded:  # on the page it is easy to move that first
            raise ModelError(editor.stranded)
    except ModelError as error:
        sentences = (f"{place_in_words(place)} {text}" for place, text in problems_of(error))
        raise ModelError(" ".join(sentences).strip()) from None
    except (LookupError, TypeError, AttributeError, ValueError, csv.Error):
        raise ModelError(
            "That part of the model is not laid out as a table. Correct it as text."
        ) from None
    if warnings is not None:
        warnings += [f"{place_in_words(place)}: {text}" for place, text in editor.doubts]
    return {
        key: part
        for key, part in editor.description.items()
        if part != [] or is_line_table(editor, key)
    }
