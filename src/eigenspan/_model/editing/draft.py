"""A description that is being edited, whether it is in SI or still as the user typed it."""

import typing
from collections.abc import Callable, Iterator
from types import SimpleNamespace
from typing import Any, TypeAlias, TypeVar

from eigenspan._errors import Place, Problem
from eigenspan._model.reading.declarations import Declared, declaration_of, declared_in
from eigenspan._model.reading.fields import Quantity, Reading
from eigenspan._model.reading.validation import bare_units_of, field_of, schema_at

_D = TypeVar("_D")

Writer: TypeAlias = Callable[[float, Quantity], Any]  # from a value in SI to what is written


class Draft:
    """A description being edited. The original stays as it was, since each part is copied first.

    `doubts` gathers what the user should be told about the edits.
    """

    def __init__(
        self, description: dict[str, Any], schema: Any, write: Writer | None = None
    ) -> None:
        self.description, self.schema = dict(description), schema
        self.doubts: list[Problem] = []
        self._write = write
        self._bare_units = bare_units_of(description)
        self._copies: dict[int, Any] = {}  # by identity; holding each keeps its identity its own

    def get(self, place: Place) -> Any:
        """Give the value as it is written, or None if there is none."""
        value: Any = self.description
        for step in place:
            if isinstance(value, dict):
                value = value.get(step)
            elif isinstance(value, list) and isinstance(step, int) and step < len(value):
                value = value[step]
            else:
                return None
        return value

    def read(self, place: Place) -> Any:
        """Give the value as a model holds it, in SI. It is None if it cannot be read."""
        return self.as_read(self.get(place), place)

    def as_read(self, value: Any, place: Place) -> Any:
        """Read a value as if it were at this place. A table leaves out what cannot be read."""
        hint = schema_at(self.schema, place)
        field = field_of(hint)
        if field is not None:
            try:
                return field.read(value, SimpleNamespace(context=Reading(self._bare_units)))
            except ValueError:
                return None
        if isinstance(value, list) and typing.get_origin(hint) is list:
            items = [self.as_read(item, (*place, at)) for at, item in enumerate(value)]
            return None if None in items else items
        if isinstance(value, dict) and hint is not None:
            table = {key: self.as_read(item, (*place, key)) for key, item in value.items()}
            return {key: item for key, item in table.items() if item is not None}
        return None

    def declared(self, kind: type[_D]) -> Iterator[Declared[_D]]:
        """Yield each value whose key has a declaration of this class."""
        return declared_in(self.description, self.schema, kind)

    def declaration(self, place: Place, kind: type[_D]) -> _D | None:
        return declaration_of(schema_at(self.schema, place), kind)

    def _own_copy(self, place: Place) -> Any:
        """Give the table or list at a place, ready to change. One that is missing is made."""
        container: Any = self.description
        for step in place:
            inner = container.get(step) if isinstance(container, dict) else container[step]
            if id(inner) not in self._copies:
                inner = inner.copy() if isinstance(inner, dict | list) else {}
                container[step] = self._copies[id(inner)] = inner
            container = inner
        return container

    def put(self, place: Place, value: Any) -> None:
        """Write one value, and nothing that follows from it.

        None removes a key, and any table inside a row that this leaves empty. In a list it leaves
        a blank, so that the other items keep their places.
        """
        container, step = self._own_copy(place[:-1]), place[-1]
        if isinstance(container, list):
            container += [""] * (int(step) + 1 - len(container))
            container[int(step)] = "" if value is None else value
        elif value is not None:
            container[step] = value
        else:
            container.pop(step, None)
            is_row = typing.get_origin(schema_at(self.schema, place[:-2])) in (list, dict)
            if not container and len(place) > 1 and not is_row:
                self.put(place[:-1], None)

    def put_quantity(self, place: Place, value: float) -> None:
        """Write a value that is in SI."""
        field = field_of(schema_at(self.schema, place))
        self.put(place, value if self._write is None else self._write(value, field))

    def delete(self, place: Place) -> None:
        """Take an item out of its table or list, and do nothing else."""
        del self._own_copy(place[:-1])[place[-1]]

    def append(self, table: str, item: Any) -> None:
        self.put((table,), [*self.description.get(table, ()), item])
