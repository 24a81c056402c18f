"""One way to name a model's numbers: `sections.girder.I`, `supports[2].stiffness`, `nodes.b.y`."""

import copy
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from typing_extensions import is_typeddict

from eigenspan._errors import ModelError, Place, Problem, place_text, shown, suggestion
from eigenspan._model.editing.editor import Editor
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.kinds import AnyModel, read_model, schema_of
from eigenspan._model.reading.fields import Quantity, Reading, folded
from eigenspan._model.reading.units import LENGTH
from eigenspan._model.reading.validation import (
    AlreadyRead,
    field_of,
    keys_of,
    quantities_in,
    schema_at,
)
from eigenspan._model.sections.inheritance import WITH_A_SECTION, inherited_keys
from eigenspan._model.sections.rigidities import with_geometry
from eigenspan._quantities import Display, Unit, as_unit

_AXES = ("x", "y", "z")
_INDEX = re.compile(r"\[\s*(\*|[0-9]{1,9})\s*\]")
_KEY = re.compile(r"[^.\[]*")
_HAS_SECTION = ("sections", *WITH_A_SECTION)
PLACED = ("supports", "masses", "hinges", "beams")
_OF_MODES = (*_HAS_SECTION, "width", "nodes", "supports", "masses", "hinges", "springs", "loads")


def _by_name(text: str, names: Mapping[str, Any]) -> tuple[Any, str]:
    """The longest name that starts the text, since names may hold dots."""
    cuts = [match.start() for match in re.finditer(r"[.\[]|$", text)]
    for cut in reversed(cuts):
        if text[:cut] in names:
            return names[text[:cut]], text[cut:]
    word = text[: cuts[0]]
    raise ValueError(f"has no {shown(word)}. {suggestion(word, list(names)[:2000], 12)}")


def _places(text: str, value: Any, schema: Any, place: Place, model: AnyModel) -> Iterator[Place]:
    """Errors continue a sentence about `place`."""
    if not text:
        if field_of(schema) is None:
            raise ModelError(
                f"{place_text(place)} is not a single value. Name one of its keys or items."
            )
        yield place
        return
    try:
        rest, steps = text.removeprefix("."), list[Any]()
        if is_typeddict(schema):
            word = _KEY.match(rest)[0]  # type: ignore[index]
            keys = {folded(key): key for key in keys_of(schema)}
            steps, rest = (
                [keys.get(folded(word)) or _by_name(rest, keys_of(schema))[0]],
                rest[len(word) :],
            )
        elif field_of(schema) is not None or not value:
            raise ValueError("has no such part in this model.")
        elif isinstance(value, dict):
            name, rest = (
                (None, rest[1:])
                if rest[:2] in ("*", "*.", "*[")
                else _by_name(rest, {key: key for key in value})
            )
            steps = list(value) if name is None else [name]
        elif match := _INDEX.match(text):
            steps, rest = (
                list(range(len(value))) if match[1] == "*" else [int(match[1]) - 1],
                text[match.end() :],
            )
            if not 0 <= steps[0] < len(value):
                raise ValueError(f"has no item {match[1]}. Count from 1 to {len(value)}.")
        else:
            named = (
                model.geometry.naming.by_name
                if place == ("members",) and isinstance(model, FrameModel)
                else dict(zip(_AXES, range(len(value)), strict=False))
                if place[0] == "nodes"
                else {}
            )
            if not named:
                raise ValueError("is a list. Give an item's number, such as [1].")
            index, rest = _by_name(
                rest, {name: index for name, index in named.items() if index >= 0}
            )
            steps = [index]
    except ValueError as error:
        raise ModelError(f"{place_text(place) or 'The model'} {error}") from None
    for step in steps:
        inner = (value or {}).get(step) if isinstance(step, str) else value[step]
        yield from _places(rest, inner, schema_at(schema, (step,)), (*place, step), model)


def _value_at(model: AnyModel, place: Place) -> Any:
    description = model.description
    if place[0] in PLACED and place[-1] == "x" and not isinstance(model, FrameModel):
        return model.line.position(description[str(place[0])][place[1]])
    value: Any = description
    for part in place:
        value = None if value is None else value[part] if isinstance(part, int) else value.get(part)
    if value is None and len(place) == 3 and place[0] in _HAS_SECTION:
        keys = inherited_keys(description, description[str(place[0])][place[1]])
        try:
            value = with_geometry(keys)[str(place[2])]
        except KeyError:
            return None
    return value


class Parameter(NamedTuple):
    name: str
    places: tuple[Place, ...]
    field: Any
    present: tuple[Any, ...]  # the value at each place; None if it has none

    @classmethod
    def named(cls, model: AnyModel, name: object) -> "Parameter":
        if not isinstance(name, str) or len(name) > 1000:
            raise ModelError(
                f'{shown(name)} is no parameter. Name one like "supports[2].stiffness".'
            )
        description, schema = model.description, schema_of(model.kind, model.description)
        try:
            places = tuple(_places(name.strip(), description, schema, (), model))
        except ModelError as error:
            raise ModelError(
                f"The parameter {shown(name)} cannot be used: {error}", model.notes.source
            ) from None
        present = tuple(_value_at(model, place) for place in places)
        return cls(name, places, field_of(schema_at(schema, places[0])), present)

    @property
    def is_number(self) -> bool:
        return isinstance(self.field, Quantity)

    @property
    def unit(self) -> Unit:
        return as_unit(self.field.unit if self.is_number else "")

    @property
    def is_position(self) -> bool:
        is_signed = self.is_number and self.field.kind == LENGTH and self.field.sign == "any"
        return is_signed and "shear_centre" not in self.places[0][-2:]

    @property
    def value(self) -> float:
        if not self.is_number or None in self.present or len(set(self.present)) > 1:
            problem = "has no value yet" if None in self.present else "is not one number"
            raise ModelError(
                f"The parameter {shown(self.name)} {problem}. Give it one in the model first."
            )
        return float(self.present[0])

    def in_si(self, value: Any, *, any_sign: bool = False) -> Any:
        try:
            if not self.is_number:
                return self.field.read(value, None)
            return (Quantity(self.field.kind, "any") if any_sign else self.field).in_si(
                value, Reading()
            )
        except ValueError as error:
            raise ModelError(f"{self.name}: {f'{shown(value)} ' * self.is_number}{error}") from None


def in_us_units(description: dict[str, Any]) -> dict[str, Any]:
    """A copy in which each quantity that has a US unit is text in that unit."""
    copied, display = copy.deepcopy(description), Display(is_us=True)
    for (*path, key), field, value in quantities_in(
        description, schema_of(description["kind"], description)
    ):
        if display.unit(field.unit)[1] != 1.0:
            parent: Any = copied
            for step in path:
                parent = parent[step]
            parent[key] = display.quantity(value, field.unit, ".15g")
    return copied


def _edit_warnings(editor: Editor) -> list[str]:
    """Give each doubt once, at the first place that it is about."""
    first_places: dict[str, Place] = {}
    for place, message in (*editor.doubts, *editor.stranded):
        first_places.setdefault(message, place)
    return [str(Problem(place, message)) for message, place in first_places.items()]


def changed_model(
    model: AnyModel, parameters: Sequence[Parameter], values: Sequence[Any]
) -> AnyModel:
    """Give the model with these values, which are in SI."""
    pairs = list(zip(parameters, values, strict=True))
    edits = {place: value for parameter, value in pairs for place in parameter.places}
    if len(edits) < sum(len(parameter.places) for parameter in parameters):
        raise ModelError("Two of the parameters name the same value. Keep one.")
    if all(present == value for parameter, value in pairs for present in parameter.present):
        return model
    editor = Editor(model.description, schema_of(model.kind, model.description))
    editor.set_values(edits)
    description = editor.description
    if all(parameter.is_number and parameter.field.is_plain(value) for parameter, value in pairs):
        description = AlreadyRead(description)
    return read_model(model.kind, description, model.notes.origin.saying(_edit_warnings(editor)))


def _number_places(value: Any, place: Place) -> Iterator[Place]:
    if isinstance(value, float):
        yield place
    elif isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            if key != "z_axis" and (
                place == ("sections",) or place == ("nodes",) or "dashpot" not in str(key)
            ):
                yield from _number_places(item, (*place, key))


def every_parameter(model: AnyModel) -> list[Parameter]:
    """The numbers that modes depend on: those written, and each material's E and density."""
    description, schema, found = model.description, schema_of(model.kind, model.description), []
    for key in (key for key in _OF_MODES if key in description):
        places = list(_number_places(description[key], (key,)))
        items = description[key] if key in _HAS_SECTION else ()
        for index, keys in items.items() if isinstance(items, dict) else enumerate(items):
            is_rolled = "section" in keys and (
                key == "sections" or keys["section"] not in description.get("sections", {})
            )
            inherited = ("E", "density") if is_rolled or "material" in keys else ()
            sizes = [
                name
                for name in ("A", "I", "Iy", "Iz", "J")
                if is_rolled and schema_at(schema, (key, index, name))
            ]
            sizes += ["Iw"] * bool(is_rolled and description.get("warping"))
            places += [(key, index, name) for name in (*inherited, *sizes) if name not in keys]
        if key in PLACED:
            places += [(key, i, "x") for i, keys in enumerate(description[key]) if "after" in keys]
        for place in places:
            name = (
                f"nodes.{place[1]}.{_AXES[int(place[2])]}"
                if key == "nodes"
                else place_text(place, whole=True)
            )
            one = Parameter(
                name, (place,), field_of(schema_at(schema, place)), (_value_at(model, place),)
            )
            found += [one] * bool(one.is_position or one.present[0])
    return found
