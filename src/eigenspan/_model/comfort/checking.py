"""The logic of a check of comfort, as far as it can be judged without solving."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from eigenspan._errors import Place, listing, shown
from eigenspan._model import schema
from eigenspan._model.comfort import guides
from eigenspan._model.damping import check_share
from eigenspan._model.reading.plausible import question_implausible
from eigenspan._model.reading.validation import Findings, keys_of
from eigenspan._quantities import Measure, Message

Keys = Mapping[str, Any]

_RIVALS = (
    ("construction", "damping_ratio"),
    ("traffic", "density"),
    ("steps", "path_length"),
    ("limit", "acceleration_limit"),
)
_PLACES = {
    "beam": ([{"x"}], "x"),
    "plate": ([{"x", "y"}], "x and y"),
    "frame": ([{"node"}, {"member", "x"}], "a node, or a member and x"),
}
_DENSEST = 1.5  # people per m²
_FASTEST = 10.0  # Hz; no one steps as fast, so more is likely to be steps per minute
# Lists of constants whose lengths go together: the first has so many for each of the second.
_PAIRED = (
    ("vertical_corners", "vertical_forces", 4),
    ("vertical_corners", "longitudinal_forces", 4),
    ("lateral_corners", "lateral_forces", 4),
    ("load_slopes", "load_factors", 1),
    ("weighting_factors", "weighting_frequencies", 1),
    ("build_up_factors", "build_up_ratios", 1),
)
_FREE_LENGTH = {name for pair in _PAIRED for name in pair[:2]} | {"plateaus", "harmonic_tops"}
_RISING = ("_corners", "_limits", "_band", "_frequencies", "_paces", "_ratios", "_tops")


def rivals_of(key: str) -> list[str]:
    """The keys that say the same thing another way."""
    return [other for pair in _RIVALS if key in pair for other in pair if other != key]


def beyond_the_guide(keys: Keys) -> dict[str, Message]:
    """By key of a check, say how its value takes the check outside its method's range."""
    if keys.get("density", 0.0) > _DENSEST:
        reason = " is denser than the guides go, since such a crowd cannot walk freely."
        return {"density": Message("A crowd of ", Measure(keys["density"], "/m2", ".4g"), reason)}
    if "pace" not in keys or keys["footfall"] == "dg11":
        return {}
    slowest, fastest = guides.usual_pace(keys).value
    if slowest <= keys["pace"][0] and keys["pace"][-1] <= fastest:
        return {}
    title = guides.TITLES[keys["footfall"]]
    reason = f"The pace goes beyond {slowest:g} to {fastest:g} Hz, for which the loads of {title}"
    return {"pace": Message(f"{reason} are given.")}


def out_of_range(keys: Keys) -> tuple[str, ...]:
    """Give the reasons for which a check's own values allow it no pass."""
    reasons = beyond_the_guide(keys)
    if "pace" in reasons:
        slowest, fastest = guides.usual_pace(keys).value
        # A wider range holds every pace that the guide asks for, so its pass is the guide's too.
        is_wider = keys["pace"][0] <= slowest and fastest <= keys["pace"][-1]
        if is_wider or "load_factors" in keys.get("constants", {}):
            return ()
    return tuple(reasons.values())


def _check_constants(keys: Keys, place: Place, findings: Findings) -> None:
    usual, place = guides.usual_constants(keys), (*place, "constants")
    for name, value in keys["constants"].items():
        if name not in usual:
            title = guides.TITLES[guides.method_of(keys)]
            findings.refuse((*place, name), f"is not used by {title} here. Remove it.")
        elif not isinstance(value, list):
            continue
        elif len(value) != (length := len(usual[name].value)) and name not in _FREE_LENGTH:
            findings.refuse((*place, name), f"has {len(value)} values. Give {length}.")
        elif len(value) < 1 + name.endswith(_RISING):
            findings.refuse((*place, name), f"has too few values. It usually has {length}.")
        elif name.endswith(_RISING) and any(
            later <= earlier and not (name.endswith("_corners") and at % 4 == 3)
            for at, (earlier, later) in enumerate(pairwise(value))
        ):
            findings.refuse((*place, name), "does not rise. List its values from the lowest.")
    values = {name: one.value for name, one in guides.constants_of(keys).items() if name in usual}
    for first, second, each in _PAIRED:
        if first in values and len(values[first]) != each * len(values[second]):
            findings.refuse(place, f"{first} needs {each} for each of {second}. Replace both.")
    harmonics = max(len(values.get(f"{way}_forces", ())) for way in ("vertical", "lateral"))
    if len(values.get("plateaus", ())) < harmonics:
        findings.refuse(place, f"plateaus needs one for each of the {harmonics} harmonics.")
    if values.get("transient_reach", 1.0) < 1.0:
        findings.refuse((*place, "transient_reach"), "would leave out every mode. Give 1 or more.")


def _check_crowd(keys: Keys, place: Place, kind: str, findings: Findings) -> None:
    classes = guides.TRAFFIC[keys["crowd"]]
    if kind == "plate":
        findings.refuse(place, "A crowd walks on a beam or a frame. For a plate, use footfall.")
    if "width" not in keys:
        findings.refuse(place, "needs a width. Give that of the walkway.")
    remedy = f"Give traffic as {listing(classes, joint='or')}, or a density in people per m²."
    if keys.keys().isdisjoint(("traffic", "density")):
        findings.refuse(place, f"needs a crowd. {remedy}")
    elif "traffic" in keys and keys["traffic"] not in classes:
        title = guides.TITLES[keys["crowd"]]
        findings.refuse((*place, "traffic"), f"{title} checks no {keys['traffic']}. {remedy}")
    if "construction" in keys and keys["construction"] not in guides.BRIDGE_DAMPING:
        remedy = f"Use {listing(guides.BRIDGE_DAMPING, joint='or')}."
        findings.refuse((*place, "construction"), f"is not that of a footbridge. {remedy}")
    ways = ("vertical", *schema.ON_A_DECK)
    if keys.get("direction", ways[0]) not in ways:
        remedy = f"Use {listing(ways, joint='or')}."
        findings.refuse((*place, "direction"), f"{shown(keys['direction'])} is no load. {remedy}")


def _check_walker(keys: Keys, place: Place, findings: Findings) -> None:
    method, is_stair = keys["footfall"], keys.get("use") in guides.STAIRS
    if is_stair and method != "p354":
        findings.refuse(
            (*place, "use"),
            f"Feet land far harder on a stair than in the loads of {guides.TITLES[method]} that "
            "are built in. Use p354.",
        )
    if is_stair and "path_length" in keys:
        findings.refuse((*place, "path_length"), "is for level walking. On a stair, give steps.")
    if keys.get("steps") == 0:
        findings.refuse((*place, "steps"), "0 is no walk. Give 1 or more.")
    if method == "dg11" and (unused := sorted(keys.keys() & {"pace", "steps", "path_length"})):
        findings.warn(
            place,
            f"Design Guide 11 sets the pace and the build-up, so {listing(unused)} is not used.",
        )
    pace = keys.get("pace", guides.usual_pace(keys).value)
    if not 1 <= len(pace) <= 2 or pace[0] > pace[-1] or pace[-1] > _FASTEST:
        findings.refuse(
            (*place, "pace"),
            f"{shown(pace)} is no pace. Give one, or the lowest and the highest, in steps a "
            "second.",
        )


def _check_footfall(keys: Keys, place: Place, kind: str, findings: Findings) -> None:
    _check_walker(keys, place, findings)
    forms, remedy = _PLACES[kind]
    for key in ("at", "walker"):
        if key in keys and keys[key].keys() not in forms:
            findings.refuse((*place, key), f"is no place on a {kind}. Give {remedy}.")
    if keys["footfall"] == "dg11" and "limit" in keys:
        findings.refuse(
            (*place, "limit"),
            f"{shown(keys['limit'])} is unclear, since Design Guide 11 limits the acceleration. "
            'Write it as an acceleration_limit, such as "0.5 %g".',
        )


def check_comfort(keys: Keys, place: Place, kind: str, findings: Findings) -> None:
    is_crowd, before = "crowd" in keys, len(findings.problems)
    own_schema = schema.CrowdKeys if is_crowd else schema.FootfallKeys
    own = keys_of(own_schema)
    if extra := sorted(keys.keys() - own.keys() - {"name", *["direction"] * is_crowd}):
        what = "crowd" if is_crowd else "footfall"
        findings.refuse(place, f"is of {what}, so {listing(extra)} would do nothing. Remove that.")
    for pair in _RIVALS:
        if keys.keys() >= set(pair):
            findings.refuse(place, f"has both {listing(pair)}. Keep one.")
    if "members" in keys and kind != "frame":
        findings.refuse((*place, "members"), f"is for frames. All of a {kind} is walked on.")
    elif keys.get("members") == []:
        findings.refuse((*place, "members"), "is empty. List those that people walk on.")
    check_share(keys, "damping_ratio", place, findings)
    (_check_crowd if is_crowd else _check_footfall)(keys, place, kind, findings)
    if len(findings.problems) > before:
        return
    question_implausible(keys, own_schema, place, findings)
    for key, reason in beyond_the_guide(keys).items():
        findings.warn((*place, key), reason)
    if "constants" in keys:
        _check_constants(keys, place, findings)
