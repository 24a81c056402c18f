"""From a member's section keys, in any of the ways they may be given, to its rigidities."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from eigenspan._errors import Place, Problem, listing, nearest, shown, suggestion
from eigenspan._model.reading.fields import Quantity
from eigenspan._model.reading.validation import Findings, field_of, keys_of
from eigenspan._model.schema import SECTION_KEYS, SpaceSectionKeys
from eigenspan._model.sections import catalogue
from eigenspan._model.sections.materials import MATERIALS
from eigenspan._model.sections.shapes import DIMENSIONS, SHAPES, SectionProperties
from eigenspan._model.sections.slips import likely_slip, proportion_slip
from eigenspan._quantities import (
    SECTION_SIZE,
    Measure,
)

Keys: TypeAlias = Mapping[str, Any]


class Bending(NamedTuple):
    """A section's properties in one plane of bending."""

    rigidity: Any
    shear_flexibility: Any
    rotary_inertia: Any
    foundation: Any


class Section(NamedTuple):
    """Per length, in SI. Numbers, or arrays along a taper."""

    mass: Any
    axial_force: Any
    bending: tuple[Bending, ...]  # for deflection along local y and, in space, along local z
    axial_rigidity: Any = math.inf
    torsional_rigidity: Any = 0.0
    torsional_inertia: Any = 0.0
    neglected: tuple[Bending, ...] = ()  # roughly, what Timoshenko theory would have used
    warping_rigidity: float = 0.0  # roughly, the EIw of an open section, which is left out
    taper: "Taper | None" = None  # if so, the rest is at mid-length, but `mass` is the mean

    def at(self, share: Any) -> "Section":
        """The section at shares of the length from the start."""
        if self.taper is None:
            return self
        start, end, needs = self.taper
        sizes = {key: start[key] * (1.0 - share) + size * share for key, size in end.items()}
        return rigidities({**start, **sizes}, needs)

    def mean_mass(self, share: Any) -> Any:
        """Over the length up to a share. Area is quadratic along a taper, so Simpson is exact."""
        return (self.at(0.0).mass + 4.0 * self.at(0.5 * share).mass + self.at(share).mass) / 6.0


class Needs(NamedTuple):
    """What the analysis will ask of a section."""

    timoshenko: bool
    stretches: bool = False
    in_space: bool = False


class Taper(NamedTuple):
    start: Keys
    end: Keys  # the dimensions alone
    needs: Needs


class MissingKeyError(KeyError):
    """Its argument is the key."""


_REMEDIES = {
    "E": "Give E or a material.",
    "G": "Give G, nu or a material.",
}
_SECOND_MOMENTS = ("I", "Iy", "Iz")
_NEEDS_MASS = "needs a mass. Give mass_per_length (zero if massless), a density or a material."
_PLANE = (("I", "shear_area", "foundation"),)
_SPACE = (("Iz", "shear_area_y", "foundation_y"), ("Iy", "shear_area_z", "foundation_z"))
_INHERITING = frozenset(("section", "end_section", "material", "shape", "axis", "nu", *DIMENSIONS))


class _Given(dict[str, Any]):
    def __missing__(self, key: str) -> Any:
        if key == "G" and "nu" in self:
            return self["E"] / (2.0 * (1.0 + self["nu"]))
        raise MissingKeyError(key)


def with_geometry(keys: Keys) -> Keys:
    """With the areas and moments of any shape or catalogue section. A missing key raises."""
    given = _Given(keys)
    geometry = given.get("catalogue")
    if "shape" in given:
        shape = SHAPES[given["shape"]]
        geometry = shape.geometry(*(given[name] for name in shape.dimensions))
    if geometry is None:
        return given
    if given.get("axis") == "minor":
        area, iy, iz, torsion, shear_y, shear_z = geometry
        geometry = SectionProperties(area, iz, iy, torsion, shear_z, shear_y)
    in_plane = {"I": geometry.Iy, "shear_area": geometry.shear_area_z}
    return _Given({**geometry._asdict(), **in_plane, **keys})


def _warping_constant(given: Keys) -> Any:
    """An I-section's Iw is Iz h²/4, and h²/4 is a little over Iy/A. Zero if solid or closed."""
    major, minor, area = given["Iy"], given["Iz"], given.get("A", math.inf)
    is_open = (2.0 * given["J"] < major) & (2.0 * given["J"] < minor)
    is_thin = area < (36.0 * major * minor) ** 0.25  # a rectangle has 144 for the 36
    return (is_open & is_thin) * major * minor / area


def rigidities(keys: Keys, needs: Needs) -> Section:
    given = with_geometry(keys)
    modulus = given["E"]
    own = given["mass_per_length"] if "mass_per_length" in given else given["density"] * given["A"]
    has_inertia = "mass_per_length" not in given or own > 0.0
    bending, neglected = [], []
    for second_moment, shear_area, foundation in _SPACE if needs.in_space else _PLANE:
        flexibility = rotary = 0.0
        if needs.timoshenko:
            flexibility = 1.0 / (given["G"] * given[shear_area])
            rotary = own * given[second_moment] / given["A"] if has_inertia else 0.0
        bed = given.get(foundation, given.get("foundation", 0.0))
        bending.append(Bending(modulus * given[second_moment], flexibility, rotary, bed))
        if "A" in given and not needs.timoshenko:
            shear = given.get("G", modulus / 2.6) * given.get(shear_area, given["A"] / 1.2)
            neglected.append(
                Bending(
                    bending[-1].rigidity, 1.0 / shear, own * given[second_moment] / given["A"], bed
                )
            )
    return Section(
        own + given.get("added_mass_per_length", 0.0),
        given.get("axial_force", 0.0),
        tuple(bending),
        modulus * given["A"] if needs.stretches else math.inf,
        given["G"] * given["J"] if needs.in_space else 0.0,
        own * (given["Iy"] + given["Iz"]) / given["A"] if needs.in_space and has_inertia else 0.0,
        tuple(neglected),
        modulus * _warping_constant(given) if needs.in_space else 0.0,
    )


def layered(*layers: Keys) -> dict[str, Any]:
    """Later keys win. A material stands for its values, and G and nu replace each other."""
    keys: dict[str, Any] = {}
    for layer in layers:
        for part in (MATERIALS[layer["material"]], layer) if "material" in layer else (layer,):
            if "G" in part or "nu" in part:
                keys.pop("G", None)
                keys.pop("nu", None)
            if "shape" in part and part["shape"] != keys.get("shape", part["shape"]):
                keys = {name: value for name, value in keys.items() if name not in DIMENSIONS}
            keys.update(part)
    return keys


def check_layer(keys: Keys, place: Place, findings: Findings) -> None:
    """Check what is written in one table, whatever it is later combined with."""
    if "nu" in keys and (keys["nu"] <= -1.0 or keys["nu"] > 0.5):
        findings.refuse(
            (*place, "nu"),
            f"{shown(keys['nu'])} is no Poisson's ratio. Give one above -1, up to 0.5.",
        )
    elif "nu" in keys and "G" in keys:
        implied = keys.get("E", math.nan) / (2.0 * (1.0 + keys["nu"]))
        if not abs(implied / keys["G"] - 1.0) < 0.01:
            findings.warn(place, "has both G and nu. G is used, and nu is not.")


def _check_shape(keys: Keys, place: Place, findings: Findings) -> None:
    shape = SHAPES.get(keys.get("shape", ""))
    if shape and "catalogue" in keys:
        findings.refuse(
            (*place, "shape"), "is given for a catalogue section, which has its own. Keep one."
        )
    if "axis" in keys and not shape and "catalogue" not in keys:
        findings.refuse(
            (*place, "axis"), "turns a shape or a catalogue section, and there is none. Remove it."
        )
    for name in sorted(DIMENSIONS.intersection(keys).difference(shape.dimensions if shape else ())):
        remedy = (
            f"A {keys['shape']} has {listing(shape.dimensions)}." if shape else "Give a shape too."
        )
        findings.refuse(
            (*place, name), Measure(keys[name], SECTION_SIZE), f" would not be used. {remedy}"
        )
    for inner, share, outer in shape.limits if shape else ():
        if keys.get(inner, 0.0) > share * keys.get(outer, math.inf):
            findings.refuse(
                (*place, inner),
                Measure(keys[inner], SECTION_SIZE),
                f" does not fit in a {outer} of ",
                Measure(keys[outer], SECTION_SIZE),
                ". It can be ",
                Measure(share * keys[outer], SECTION_SIZE),
                " at most.",
            )


def _quoted(keys: Keys, key: str) -> Measure | str:
    leaf = field_of(keys_of(SpaceSectionKeys).get(key))
    is_number = isinstance(leaf, Quantity) and key in keys
    return Measure(keys[key], leaf.unit) if is_number else shown(keys.get(key))


class SectionReader:
    """Resolves the sections of one model's members."""

    def __init__(self, named: Mapping[str, Keys], needs: Needs, findings: Findings) -> None:
        self._needs, self._findings = needs, findings
        self._plain: dict[str, Section] = {}
        self._last: tuple[Keys, Section] | None = None
        self._resolved: dict[int, tuple[Keys, Place]] = {}  # by the identity of their Section
        self._kept: list[Section] = []  # so that no identity is used again
        self._named: dict[str, Keys] = {}
        self._defined = named
        self._overridden: set[str | None] = set()
        for name, keys in named.items():
            check_layer(keys, ("sections", name), findings)
            rolled = (
                self._from_catalogue(keys["section"], ("sections", name))
                if "section" in keys
                else {}
            )
            self._named[name] = layered(rolled or {}, keys) if rolled else keys
            self._warn_if_overridden(rolled or {}, keys, ("sections", name))

    def _warn_if_overridden(self, named: Keys, own: Keys, place: Place) -> None:
        """Of two sources for the bending stiffness, one would do nothing."""
        name, has_geometry = own.get("section"), not named.keys().isdisjoint(("shape", "catalogue"))
        if name in self._overridden:
            return
        if given := [
            key for key in _SECOND_MOMENTS if key in own and (has_geometry or key in named)
        ]:
            message = (
                f"gives its own {listing(given)}, which overrides that of {shown(name)}. "
                f"Changing that section will not change this stiffness. Remove it, or "
                "give all the properties here and name no section."
            )
        elif "shape" in own and (given := [key for key in _SECOND_MOMENTS if key in named]):
            message = (
                f"gives a shape, but {listing(given)} still comes from the section {shown(name)}. "
                "Remove the shape, or the section."
            )
        else:
            return
        self._overridden.add(name)
        self._findings.warn(place, message)

    def _from_catalogue(self, name: str, place: Place) -> Keys | None:
        if entry := catalogue.find(name):
            return entry.keys()
        close = nearest(name, self._defined) if place[0] != "sections" else None
        names = (
            [close]
            if close
            else catalogue.nearest_names(name)
            if len(self._findings.problems) < 20
            else []
        )
        remedy = (
            f"Did you mean {listing(map(repr, names), joint='or')}?"
            if names
            else "Define it, or see `eigenspan sections`."
        )
        where = "the catalogue" if place[0] == "sections" else "[sections] or the catalogue"
        self._findings.refuse((*place, "section"), f"{shown(name)} is not in {where}. {remedy}")
        return None

    def read(self, member: Keys, place: Place) -> Section:
        """The member's section, or a stand-in after reporting what is wrong with it."""
        if "end_section" in member:
            return self._tapered(member, place)
        if "section" not in member or not SECTION_KEYS.isdisjoint(member):
            return self._as_last_or_uniform(member, place)
        name = member["section"]
        if name not in self._plain or name not in self._named:
            self._plain[name] = self._uniform(member, place)
        return self._plain[name]

    def _as_last_or_uniform(self, member: Keys, place: Place) -> Section:
        """Spans often repeat the keys of the one before. If that was sound, so are they."""
        own, findings = {**member, "length": None, "nodes": None}, self._findings
        if self._last and self._last[0] == own:
            return self._last[1]
        section = self._uniform(member, place)
        is_sound = not (findings.problems or findings.warnings or findings.lacks_mass)
        self._last = (own, section) if is_sound else None
        return section

    def _tapered(self, member: Keys, place: Place) -> Section:
        findings, name, at = self._findings, member["end_section"], (*place, "end_section")
        if name not in self._named:
            findings.refuse(
                at, f"{shown(name)} is not in [sections]. {suggestion(name, self._named)}"
            )
            return _STAND_IN
        if self._uniform(member, place) is _STAND_IN:
            return _STAND_IN
        # Keys on the member hold at both ends, unless they are all that describes the start.
        own = {key: value for key, value in member.items() if key in SECTION_KEYS}
        first = self._named.get(member.get("section", ""), {})
        start = layered(first, own)
        end = (
            layered(first, self._named[name], own)
            if "section" in member
            else layered(own, self._named[name])
        )
        before = len(findings.problems)
        if "shape" not in start:
            findings.refuse(
                at, "needs sections given by a shape, whose dimensions can vary. Add one."
            )
        for key in sorted({*SectionProperties._fields, "I", "shear_area"}.intersection(start)):
            findings.refuse(at, f"cannot vary a given {key}. Remove {key}; the shape supplies it.")
        for key in sorted((start.keys() | end.keys()) - DIMENSIONS):
            if start.get(key) != end.get(key):
                findings.refuse(
                    at,
                    f"{shown(name)} has {key} = ",
                    _quoted(end, key),
                    ", but the start has ",
                    _quoted(start, key),
                    ". Only dimensions can vary: make them the same.",
                )
        _check_shape(end, ("sections", name), findings)
        if len(findings.problems) > before:
            return _STAND_IN
        if "density" not in start:
            start.setdefault("mass_per_length", 0.0)
        sizes = {key: end[key] for key in DIMENSIONS.intersection(start)}
        section = _STAND_IN._replace(taper=Taper(start, sizes, self._needs))
        return section.at(0.5)._replace(mass=section.mean_mass(1.0), taper=section.taper)

    def _uniform(self, member: Keys, place: Place) -> Section:
        keys: Keys | None = member
        if not _INHERITING.isdisjoint(member):
            keys, place = self._combined(member, place)
        if keys is None:
            return _STAND_IN
        if "density" in member and "mass_per_length" in keys:
            self._findings.warn(place, "has mass_per_length, so its density is not used.")
        if "mass_per_length" not in keys and "density" not in keys:
            self._findings.lacks_mass.append(Problem(place, _NEEDS_MASS))
            keys = {**keys, "mass_per_length": 0.0}
        section = self._rigidities(keys, place)
        self._resolved[id(section)] = keys, place
        self._kept.append(section)
        return section

    def warn_of_slips(
        self, sections: Sequence[Section], lengths: Sequence[float], size: float, point_mass: float
    ) -> bool:
        """Warn of values in the wrong unit, and tell whether the model seems to be in SI."""
        findings, carried = self._findings, point_mass / sum(lengths)
        by_identity = dict(zip(map(id, sections), lengths, strict=True))
        slips: dict[str, Place] = {}
        out_of_proportion, is_si = False, findings.has_units
        for identity, (keys, place) in self._resolved.items():
            given = with_geometry(keys)
            is_si |= given["E"] >= 1e9
            if slip := likely_slip(given, findings.origin.written, carried):
                slips.setdefault(slip, place)
            # One of these is enough, since a slip in a unit of length spoils them all.
            if not out_of_proportion and (
                slip := proportion_slip(given, size, by_identity.get(identity, 0.0))
            ):
                slips[slip], out_of_proportion = place, True
        for text, place in slips.items():
            findings.warn(place, text)
        return is_si

    def _rigidities(self, keys: Keys, place: Place) -> Section:
        try:
            return rigidities(keys, self._needs)
        except MissingKeyError as missing:
            key = missing.args[0]
            remedy = _REMEDIES.get(key, f"Give {key}{'' if key in DIMENSIONS else ', or a shape'}.")
            self._findings.refuse(place, f"needs {key}. {remedy}")
            self._rigidities({**keys, key: math.nan}, place)  # to name the others that are missing
            return _STAND_IN

    def _combined(self, member: Keys, place: Place) -> tuple[Keys | None, Place]:
        findings, name = self._findings, member.get("section")
        before = len(findings.problems)
        check_layer(member, place, findings)
        if name is not None and name not in self._named:
            if (rolled := self._from_catalogue(name, place)) is None:
                return None, place
            self._named[name] = rolled
        if name in self._defined and SECTION_KEYS.isdisjoint(member):
            place = ("sections", str(name))
        keys = layered(self._named[name], member) if name is not None else layered(member)
        if name is not None:
            self._warn_if_overridden(self._named[name], member, place)
        _check_shape(keys, place, findings)
        unsound = len(findings.problems) > before or keys.get("nu", 0.0) <= -1.0
        return None if unsound else keys, place


_STAND_IN = Section(math.nan, 0.0, (Bending(math.nan, 0.0, 0.0, 0.0),) * 2)
