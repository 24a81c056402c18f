"""Check a description against its schema and its own logic, and report every problem at once."""

import functools
import typing
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, NamedTuple, NotRequired, Required, TypeVar

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails
from typing_extensions import is_typeddict

from eigenspan._errors import (
    ModelError,
    Place,
    Problem,
    nearest,
    place_text,
    shown,
    suggestion,
)
from eigenspan._model.reading.fields import UNREADABLE, Quantity, Reading, folded
from eigenspan._model.reading.unit_slips import stranded_in_si
from eigenspan._model.reading.units import KINDS, conversion
from eigenspan._quantities import (
    Measure,
    Message,
    Remark,
    WrittenUnits,
)

_M = TypeVar("_M")

FORMAT = 1
MOST_ITEMS = 500_000  # in any one list


class Origin(NamedTuple):
    """Where a description came from. It stays with the model, and with any made from that."""

    source: str | None = None  # the file's name
    messages: tuple[str, ...] = ()  # from reading the file and its units
    written: WrittenUnits = WrittenUnits()  # empty unless some value has a unit
    bare_units: tuple[str, ...] = ()  # those that `[units]` names
    rollers: tuple[int, ...] = ()  # a beam's supports that were called so, and are held as pinned
    is_converted: bool = False  # so that its bare numbers are in SI by our doing

    def saying(self, messages: Iterable[str]) -> "Origin":
        return self._replace(messages=tuple(dict.fromkeys((*self.messages, *messages))))


class Notes(NamedTuple):
    """What stays with a model from the reading of it."""

    origin: Origin
    messages: tuple[str, ...]  # warnings and remarks, the origin's among them
    lacks_mass: tuple[Problem, ...]
    mass_doubts: tuple[str, ...]  # warnings for the analyses that use mass

    @property
    def source(self) -> str | None:
        return self.origin.source


@dataclass
class Findings:
    """Collects what the checks of a model's logic find. Messages quote the user's own units."""

    origin: Origin
    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    lacks_mass: list[Problem] = field(default_factory=list)
    mass_doubts: list[str] = field(default_factory=list)

    @property
    def has_units(self) -> bool:
        """If not, the model may be dimensionless, or in any consistent units."""
        return bool(self.origin.written.values)

    def refuse(self, place: Place, *parts: str | Measure) -> None:
        self.problems.append(Problem(place, str(self.message((), *parts))))

    def warn(self, place: Place, *parts: str | Measure) -> None:
        self.warnings.append(self.message(place, *parts))

    def message(self, place: Place, *parts: str | Measure) -> Message:
        return Message(f"{place_text(place)}: " * bool(place), *parts, units=self.origin.written)

    def notes(self, *, has_mass: bool, preloaded: bool) -> Notes:
        """A preloaded model may lack mass, since buckling needs none."""
        if not has_mass and not self.lacks_mass:
            remedy = "Give a mass_per_length, a density or a point mass above zero."
            self.lacks_mass.append(Problem((), f"There is no mass anywhere. {remedy}"))
        if not preloaded:
            self.problems += self.lacks_mass
        messages = dict.fromkeys((*self.origin.messages, *self.warnings))
        lacks_mass = tuple(dict.fromkeys(self.lacks_mass))
        return Notes(self.origin, tuple(messages), lacks_mass, tuple(self.mass_doubts))


@functools.cache
def _adapter(schema: Any) -> TypeAdapter[Any]:
    return TypeAdapter(schema)


@functools.cache
def keys_of(schema: Any) -> dict[str, Any]:
    hints = typing.get_type_hints(schema, include_extras=True)
    return {
        key: typing.get_args(hint)[0]
        if typing.get_origin(hint) in (Required, NotRequired)
        else hint
        for key, hint in hints.items()
    }


def schema_at(schema: Any, place: Place) -> Any:
    """The type of the value at a place, or None if the schema has no such place."""
    for part in place:
        if is_typeddict(schema):
            schema = keys_of(schema).get(str(part))
        elif typing.get_origin(schema) in (list, dict):
            schema = typing.get_args(schema)[-1]
        else:
            return None
    return schema


def field_of(hint: Any) -> Any:
    """The `fields` object behind a leaf's type, if it is one."""
    return typing.get_args(hint)[1] if typing.get_origin(hint) is Annotated else None


@functools.cache
def _folded_keys(schema: Any) -> dict[str, str]:
    return {folded(key): key for key in keys_of(schema)}


def tidied(value: Any, schema: Any, place: Place, problems: list[Problem]) -> Any:
    """A copy with its keys spelt as the schema does, and without empty values."""
    if is_typeddict(schema) and isinstance(value, Mapping):
        table, hints = {}, keys_of(schema)
        for written, item in value.items():
            key = written if written in hints else _folded_keys(schema).get(folded(str(written)))
            if key in table:
                problems.append(Problem((*place, str(written)), f"repeats {key!r}. Give it once."))
            elif key is None:
                table[str(written)] = item
            elif item is not None:
                table[key] = tidied(item, hints[key], (*place, key), problems)
        return table
    origin = typing.get_origin(schema)
    if origin is dict and isinstance(value, Mapping):
        table, inner = {}, typing.get_args(schema)[1]
        for written, item in value.items():
            if (name := str(written).strip()) in table:
                problems.append(Problem((*place, name), "is defined twice. Rename one."))
            table[name] = tidied(item, inner, (*place, name), problems)
        return table
    if origin is list and has_items(value):
        inner = typing.get_args(schema)[0]
        return [tidied(item, inner, (*place, i), problems) for i, item in enumerate(value)]
    return value


def quantities_in(
    value: Any, schema: Any, place: Place = ()
) -> Iterator[tuple[Place, Quantity, Any]]:
    """Each quantity of a tidy description: its place, its field, and its value as it stands."""
    if isinstance(leaf := field_of(schema), Quantity):
        yield place, leaf, value
    elif isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from quantities_in(item, schema_at(schema, (key,)), (*place, key))


def has_items(value: Any) -> bool:
    """Whether it is a list, a tuple or an array."""
    is_sequence = isinstance(value, Sequence) and not isinstance(value, str | bytes)
    return is_sequence or getattr(value, "ndim", 0) > 0


def _describe(error: ErrorDetails, schema: Any) -> Problem:
    place, kind, value = error["loc"], error["type"], error["input"]
    if kind == "extra_forbidden":
        known = keys_of(schema_at(schema, place[:-1]))
        return Problem(place, f"unknown key. {suggestion(str(place[-1]), known)}")
    if kind == "missing":
        return Problem(place, "is missing. Add it.")
    if kind == "value_error":
        return Problem(place, str(error["ctx"]["error"]))
    wanted = "a list, such as [ ... ]" if kind == "list_type" else "a table of keys and values"
    return Problem(place, f"{shown(value)} is not {wanted}. Write it as one.")


def _patch(data: Any, errors: list[ErrorDetails], schema: Any) -> list[Problem]:
    """Describe the errors, and put stand-ins in their places."""
    problems, misspelt = [], set()
    for error in sorted(errors, key=lambda error: error["type"] == "missing"):
        *path, key = place = error["loc"]
        parent = functools.reduce(lambda table, part: table[part], path, data)
        if place not in misspelt:
            problems.append(_describe(error, schema))
        if error["type"] == "extra_forbidden":
            del parent[key]
            meant = nearest(str(key), keys_of(schema_at(schema, tuple(path))))
            if meant is None or meant in parent:
                continue
            misspelt.add(place := (*path, key := meant))
        hint = schema_at(schema, place)
        parent[key] = (
            UNREADABLE if field_of(hint) else [] if typing.get_origin(hint) is list else {}
        )
    return problems


def _bare_units(data: Mapping[str, Any], problems: list[Problem]) -> dict[str, str]:
    units: dict[str, str] = {}
    table = data.get("units")
    for written, unit in table.items() if isinstance(table, Mapping) else ():
        place, name = ("units", str(written)), folded(str(written))
        if name not in KINDS:
            problems.append(Problem(place, f"unknown kind of quantity. {suggestion(name, KINDS)}"))
        elif name in units:
            problems.append(Problem(place, f"repeats {name!r}. Give it once."))
        else:
            try:
                conversion(str(unit), KINDS[name])
                units[name] = str(unit)
            except ValueError as error:
                problems.append(Problem(place, f"{shown(unit)} {error}"))
    return units


def bare_units_of(description: Mapping[str, Any]) -> dict[str, str]:
    """By kind of quantity, the unit that a tidy description's `units` gives to bare numbers."""
    return _bare_units(description, [])


class AlreadyRead(dict[str, Any]):
    """A description that is known to fit its schema, so that only its logic needs checking."""


def _in_si(data: Any, schema: Any, problems: list[Problem]) -> tuple[Any, Reading]:
    """The description in SI, with stand-ins for bad values; None if nothing can be made of it."""
    if type(data) is AlreadyRead:
        return dict(data), Reading()
    validate = _adapter(schema).validate_python
    if "units" not in data:
        try:  # most descriptions are tidy already
            return validate(data, context=(reading := Reading()), strict=True), reading
        except ValidationError:
            pass
    data = tidied(data, schema, (), problems)
    reading = Reading(_bare_units(data, problems))
    try:
        return validate(data, context=reading, strict=True), reading
    except ValidationError as failure:
        problems += _patch(data, failure.errors(), schema)
    try:
        return validate(data, context=reading, strict=True), reading
    except ValidationError:
        return None, reading


def _with_units(origin: Origin, reading: Reading, data: Any, schema: Any) -> Origin:
    def values() -> Iterator[tuple[Place, Quantity, Any]]:
        return quantities_in(tidied(data, schema, (), []), schema)

    stranded = [] if origin.is_converted else stranded_in_si(reading, values)
    return origin._replace(
        written=WrittenUnits([*origin.written.values, *reading.written]),
        bare_units=(*origin.bare_units, *reading.bare_units.values()),
    ).saying([*map(Remark, reading.remarks), *stranded])


def validated(
    data: Mapping[str, Any], schema: Any, origin: Origin, build: Callable[[Any, Findings], _M]
) -> _M:
    """Read the description by the schema, and have `build` check its logic and make the model."""
    source = origin.source
    for key, value in data.items():
        if isinstance(value, list | tuple | dict) and len(value) > MOST_ITEMS:
            message = (
                f"has {len(value):,} entries, and {MOST_ITEMS:,} is the most. Model less at once."
            )
            raise ModelError([Problem((str(key),), message)], source)
    problems: list[Problem] = []
    description, reading = _in_si(data, schema, problems)
    if description is None:
        raise ModelError(problems, source)
    description.pop("units", None)
    if (version := description.pop("format", FORMAT)) > FORMAT or version % 1 > 0:
        remedy = f"This version reads format {FORMAT}; upgrade eigenspan."
        raise ModelError([Problem(("format",), f"{version:g} is not known. {remedy}")], source)
    if reading.has_units or reading.bare_units:
        origin = _with_units(origin, reading, data, schema)
    findings = Findings(origin)
    model = build(description, findings)
    if problems or findings.problems:
        # A stand-in can cause complaints about its own entry, which would only mislead.
        spoilt = {problem.place[:2] for problem in problems if problem.place[0] != "units"}
        logic = [p for p in findings.problems if not {p.place[:1], p.place[:2]} & spoilt]
        raise ModelError(problems + list(dict.fromkeys(logic)), source)
    return model
