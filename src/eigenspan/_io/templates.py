"""Whole models from a few fields: the jobs that engineers come with."""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from eigenspan._errors import ModelError, Problem, shown, suggestion
from eigenspan._io.typed_values import IN_PERCENT, IN_RPM, as_meant, as_shown, with_unit
from eigenspan._model.comfort import guides
from eigenspan._model.frames.regular import regular_frame
from eigenspan._model.reading import units
from eigenspan._model.reading.fields import Quantity, Reading, Text, Whole, Word
from eigenspan._model.reading.validation import has_items
from eigenspan._model.sections.materials import GENERAL
from eigenspan._quantities import SECTION_SIZE, SPEED, Display

_LENGTH, _SIZE = Quantity(units.LENGTH), Quantity(units.LENGTH, shown_as=SECTION_SIZE)
_PER_AREA = Quantity(units.MASS_PER_AREA, "not negative")
_PER_LENGTH = Quantity(units.MASS_PER_LENGTH, "not negative")
_MASS = Quantity(units.MASS, "not negative")
_MOST_PARTS = 60
_CONCRETE_STRENGTH = 30e6  # Pa, of a cylinder


class Field(NamedTuple):
    key: str
    label: str
    reader: Any  # one of `fields`; text is the name of a section
    si: str
    us: str = ""
    is_list: bool = False
    is_optional: bool = False

    def usual(self, display: Display) -> str:
        """As it is typed into a form."""
        return (self.us or self.si) if display.is_us else self.si


class Values:
    """Each field's value as it is written, with its unit; and in SI, for sums."""

    def __init__(self, written: dict[str, Any], si: dict[str, Any], display: Display) -> None:
        self._written, self.si, self._display = written, si, display

    def __getitem__(self, key: str) -> Any:
        return self._written[key]

    def some(self, *keys: str) -> dict[str, Any]:
        return {key: self._written[key] for key in keys}

    def length(self, metres: float) -> float | str:
        return with_unit(metres, _LENGTH, self._display)

    def modulus(self, pascals: float) -> float | str:
        return with_unit(pascals, Quantity(units.MODULUS), self._display)

    def place(self, point: Any) -> list[float | str]:
        return [self.length(one) for one in point]


def _line(spans: list[Any], section: dict[str, Any]) -> dict[str, Any]:
    """Continuous over its supports."""
    return {
        "kind": "beam",
        "segments": [{"length": length, "section": "beam"} for length in spans],
        "sections": {"beam": section},
        "supports": [
            {"after": at, "type": "roller" if at else "pinned"} for at in range(len(spans) + 1)
        ],
    }


def _walking(given: Values) -> list[dict[str, Any]]:
    return [{"name": "walking", "footfall": given["guide"], **given.some("use", "construction")}]


def _crowd(given: Values, width: Any) -> list[dict[str, Any]]:
    guide = "hivoss" if given.si["traffic"] in guides.TRAFFIC["hivoss"] else "setra"
    return [
        {"name": "crowd", "crowd": guide, "width": width, **given.some("traffic", "construction")}
    ]


def _floor_beam(given: Values) -> dict[str, Any]:
    section = {
        "section": given["section"],
        "added_mass_per_area": given["load"],
        "tributary_width": given["width"],
    }
    return _line(given["spans"], section) | {"theory": "timoshenko", "checks": _walking(given)}


def _dynamic_modulus(guide: str) -> float:
    """Give that of the named material "concrete", in Pa, to three figures."""
    modulus = guides.dynamic_modulus(guide, _CONCRETE_STRENGTH, GENERAL["concrete"]["density"])
    return round(modulus, -8)


def _floor_bay(given: Values) -> dict[str, Any]:
    spacing, count = given.si["spacing"], given.si["beams"]
    slab = {
        "length": given.length(spacing * (count + 1)),
        "thickness": given["slab"],
        "material": "concrete",
        "E": given.modulus(_dynamic_modulus(given.si["guide"])),
    }
    composite = {"width": given.length(min(spacing, 0.25 * given.si["span"]))}
    return {
        "kind": "plate",
        "theory": "timoshenko",
        "width": given["span"],
        "panels": [slab | {"added_mass_per_area": given["load"]}],
        "sections": {"joist": {"section": given["section"], "slab": composite}},
        "beams": [
            {"x": given.length(spacing * (at + 1)), "section": "joist"} for at in range(count)
        ],
        "supports": [{"after": at, "type": "pinned"} for at in (0, 1)],
        "checks": _walking(given),
    }


def _deck(given: Values) -> dict[str, Any]:
    return _line(given["spans"], {**given.some("E", "I"), "mass_per_length": given["mass"]})


def _footbridge(given: Values) -> dict[str, Any]:
    return _deck(given) | {"checks": _crowd(given, given["width"])}


def _railway_bridge(given: Values) -> dict[str, Any]:
    speeds = {"speed": given["slowest"], "speed_to": given["fastest"]}
    return _deck(given) | {
        "damping": {"ratio": given["damping"]},
        "trains": [{"name": "HSLM-A"}],
        "crossing": speeds,
    }


def _machine(given: Values) -> dict[str, Any]:
    return _line(
        given["spans"], {"section": given["section"], "added_mass_per_length": given["load"]}
    ) | {
        "theory": "timoshenko",
        "damping": {"ratio": given["damping"]},
        "masses": [{"x": given["position"], "mass": given["mass"]}],
        "harmonic_loads": [{"x": given["position"], "unbalance": given["unbalance"]}],
        "checks": [{"name": "machine", "speed": given["speed"], "margin": "20 %"}],
    }


def _regular_frame(given: Values) -> dict[str, Any]:
    spacings = [given.si[key] for key in ("bays", "bays_across", "storeys") if given.si[key]]
    girder = {"section": given["beam"], "added_mass_per_length": given["load"]}
    frame = regular_frame(spacings, {"section": given["column"]}, girder, given["base"])
    frame["nodes"] = {name: given.place(point) for name, point in frame["nodes"].items()}
    return {"kind": "frame", **frame}


def _truss(given: Values) -> dict[str, Any]:
    """A Warren girder, with continuous chords and pinned diagonals."""
    count, depth = given.si["panels"], given.si["depth"]
    step = given.si["span"] / count
    lower = {f"b{at}": given.place((step * at, 0.0)) for at in range(count + 1)}
    upper = {f"t{at}": given.place((step * (at - 0.5), depth)) for at in range(1, count + 1)}
    zigzag = ["b0", *(f"{row}{at}" for at in range(1, count + 1) for row in "tb")]
    pins = {"start_releases": ["rz"], "end_releases": ["rz"]}
    rows: tuple[tuple[Any, str, dict[str, Any]], ...] = (
        (lower, "bottom", {}),
        (upper, "top", {}),
        (zigzag, "web", pins),
    )
    return {
        "kind": "frame",
        "nodes": lower | upper,
        "members": [
            {"nodes": list(pair), "section": name, **ends}
            for nodes, name, ends in rows
            for pair in pairwise(nodes)
        ],
        "sections": {
            "bottom": {"section": given["chord"], "added_mass_per_length": given["load"]},
            "top": {"section": given["chord"]},
            "web": {"section": given["web"]},
        },
        "supports": [{"node": "b0", "type": "pinned"}, {"node": f"b{count}", "type": "roller"}],
    }


def _mast(given: Values) -> dict[str, Any]:
    tube = {"material": "steel", "shape": "tube", "thickness": given["wall"]}
    return {
        "kind": "frame",
        "self_weight": True,
        "nodes": {"base": given.place((0.0, 0.0)), "top": given.place((0.0, given.si["height"]))},
        "members": [
            {"name": "mast", "nodes": ["base", "top"], "section": "base", "end_section": "top"}
        ],
        "sections": {end: tube | {"diameter": given[f"{end}_diameter"]} for end in ("base", "top")},
        "supports": [{"node": "base", "type": "fixed"}],
        "masses": [{"node": "top", "mass": given["top_mass"]}],
    }


def _spans(si: str, us: str) -> Field:
    return Field("spans", "Spans", _LENGTH, si, us, is_list=True)


def _section(key: str, label: str, si: str, us: str) -> Field:
    return Field(key, label, Text(), si, us)


def _girder(
    modulus: tuple[str, str], moment: tuple[str, str], mass: tuple[str, str]
) -> list[Field]:
    return [
        Field("E", "Modulus E", Quantity(units.MODULUS), *modulus),
        Field("I", "Second moment I", Quantity(units.SECOND_MOMENT), *moment),
        Field("mass", "Mass of the deck, with all that is on it", _PER_LENGTH, *mass),
    ]


_FLOOR = [
    Field(
        "use",
        "Use",
        Word(*(one for one in guides.FACTOR_LIMITS if one not in guides.STAIRS)),
        "office",
    ),
    Field("guide", "Walking guide", Word("p354", "ccip-016", "dg11"), "p354", "dg11"),
    Field(
        "construction",
        "Damping as for",
        Word(*(one for one in guides.DAMPING if "floor" in one)),
        "furnished floor",
    ),
]


class Template(NamedTuple):
    title: str
    about: str
    fields: list[Field]
    build: Callable[[Values], dict[str, Any]]


TEMPLATES = {
    "floor-beam": Template(
        "Floor beam",
        "Will people feel a footstep? One continuous steel beam, with its strip of floor.",
        [
            _section("section", "Section", "IPE 450", "W21x44"),
            _spans("7.5", "28"),
            Field("load", "Floor load that is always there", _PER_AREA, "350", "70"),
            Field("width", "Width of floor carried", _LENGTH, "3", "10"),
            *_FLOOR,
        ],
        _floor_beam,
    ),
    "floor-bay": Template(
        "Floor bay",
        "A concrete slab on composite steel beams, with girders that are taken as rigid.",
        [
            _section("section", "Section of the beams", "IPE 400", "W18x35"),
            Field("span", "Span of the beams", _LENGTH, "9", "30"),
            Field("spacing", "Spacing of the beams", _LENGTH, "3", "10"),
            Field("beams", "Number of beams", Whole(), "4"),
            Field("slab", "Slab thickness", _SIZE, "130", "5"),
            Field("load", "Load on the slab that is always there", _PER_AREA, "80", "15"),
            *_FLOOR,
        ],
        _floor_bay,
    ),
    "footbridge": Template(
        "Footbridge",
        "Comfort under a crowd, and a damper if it fails.",
        [
            _spans("40", "130"),
            *_girder(("210", "29000"), ("4000000", "100000"), ("1800", "1200")),
            Field("width", "Width of the walkway", _LENGTH, "3", "10"),
            Field(
                "traffic",
                "Traffic class",
                Word(*guides.TRAFFIC["hivoss"], *guides.TRAFFIC["setra"]),
                "TC2",
            ),
            Field(
                "construction", "Damping as for", Word(*guides.BRIDGE_DAMPING), "steel footbridge"
            ),
        ],
        _footbridge,
    ),
    "machine": Template(
        "Machine on a beam",
        "Is its speed clear of resonance, and how far does it shake?",
        [
            _section("section", "Section", "IPE 360", "W14x34"),
            _spans("7", "24"),
            Field("load", "Carried load", _PER_LENGTH, "400", "270"),
            Field("mass", "Mass of the machine", _MASS, "650", "1400"),
            Field(
                "position",
                "Its distance from the left end",
                Quantity(units.LENGTH, "not negative"),
                "3",
                "10",
            ),
            Field("speed", "Running speed", IN_RPM, "900"),
            Field("unbalance", "Unbalance", Quantity(units.UNBALANCE), "0.02", "1.7"),
            Field("damping", "Damping ratio", IN_PERCENT, "2"),
        ],
        _machine,
    ),
    "regular-frame": Template(
        "Regular frame",
        "Periods of bays and storeys, in a plane or in space. Braces can be added.",
        [
            Field("bays", "Bay widths", _LENGTH, "6, 6", "20, 20", is_list=True),
            Field("storeys", "Storey heights", _LENGTH, "4, 3.5", "13, 12", is_list=True),
            _section("column", "Columns", "HEB 240", "W10x49"),
            _section("beam", "Beams", "IPE 360", "W16x31"),
            Field("load", "Load on each beam", _PER_LENGTH, "1500", "1000"),
            Field("base", "Feet", Word("fixed", "pinned"), "fixed"),
            Field(
                "bays_across",
                "Bay widths across, for a space frame",
                _LENGTH,
                "",
                is_list=True,
                is_optional=True,
            ),
        ],
        _regular_frame,
    ),
    "truss": Template(
        "Truss",
        "A Warren girder, with continuous chords and pinned diagonals.",
        [
            Field("span", "Span", _LENGTH, "32", "105"),
            Field("depth", "Depth", _LENGTH, "2.4", "8"),
            Field("panels", "Number of panels", Whole(), "8"),
            _section("chord", "Chords", "SHS 160x160x8", "HSS6x6x3/8"),
            _section("web", "Diagonals", "SHS 80x80x5", "HSS3x3x1/4"),
            Field("load", "Load on the bottom chord", _PER_LENGTH, "300", "200"),
        ],
        _truss,
    ),
    "mast": Template(
        "Mast",
        "A tapered steel tube under its own weight, with a mass on top.",
        [
            Field("height", "Height", _LENGTH, "30", "100"),
            Field("base_diameter", "Diameter at the base", _SIZE, "700", "28"),
            Field("top_diameter", "Diameter at the top", _SIZE, "300", "12"),
            Field("wall", "Wall thickness", _SIZE, "8", "0.3125"),
            Field("top_mass", "Mass on top", _MASS, "400", "900"),
        ],
        _mast,
    ),
    "railway-bridge": Template(
        "Railway bridge",
        "Deck acceleration under the ten high-speed trains of EN 1991-2.",
        [
            _spans("22, 30, 22", "72, 100, 72"),
            *_girder(("36", "5200"), ("320000000", "7700000"), ("18000", "12000")),
            Field("damping", "Damping ratio", IN_PERCENT, "1"),
            Field("slowest", "Lowest speed", Quantity(units.SPEED, shown_as=SPEED), "144", "90"),
            Field("fastest", "Highest speed", Quantity(units.SPEED, shown_as=SPEED), "360", "220"),
        ],
        _railway_bridge,
    ),
}


def _read(value: Any, reader: Any) -> Any:
    """In SI. Errors continue a sentence."""
    if isinstance(reader, Quantity):
        return reader.in_si(value, Reading())
    if isinstance(reader, Whole) and not (isinstance(value, int) and 1 <= value <= _MOST_PARTS):
        raise ValueError(f"cannot be used. Give a whole number from 1 to {_MOST_PARTS}.")
    if isinstance(reader, Word) and value not in reader.words:
        raise ValueError(f"is not known. {suggestion(str(value), reader.words)}")
    return value


def from_template(name: str, given: Mapping[str, Any], display: Display) -> dict[str, Any]:
    """A description. Bare numbers are in the units that the form shows."""
    if name not in TEMPLATES:
        raise ModelError(f"template: {shown(name)} is not known. {suggestion(name, TEMPLATES)}")
    title, _, fields, build = TEMPLATES[name]
    keys, written, si = [field.key for field in fields], dict[str, Any](), dict[str, Any]()
    problems = [
        Problem((key,), f"is not a field of {name}. {suggestion(key, keys)}")
        for key in given
        if key not in keys
    ]
    for field in fields:
        value = given.get(field.key, field.usual(display))
        text = as_shown(list(value) if has_items(value) else value, None, display).strip()
        items = (
            as_meant(text, field.reader, display, is_list=True)
            if field.is_list
            else [as_meant(text, field.reader, display)]
        )
        si[field.key] = read = []
        if not text and not field.is_optional:
            problems.append(
                Problem((field.key,), f"is empty. Give one, such as {shown(field.usual(display))}.")
            )
        elif len(items) > _MOST_PARTS:
            problems.append(Problem((field.key,), f"has over {_MOST_PARTS} values. Give fewer."))
        for item in items if text else ():
            try:
                read.append(_read(item, field.reader))
            except ValueError as error:
                problems.append(Problem((field.key,), f"{shown(item)} {error}"))
        written[field.key] = items if field.is_list else items[0]
        if read and not field.is_list:
            si[field.key] = read[0]
    if problems:
        raise ModelError(problems)
    description = build(Values(written, si, display))
    return {"kind": description.pop("kind"), "title": title, **description}
