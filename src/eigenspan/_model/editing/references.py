"""Keep each key that refers to a node, a member, a mass or a section pointing at the same one."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from eigenspan._errors import ModelError, Place, Problem, listing, place_text, shown
from eigenspan._model.editing.draft import Draft
from eigenspan._model.frames.member_names import MemberNames
from eigenspan._model.reading.relations import RefersTo
from eigenspan._model.sections import catalogue


class Reference(NamedTuple):
    place: Place  # of the value that refers
    declaration: RefersTo
    target: str | int | None  # the item's name or place in its list; None if there is no such item
    is_by_number: bool

    @property
    def item(self) -> Place:
        return () if self.target is None else (self.declaration.table, self.target)


class _Finder:
    """Finds what references mean in a draft. It is made anew once names or numbers change."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft

    @cached_property
    def members(self) -> MemberNames:
        draft = self._draft
        return MemberNames(
            {
                "name": draft.read(("members", member, "name")),
                "nodes": draft.read(("members", member, "nodes")) or (),
            }
            for member in range(len(draft.description.get("members", ())))
        )

    def reference_at(self, place: Place, declaration: RefersTo) -> Reference:
        value = self._draft.read(place)
        items = self._draft.description.get(declaration.table, ())
        if value is None:
            return Reference(place, declaration, None, False)
        if declaration.table == "masses":
            return Reference(
                place, declaration, value - 1 if 0 < value <= len(items) else None, True
            )
        if declaration.table != "members":
            return Reference(place, declaration, value if value in items else None, False)
        try:
            member = self.members.find(value)
        except ValueError:
            return Reference(place, declaration, None, False)
        return Reference(place, declaration, member, value not in self.members.by_name)


def references_in(draft: Draft, table: str | None = None) -> list[Reference]:
    """List every reference, or those to one table, in the order of the schema."""
    finder = _Finder(draft)
    return [
        finder.reference_at(found.place, found.declaration)
        for found in draft.declared(RefersTo)
        # A named section's own `section` is the catalogue's.
        if found.place[0] != found.declaration.table and table in (None, found.declaration.table)
    ]


def update_references(draft: Draft, references: Iterable[Reference]) -> None:
    """Rewrite each of these references that no longer means its target."""
    finder = _Finder(draft)
    for place, declaration, target, is_by_number in references:
        if target is None or finder.reference_at(place, declaration).target == target:
            continue
        if isinstance(target, str):
            draft.put(place, target)
        elif declaration.table == "masses":
            draft.put(place, target + 1)
        elif is_by_number:
            draft.put(place, finder.members.number_of(target))
        else:
            draft.put(place, finder.members.reference(target))


def rename(draft: Draft, table: str, old: str, new: str) -> None:
    """Rename a node or a section, which keeps its place in the table."""
    items = draft.description[table]
    if new == old:
        return
    if not new or new in items:
        raise ModelError(f"{shown(new)} cannot be a name. Give one that is not used yet.")
    references = references_in(draft, table)
    if table == "sections" and catalogue.find(new):
        users = [place_text(one.place[:2]) for one in references if draft.read(one.place) == new]
        if users:
            raise ModelError(
                f"{shown(new)} would take the place of that rolled section in {listing(users, 3)}. "
                "Give a name that is not used yet."
            )
    to_members = references_in(draft, "members")  # whose names may be made of their nodes'
    draft.put((table,), {new if name == old else name: item for name, item in items.items()})
    update_references(draft, [one._replace(target=new) for one in references if one.target == old])
    update_references(draft, to_members)


def _lost_with(draft: Draft, item: Place, references: list[Reference]) -> set[Place]:
    """Find all that goes when an item does, with the item itself."""
    lost = {item}
    while True:
        broken = [one for one in references if one.item in lost]
        in_lists = [one for one in broken if isinstance(one.place[-1], int)]
        dropped = Counter(one.place[:-1] for one in in_lists)
        more = {one.place[:-1] for one in broken if isinstance(one.place[-1], str)}
        for place, declaration, *_ in in_lists:
            left = len(draft.get(place[:-1])) - dropped[place[:-1]]
            more.add(place if left >= declaration.least else place[:2])
        if more <= lost:
            return lost
        lost |= more


def remove(draft: Draft, table: str, key: str | int) -> None:
    """Remove an item with all that needs it. What refers to later items by number follows them."""
    references = references_in(draft)
    users = [place_text(one.place[:2]) for one in references if one.item == (table, key)]
    if table == "sections" and users:
        raise ModelError(
            f"{shown(key)} is the section of {listing(users, 3)}. Give those another one first."
        )
    lost = _lost_with(draft, (table, key), references)

    def is_kept(place: Place) -> bool:
        return lost.isdisjoint(place[:length] for length in range(1, len(place) + 1))

    def new_target(reference: Reference) -> str | int | None:
        if not isinstance(reference.target, int):
            return reference.target
        before = ((reference.declaration.table, item) for item in range(reference.target))
        return reference.target - len(lost.intersection(before))

    kept = [one for one in references if is_kept(one.place)]
    # The last goes first, so that the places of the others hold.
    for place in sorted((place for place in lost if is_kept(place[:-1])), reverse=True):
        draft.delete(place)
        if len(place) > 2:  # a row stays, with less in it than it had
            text = f"has lost its reference to {place_text((table, key))}, or to what went with it."
            draft.doubts.append(Problem(place[:-1] if isinstance(place[-1], int) else place, text))
    moved = [
        old._replace(place=new.place, target=new_target(old))
        for old, new in zip(kept, references_in(draft), strict=True)
    ]
    update_references(draft, moved)
