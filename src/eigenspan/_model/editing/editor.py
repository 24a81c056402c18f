"""Edit a description so that everything which an edit does not name keeps its meaning."""

import math
from collections.abc import Mapping
from typing import Any

from eigenspan._errors import Place, Problem
from eigenspan._model.editing import references
from eigenspan._model.editing.draft import Draft
from eigenspan._model.editing.line import LineLayout, is_line_table
from eigenspan._model.editing.sections import prepare_for_section
from eigenspan._model.frames.geometry import is_vertical
from eigenspan._model.frames.member_names import NAMING_KEYS
from eigenspan._model.reading.fields import Text
from eigenspan._model.reading.relations import OfMachine, Replaces, SegmentLength
from eigenspan._model.reading.validation import schema_at

Edits = Mapping[Place, Any]  # new values by place; None removes a key

_OFFSETS = ("start_offset", "end_offset")
_STEEP = math.sqrt(0.5)  # the sine of the least slope at which a member is still a column


def _order_of_writing(place: Place) -> int:
    """A member's section comes last, so that what it keeps of a named one is up to date."""
    if place[-1] != "section":
        return 0
    return 1 if place[0] == "sections" else 2


class Editor(Draft):
    """Applies edits to a draft, with all that follows from them.

    `stranded` lists what a shortened segment has left beyond its end.
    """

    stranded: tuple[Problem, ...] = ()

    def set_values(self, edits: Edits) -> None:
        """Make these edits at once. What they name wins over what would follow from another."""
        stranded = self._follow_lengths(edits)
        moved_loads = self._follow_machines(edits)
        self.stranded += tuple(one for one in stranded if one.place not in moved_loads)
        columns = self._columns_moved_by(edits)
        to_members = self._references_at_risk(edits)

        for place in sorted(edits, key=_order_of_writing):
            value, rival = edits[place], self.declaration(place, Replaces)
            if place[-1] == "section":
                prepare_for_section(self, place[:-1], self.as_read(value, place))
            if rival and value is not None:
                self.put((*place[:-1], rival.key), None)
            self.put(place, value)

        self._preserve_local_axes(columns)
        references.update_references(self, to_members)

    def _references_at_risk(self, edits: Edits) -> list[references.Reference]:
        """List those to members, if an edit may rename one. Any that are edited are left out."""
        if not any(place[0] == "members" and place[2] in NAMING_KEYS for place in edits):
            return []
        return [
            reference
            for reference in references.references_in(self, "members")
            if edits.keys().isdisjoint((reference.place, reference.place[:-1]))
        ]

    def rename(self, table: str, old: str, new: str) -> None:
        """Rename a node or a section."""
        references.rename(self, table, old, Text().read(new, None))

    def add(self, table: str, item: Any) -> None:
        """Add an item to the end of a list."""
        if is_line_table(self, table):
            LineLayout(self).support_new_segment()
        to_members = references.references_in(self, "members") if table == "members" else []
        self.append(table, item)
        references.update_references(self, to_members)

    def remove(self, table: str, key: str | int) -> None:
        """Remove an item, by its name or its place from 0, with all that needs it."""
        if is_line_table(self, table):
            LineLayout(self).remove_segment(int(key))
        else:
            references.remove(self, table, key)

    def _follow_lengths(self, edits: Edits) -> list[Problem]:
        """Write any new lengths, with the points that they move. List those left behind."""
        places = [place for place in edits if self.declaration(place, SegmentLength) is not None]
        if not places:
            return []
        lengths = {int(place[1]): self.as_read(edits[place], place) for place in places}
        stranded = LineLayout(self).follow_lengths(lengths, edits)
        for place in places:
            self.put(place, edits[place])
        return stranded

    def _follow_machines(self, edits: Edits) -> list[Place]:
        """Move each unbalance with its machine, and list those that were moved."""
        moves = [
            place for place in edits if place[0] == "masses" and place[-1] in ("x", "after", "node")
        ]
        loads = [found.place[:2] for found in self.declared(OfMachine)] if moves else []
        if not loads:
            return []
        line = None if "nodes" in self.description else LineLayout(self)
        moved = []
        for load in loads:
            machine = self._machine_under(load, line)
            for place in moves:
                new = self.as_read(edits[place], place)
                if place[:2] != machine or new is None:
                    continue
                if line is None or place[-1] == "x":
                    self.put((*load, place[-1]), edits[place])
                elif new < len(line.ends):
                    self.put_quantity((*load, "x"), line.ends[new])
                moved.append(load)
        return moved

    def _machine_under(self, load: Place, line: LineLayout | None) -> Place | None:
        """Find the heaviest mass that is fixed to the structure where a load acts."""

        def is_there(mass: Place) -> bool:
            if line is None:
                return bool(self.read((*mass, "node")) == self.read((*load, "node")))
            first, second = line.position_of(mass), line.position_of(load)
            return (
                first is not None and second is not None and abs(first - second) <= line.tolerance
            )

        masses = [("masses", number) for number in range(len(self.description["masses"]))]
        fixed = [mass for mass in masses if is_there(mass) and not self.get((*mass, "stiffness"))]
        return max(fixed, key=lambda mass: self.read((*mass, "mass")) or 0.0, default=None)

    @property
    def _up(self) -> int:
        return 1 if self.read(("vertical",)) == "y" else 2

    def _direction_of(self, member: int) -> list[float] | None:
        """Give the unit vector along a member in space, or None if that cannot be read."""
        place = ("members", member)
        nodes = self.read((*place, "nodes")) or []
        if len(nodes) < 2:
            return None
        tips = []
        for node, offset in zip((nodes[0], nodes[-1]), _OFFSETS, strict=True):
            point = self.read(("nodes", node)) or ()
            arm = self.read((*place, offset)) or (0.0, 0.0, 0.0)
            if len(point) != 3 or len(arm) != 3:
                return None
            tips.append([at + along for at, along in zip(point, arm, strict=True)])
        length = math.dist(*tips)
        return (
            [(end - start) / length for start, end in zip(*tips, strict=True)] if length else None
        )

    def _columns_moved_by(self, edits: Edits) -> list[int]:
        """List the vertical members with no `z_axis` whose ends these edits may move."""
        if schema_at(self.schema, ("members", 0, "z_axis")) is None:
            return []
        nodes = {str(place[1]) for place in edits if place[0] == "nodes"}
        members = {
            int(place[1]) for place in edits if place[0] == "members" and place[2] in _OFFSETS
        }
        for member, keys in enumerate(self.description.get("members", ()) if nodes else ()):
            if not nodes.isdisjoint(map(str, keys.get("nodes", ()))):
                members.add(member)
        columns = []
        for member in sorted(members):
            direction = self._direction_of(member)
            if direction and is_vertical(direction, self._up):
                columns.append(member)
        return columns

    def _preserve_local_axes(self, columns: list[int]) -> None:
        """A vertical member's usual axes would jump as soon as it leant, so write them down."""
        for member in columns:
            direction, place = self._direction_of(member), ("members", member, "z_axis")
            if direction is None or is_vertical(direction, self._up) or self.get(place):
                continue
            if abs(direction[self._up]) > _STEEP:
                self.put(place, [1.0, 0.0, 0.0])
