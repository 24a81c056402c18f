"""Check a description against its schema and its own logic, and report every problem at once."""

import functools
import typing
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, NamedTuple, NotRequired, Required, TypeVar

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails
from typing_extensions import is_typeddict

from eigenspan._errors import ModelError, Place, Problem, listing, nearest, shown, suggestion
from eigenspan._model.fields import UNREADABLE, Reading, folded
from eigenspan._model.units import GRAVITY, KINDS, conversion

_M = TypeVar("_M")

FORMAT = 1
MOST_ITEMS = 500_000  # in any one list


@dataclass
class Findings:
    """Collects what the checks of a model's logic find."""

    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    lacks_mass: list[Problem] = field(default_factory=list)
    units: tuple[str, ...] = ()

    def refuse(self, place: Place, message: str) -> None:
        self.problems.append(Problem(place, message))

    def warn(self, place: Place, message: str) -> None:
        self.warnings.append(str(Problem(place, message)))

    def notes(self, source: str | None, *, has_mass: bool, preloaded: bool) -> "Notes":
        """A preloaded model may lack mass, since buckling needs none."""
        if not has_mass and not self.lacks_mass:
            remedy = "Give a mass_per_length, a density or a point mass above zero."
            self.lacks_mass.append(Problem((), f"There is no mass anywhere. {remedy}"))
        if not preloaded:
            self.problems += self.lacks_mass
        warnings, lacks_mass = dict.fromkeys(self.warnings), dict.fromkeys(self.lacks_mass)
        return Notes(source, tuple(warnings), tuple(lacks_mass), self.units)


class Notes(NamedTuple):
    """What stays with a model from the reading of it."""

    source: str | None
    warnings: tuple[str, ...]
    lacks_mass: tuple[Problem, ...]
    units: tuple[str, ...]  # that it gave its bare numbers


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


def validated(
    data: Mapping[str, Any], schema: Any, source: str | None, build: Callable[[Any, Findings], _M]
) -> _M:
    """Read the description by the schema, and have `build` check its logic and make the model."""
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
    findings = Findings(units=tuple(description.pop("units", {}).values()))
    if (version := description.pop("format", FORMAT)) > FORMAT or version % 1 > 0:
        remedy = f"This version reads format {FORMAT}; upgrade eigenspan."
        raise ModelError([Problem(("format",), f"{version:g} is not known. {remedy}")], source)
    if reading.weights:
        taken = f"were taken as weights, and divided by {GRAVITY} m/s²"
        findings.warn((), f"Values of {listing(reading.weights)} {taken}.")
    model = build(description, findings)
    if problems or findings.problems:
        # A stand-in can cause complaints about its own entry, which would only mislead.
        spoilt = {problem.place[:2] for problem in problems if problem.place[0] != "units"}
        logic = [p for p in findings.problems if not {p.place[:1], p.place[:2]} & spoilt]
        raise ModelError(problems + list(dict.fromkeys(logic)), source)
    return model
