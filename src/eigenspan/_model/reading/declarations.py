"""Find what the schema declares about a key besides its type, such as its plausible range.

A declaration is a further item of the key's `Annotated` type.
"""

import functools
import typing
from collections.abc import Iterator
from typing import Annotated, Any, Generic, NamedTuple, TypeVar

from typing_extensions import is_typeddict

from eigenspan._errors import Place
from eigenspan._model.reading.validation import field_of, keys_of, schema_at

_D = TypeVar("_D")


class Declared(NamedTuple, Generic[_D]):
    """A value in a description, whose key has a declaration."""

    place: Place
    value: Any
    field: Any  # which reads the value
    declaration: _D


def declaration_of(hint: Any, kind: type[_D]) -> _D | None:
    """Give the declaration of this class that a type carries, if it has one."""
    if typing.get_origin(hint) is not Annotated:
        return None
    return next((item for item in typing.get_args(hint)[2:] if isinstance(item, kind)), None)


@functools.cache
def _may_declare(hint: Any, kind: type) -> bool:
    if typing.get_origin(hint) is Annotated:
        return declaration_of(hint, kind) is not None
    inner = keys_of(hint).values() if is_typeddict(hint) else typing.get_args(hint)
    return any(_may_declare(part, kind) for part in inner)


@functools.cache
def _keys_that_may_declare(table: Any, kind: Any) -> dict[str, Any]:
    return {key: hint for key, hint in keys_of(table).items() if _may_declare(hint, kind)}


def declared_in(value: Any, hint: Any, kind: type[_D], place: Place = ()) -> Iterator[Declared[_D]]:
    """Yield each value of a tidy description whose key has a declaration of this class."""
    declaration = declaration_of(hint, kind)
    if declaration is not None:
        yield Declared(place, value, field_of(hint), declaration)
    elif is_typeddict(hint) and isinstance(value, dict):
        for key, inner in _keys_that_may_declare(hint, typing.cast(Any, kind)).items():
            if key in value:
                yield from declared_in(value[key], inner, kind, (*place, key))
    elif typing.get_origin(hint) in (list, dict) and isinstance(value, list | dict):
        inner = schema_at(hint, (0,))
        for step, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from declared_in(item, inner, kind, (*place, step))
