"""The logic of damping, harmonic loads, ground motion, spectra and checks, in any model."""

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from eigenspan._errors import Place, listing, shown
from eigenspan._model.code_spectra import check_code
from eigenspan._model.comfort.checking import check_comfort
from eigenspan._model.comfort.guides import method_of
from eigenspan._model.damping import check_damping, check_share
from eigenspan._model.reading.plausible import question_implausible
from eigenspan._model.reading.validation import Findings, keys_of
from eigenspan._model.schema import CheckKeys, CrowdKeys, FootfallKeys
from eigenspan._model.timing import check_timing
from eigenspan._model.trains import check_trains
from eigenspan._quantities import Measure

MOST_HARMONICS = 100
DYNAMIC_LOADS = ("harmonic_loads", "timed_loads")


def dynamic_loads(description: Mapping[str, Any]) -> Iterator[tuple[Place, Mapping[str, Any]]]:
    for name in DYNAMIC_LOADS:
        for number, keys in enumerate(description.get(name, ())):
            yield (name, number), keys


def turned(keys: Mapping[str, Any]) -> complex:
    """exp(i phase): a load with a positive phase leads."""
    return cmath.exp(1j * keys["phase"]) if "phase" in keys else 1.0


def _check_direction(
    keys: Mapping[str, Any], place: Place, allowed: Sequence[str], findings: Findings
) -> None:
    if keys.get("direction", allowed[0]) not in allowed:
        remedy = f"Use {listing(allowed, joint='or')}."
        findings.refuse(
            (*place, "direction"), f"{shown(keys['direction'])} does not exist here. {remedy}"
        )


def check_spectrum(
    keys: Mapping[str, Any], place: Place, directions: Sequence[str], findings: Findings
) -> None:
    _check_direction(keys, place, directions, findings)
    check_code(keys, place, findings)
    several = keys.get("directions", ())
    if "directions" in keys and (
        "direction" in keys or not 0 < len(several) == len({*several} & {*directions})
    ):
        findings.refuse(
            (*place, "directions"),
            f"must stand in place of direction, and list some of {listing(directions)} once.",
        )
    if "direction_combination" in keys and len(several) < 2:
        findings.refuse(
            (*place, "direction_combination"), "needs two or more directions. List them."
        )
    for key in ("damping_ratio", "mass_share"):
        check_share(keys, key, place, findings)
    for key in sorted(keys.keys() & {"unit", "column"}) if "file" not in keys else ():
        findings.refuse((*place, key), "describes a table in a file, and there is none. Remove it.")
    periods, accelerations = keys.get("periods", ()), keys.get("accelerations", ())
    if len(periods) != len(accelerations) or len(periods) == 1:
        findings.refuse(
            place,
            f"has {len(periods)} periods and {len(accelerations)} accelerations. "
            "Give two or more of each, in pairs.",
        )
    for number, (earlier, later) in enumerate(pairwise(periods), 1):
        if later <= earlier:
            findings.refuse(
                (*place, "periods", number),
                Measure(later, "s"),
                " does not follow ",
                Measure(earlier, "s"),
                ". List the periods rising.",
            )


def _check_screening(
    keys: Mapping[str, Any], place: Place, directions: Sequence[str], findings: Findings
) -> None:
    _check_direction(
        keys, place, [*directions, "vertical", *["horizontal"] * (len(directions) > 1)], findings
    )
    if len(keys.keys() & {"speed", "avoid", "minimum"}) != 1:
        findings.refuse(
            place, "needs one of speed, avoid, minimum, crowd and footfall. Make a check for each."
        )
    elif extra := sorted(keys.keys() & {*keys_of(CrowdKeys), *keys_of(FootfallKeys)}):
        findings.refuse(
            place, f"has {listing(extra)}, which only crowd or footfall uses. Remove it."
        )
    if "speed" not in keys and (extra := sorted(keys.keys() & {"speed_to", "margin", "harmonics"})):
        findings.refuse(place, f"has {listing(extra)} but no speed. Remove it, or add a speed.")
    band = keys.get("avoid", [keys.get("speed", 0.0), keys.get("speed_to", math.inf)])
    if len(band) != 2 or band[0] >= band[1]:
        given = [part for hertz in band[:3] for part in (" to ", Measure(hertz, "Hz"))][1:]
        findings.refuse(place, *given or ["[]"], " is no range. Give two frequencies, lower first.")
    if (harmonics := keys.get("harmonics", 1)) % 1 > 0 or harmonics > MOST_HARMONICS:
        findings.refuse(
            (*place, "harmonics"),
            f"{shown(harmonics)} will not do. Give a whole number up to {MOST_HARMONICS}.",
        )
    margin = keys.get("margin", 1.0)
    if margin >= 100.0 or (margin == 0.0 and "speed_to" not in keys):
        findings.refuse(
            (*place, "margin"),
            f"{shown(margin)} % leaves no sensible band. Give a percentage such as 20.",
        )
    question_implausible(keys, CheckKeys, place, findings)


def _question_the_structure(
    description: Mapping[str, Any], schema: Any, findings: Findings
) -> None:
    """People and trains have real sizes, so only a model that has them must be of real size too."""
    has_people = any(map(method_of, description.get("checks", ())))
    if has_people or description.get("trains"):
        # Each check has been questioned already, by the keys of its own kind.
        rest = {key: value for key, value in description.items() if key != "checks"}
        question_implausible(rest, schema, (), findings)
    elif (loss := description.get("damping", {}).get("loss_factor", 0.0)) >= 1.0:
        remedy = f'For a percentage write "{shown(loss)} %".'
        findings.warn(("damping", "loss_factor"), f"{shown(loss)} is very high. {remedy}")


def check_dynamics(
    description: Mapping[str, Any], schema: Any, directions: Sequence[str], findings: Findings
) -> None:
    _question_the_structure(description, schema, findings)
    for number, keys in enumerate(description.get("checks", ())):
        if method_of(keys):
            check_comfort(keys, ("checks", number), description["kind"], findings)
        else:
            _check_screening(keys, ("checks", number), directions, findings)
    if damping := description.get("damping"):
        check_damping(damping, findings)
    if not description.keys().isdisjoint(("timed_loads", "records", "trains", "crossing")):
        check_timing(description, directions, findings)
        check_trains(description, findings)
    if (ground := description.get("ground_motion")) is not None:
        place = ("ground_motion",)
        _check_direction(ground, place, directions, findings)
        if "direction" not in ground and len(directions) > 1:
            findings.refuse(place, f"needs a direction. Give {listing(directions, joint='or')}.")
        if ("displacement" in ground) == ("acceleration" in ground):
            findings.refuse(place, "needs a displacement or an acceleration, and not both.")
    if (spectrum := description.get("response_spectrum")) is not None:
        check_spectrum(spectrum, ("response_spectrum",), directions, findings)


def check_line_loads(
    description: Mapping[str, Any],
    position: Sequence[str],
    spread: str,
    length: float,
    findings: Findings,
) -> None:
    """A load is at a point, given by the keys of `position`, or is `spread` from start to end."""
    for place, keys in dynamic_loads(description):
        at_point = keys.keys() & {"force", "moment", "unbalance"}
        if "on_mass" in keys:
            continue
        if spread in keys:
            if extra := sorted(at_point | (keys.keys() & position)):
                findings.refuse(place, f"has {spread} with {listing(extra)}. Make them two loads.")
            if keys.get("start", 0.0) >= keys.get("end", length):
                findings.refuse(place, "covers no length. Give a start before its end.")
        elif not at_point or not keys.keys() >= {*position} or keys.keys() & {"start", "end"}:
            findings.refuse(
                place,
                f"needs {listing(position)} with a force or an unbalance, "
                f"or else {spread} with an optional start and end.",
            )
