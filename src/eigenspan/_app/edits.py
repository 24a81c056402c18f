"""What the page can do to a description. Each edit leaves the rest meaning what it did."""

import copy
import csv
import io
import math
from collections.abc import Callable, Container, Iterator
from typing import Any, Literal

from pydantic import BaseModel

from eigenspan._analysis.comfort.crowd import Crowd
from eigenspan._analysis.comfort.dampers import NO_DAMPERS
from eigenspan._api.loading import build
from eigenspan._app.documents import put, schema_of
from eigenspan._app.sheets import GENERAL, Column, columns_of, rows_of
from eigenspan._app.spans import POSITION, SHEETS, Spans
from eigenspan._errors import ModelError, shown
from eigenspan._files.grids import heading
from eigenspan._io.typed_values import as_meant, in_si, with_unit
from eigenspan._model.parameters import CARRIED, ON_THE_LINE
from eigenspan._model.reading.fields import folded
from eigenspan._model.reading.validation import quantities_in
from eigenspan._quantities import Display

NAME = -1  # stands for the column of names, in a sheet that has them
_LOADS = ("added_mass_per_length", "added_mass_per_area")
_PARALLEL = 0.99  # the cosine of an angle
_NAMED_BY = {
    "nodes": ("node", "nodes", "through", "periodic"),
    "sections": ("section", "end_section"),
    "members": ("member", "members", "path"),
}


class Edit(BaseModel):
    action: Literal["set", "add", "remove", "paste", "member", "brace", "dampers"]
    sheet: str = GENERAL
    row: int | str = 0
    columns: list[int] = []  # places among the sheet's columns
    text: str = ""
    nodes: list[str] = []


def _tables_in(value: Any) -> Iterator[dict[str, Any]]:
    if isinstance(value, dict):
        yield value
    for item in (
        value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    ):
        yield from _tables_in(item)


def _member_name(keys: dict[str, Any]) -> str:
    return str(keys.get("name") or "-".join(map(str, keys.get("nodes", ()))))


class Editor:
    def __init__(self, description: dict[str, Any], display: Display) -> None:
        self.description, self._display = description, display
        self._columns = columns_of(schema_of(description))

    def _metres(self, value: object) -> float | None:
        return in_si(value, POSITION, self.description.get("units"))

    def _refer_anew(self, sheet: str, names: dict[str, str]) -> None:
        def renamed(value: Any) -> Any:
            if isinstance(value, list):
                return [renamed(item) for item in value]
            return value if isinstance(value, dict) else names.get(str(value), value)

        # A section's own `section` names the catalogue's.
        parts = {
            key: part for key, part in self.description.items() if key not in ("sections", "nodes")
        }
        for table in _tables_in(list(parts.values())):
            table.update({key: renamed(table[key]) for key in _NAMED_BY[sheet] if key in table})
        if sheet == "nodes" and "periodic" in parts:
            self.description["periodic"] = renamed(parts["periodic"])

    def _rename(self, sheet: str, old: Any, new: str) -> None:
        items = self.description[sheet]
        if new != old and (not new or new in items):
            raise ModelError(f"{shown(new)} cannot be a name. Give one that is not used yet.")
        self.description[sheet] = {
            new if name == old else name: item for name, item in items.items()
        }
        self._refer_anew(sheet, {old: new})

    def _carried_by(self, keys: dict[str, Any]) -> dict[str, Any]:
        """What a span or a member carries by way of the model's section that it names."""
        section = rows_of(self.description, "sections").get(keys.get("section"), {})
        return {
            key: section[key]
            for key in (*CARRIED, "mass_per_length")
            if key in section and key not in keys
        }

    def _set(self, sheet: str, row: Any, column: Column, text: str) -> None:
        value = (
            as_meant(text, column.field, self._display, is_list=column.is_list)
            if text.strip()
            else None
        )
        if sheet in SHEETS and column.path == ("length",):
            Spans(self.description, sheet, self._display).lengthen(row, value)
        item = rows_of(self.description, sheet)[row]
        if (
            column.path == ("section",)
            and sheet != "sections"
            and value not in rows_of(self.description, "sections")
        ):
            item.update(self._carried_by(item))  # a rolled section takes over the load
        if value is not None and column.path in (("x",), ("after",)) and sheet in ON_THE_LINE:
            item.pop("after" if column.path == ("x",) else "x", None)  # two ways to say where
        put(item, column.path, value)

    def set(self, edit: Edit) -> None:
        if edit.columns == [NAME]:
            self._rename(edit.sheet, edit.row, edit.text.strip())
        else:
            self._set(edit.sheet, edit.row, self._columns[edit.sheet][edit.columns[0]], edit.text)

    def _fresh(self, sheet: str) -> Any:
        """A first row that can be solved, as far as one can be guessed."""
        description, display = self.description, self._display
        spans = rows_of(description, "segments") or rows_of(description, "panels")
        place: dict[str, Any] = {"node": next(reversed(rows_of(description, "nodes")), "")}
        if spans:
            middle = 0.5 * (self._metres(spans[0].get("length")) or 0.0)
            place = {"x": with_unit(middle, POSITION, display)}
        force = {"fx" if "node" in place else "force": "0.2 kip" if display.is_us else "1 kN"}
        if "panels" in description:
            force["y"] = str(
                with_unit(0.5 * (self._metres(description.get("width")) or 0.0), POSITION, display)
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

    def _append(self, sheet: str, item: Any) -> Any:
        if sheet not in ("nodes", "sections"):
            self.description.setdefault(sheet, []).append(item)
            return len(self.description[sheet]) - 1
        items = self.description.setdefault(sheet, {})
        name = next(
            name
            for number in range(1, len(items) + 2)
            if (name := f"{sheet[0]}{number}") not in items
        )
        items[name] = item
        return name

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
        if edit.sheet in SHEETS:
            Spans(self.description, edit.sheet, self._display).support_one_more()
        is_copied = last and edit.sheet not in ("supports", "hinges")  # which would do nothing
        self._append(
            edit.sheet, checks.get(edit.text) or (last if is_copied else self._fresh(edit.sheet))
        )

    def _without_node(self, name: str) -> None:
        for sheet, items in self.description.items():
            for item in list(items) if isinstance(items, list) else ():
                for key in ("nodes", "through") if isinstance(item, dict) else ():
                    if key in item:
                        item[key] = [one for one in item[key] if str(one) != name]
                if isinstance(item, dict) and (
                    str(item.get("node")) == name or len(item.get("nodes", "ab")) < 2
                ):
                    self.description[sheet].remove(item)

    def _without_loads_on(self, members: Container[str]) -> None:
        for sheet in self.description.keys() & {"loads", "harmonic_loads", "timed_loads"}:
            loads = self.description[sheet]
            self.description[sheet] = [
                one for one in loads if str(one.get("member")) not in members
            ]

    def remove(self, edit: Edit) -> None:
        if edit.sheet in SHEETS:
            Spans(self.description, edit.sheet, self._display).close_up(int(edit.row))
        if edit.sheet == "nodes":
            self._without_node(str(edit.row))
        del self.description[edit.sheet][edit.row]

    def _headed(self, sheet: str, cells: list[str]) -> list[tuple[int, str]] | None:
        """The columns and units that a row names, if it is a row of headings."""
        known = {"name": NAME, "node": NAME} if sheet in ("nodes", "sections") else {}
        known |= {"span": 0} if sheet in SHEETS else {}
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
        for number, cells in enumerate(rows):
            given = {
                at: (text.strip(), unit) for (at, unit), text in zip(columns, cells, strict=False)
            }
            if NAME in given:  # which says whose row it is
                if not (row := given.pop(NAME)[0]):
                    raise ModelError(f"Pasted row {number + 1} has no name. Give it one.")
                self.description[edit.sheet].setdefault(row, [] if edit.sheet == "nodes" else {})
            elif number < len(ids):
                row = ids[number]
            else:
                self.add(Edit(action="add", sheet=edit.sheet))
                row = next(reversed(rows_of(self.description, edit.sheet)))
            for at, (text, unit) in given.items():
                typed = f"{text} {unit}" if unit and text[-1:].isdecimal() else text
                self._set(edit.sheet, row, self._columns[edit.sheet][at], typed)

    def _direction(self, nodes: list[Any]) -> list[float]:
        start, end = (
            [self._metres(one) or 0.0 for one in self.description["nodes"][str(node)]]
            for node in nodes
        )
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
            loads = (
                (keys | self._carried_by(keys)).keys() & _LOADS if edit.row not in members else ()
            )
            keys |= dict.fromkeys(loads, 0)
        self._append("members", {"nodes": edit.nodes, **keys})

    def brace(self, edit: Edit) -> None:
        usual = {"section": "HSS4x4x1/4" if self._display.is_us else "SHS 100x100x5"}
        self.description.setdefault("sections", {}).setdefault("brace", usual)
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
        written = copy.deepcopy(new)
        for place, field, value in quantities_in(new, schema_of(new)):
            put(written, place, with_unit(value, field, self._display))
        for key in new.keys() - {"checks"}:
            for name, item in rows_of(new, key).items() if new[key] != old.get(key) else ():
                if item != rows_of(old, key).get(name):
                    put(
                        self.description.setdefault(key, type(new[key])()),
                        (name,),
                        written[key][name],
                    )


def apply(edit: Edit, description: dict[str, Any], display: Display) -> dict[str, Any]:
    editor = Editor(description, display)
    action: Callable[[Edit], None] = getattr(editor, edit.action)
    try:
        before = [*map(_member_name, rows_of(description, "members").values())]
        action(edit)
        after = [*map(_member_name, rows_of(description, "members").values())]
        if edit.action == "remove":
            editor._without_loads_on({*before} - {*after})
        elif names := {a: b for a, b in zip(before, after, strict=False) if a != b}:
            editor._refer_anew("members", names)
    except ModelError:
        raise
    except (LookupError, TypeError, AttributeError, ValueError, csv.Error):
        raise ModelError(
            "That part of the model is not laid out as a table. Correct it as text."
        ) from None
    return {key: part for key, part in description.items() if part != [] or key in SHEETS}
