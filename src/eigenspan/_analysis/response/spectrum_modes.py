"""Find the modes and the static response that a response spectrum combines."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, cast

import numpy as np

from eigenspan._analysis.assembled.base import AssembledMembers
from eigenspan._analysis.preparation import prepare
from eigenspan._analysis.response.response_spectrum import (
    BeamSpectrumResponse,
    FrameSpectrumResponse,
    SpectrumResponse,
)
from eigenspan._arrays import Floats
from eigenspan._errors import ModelError
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.keys import FREEDOMS
from eigenspan._model.kinds import AnyModel
from eigenspan._solver.kinematics import Settled
from eigenspan._solver.motions.basis import ModalBasis, modal_bases
from eigenspan._solver.motions.held_mass import held_mass
from eigenspan._solver.motions.motion import Motion
from eigenspan._solver.motions.steady_state import (
    Loading,
    UnresistedError,
    static_cases,
)
from eigenspan._solver.motions.vectors import EQUAL, runs
from eigenspan._solver.roots.problem import Eigenproblem, Roots
from eigenspan._solver.structure import Structure

MOST_MODES = 1_000
DEFAULTS: dict[str, Any] = {
    "direction_combination": "srss",
    "combination": "cqc",
    "damping_ratio": 0.05,
    "mass_share": 0.9,
}


def _enough_modes(
    problem: Eigenproblem, structure: Structure, along: Floats, share: float, wanted: int
) -> tuple[Floats, ModalBasis, Floats]:
    """Roots up to the one that completes the share, their shapes, and the mass free to move.

    `along` has a rigid translation for each direction of shaking.
    """
    held = held_mass(structure, along)
    while True:
        values = problem.lowest(wanted).completed()
        if not len(values):
            raise ModelError("No mass is free to move, so there are no modes.")
        (shapes,) = modal_bases(problem, Roots(values, 0), along)
        free = shapes.inertia - held
        is_enough = (
            np.cumsum(shapes.participation**2, axis=0) >= share * free - 1e-9 * shapes.inertia
        )
        enough = [run.stop for run in runs(values, EQUAL) if is_enough[run.stop - 1].all()]
        if enough or len(values) < wanted or wanted >= MOST_MODES:
            return values[: enough[0] if enough else None], shapes, np.maximum(free, 0.0)
        wanted = min(2 * wanted, MOST_MODES)


def _static(subject: AssembledMembers[AnyModel], along: Floats, settled: Settled) -> Motion:
    structure = subject.structure
    loading = Loading(
        np.zeros((len(along), structure.size)), np.stack((0.0 * along, along), axis=2)
    )
    try:
        return static_cases(structure, loading, 1.0, settled)
    except UnresistedError as error:
        raise subject.unresisted(error) from None


def _whole_keys(model: AnyModel, record: Mapping[str, Any] | None) -> dict[str, Any]:
    keys = dict(DEFAULTS)
    if record:
        damping = model.description.get("damping", {})
        keys |= {"record": record, "damping_ratio": damping.get("ratio", keys["damping_ratio"])}
    keys |= model.description.get("response_spectrum", {})
    given = (
        [keys["direction"]]
        if "direction" in keys
        else model.directions * (len(model.directions) == 1)
    )
    has_spectrum = keys.get("periods") or keys.keys() & {"code", "record"}
    for is_given, remedy in (
        (has_spectrum, "a table of periods and accelerations, a code or a record"),
        (keys.setdefault("directions", given), "a direction"),
    ):
        if not is_given:
            raise ModelError(
                f"The response spectrum needs {remedy}. Give it here, "
                "or under [response_spectrum].",
                model.notes.source,
            )
    return keys | {"direction": keys["directions"][0]}


def _range_doubts(model: AnyModel, keys: Mapping[str, Any], longest: float) -> Iterator[str]:
    if "periods" in keys and longest > keys["periods"][-1]:
        raise ModelError(
            f"The first mode's period is {longest:.5g} s, but the spectrum ends at "
            f"{keys['periods'][-1]:.5g} s. Extend the table.",
            model.notes.source,
        )
    if keys.get("periods", [0.0])[0] > 0.0:
        yield (
            f"The spectrum starts at {keys['periods'][0]:.5g} s. Its first value is used for "
            "shorter periods and for the missing mass; add a row at 0 s to say otherwise."
        )
    if keys.get("code") == "en1998-1" and "behaviour_factor" not in keys and longest > 4.0:
        yield f"EN 1998-1's spectrum ends at 4 s. Its last branch is carried on to {longest:.3g} s."
    if (
        "code" in keys
        and isinstance(model, FrameModel)
        and FREEDOMS[model.geometry.up] in keys["directions"]
    ):
        yield "The code's horizontal spectrum is used upward too. Give its vertical one as a table."


def spectrum_response(model: AnyModel, record: Mapping[str, Any] | None = None) -> SpectrumResponse:
    """`record` has the keys of one, whose own spectrum is used."""
    keys, prepared = _whole_keys(model, record), prepare(model)
    subject, problem = cast(AssembledMembers[AnyModel], prepared.assembled), prepared.problem
    along = np.array([subject.translation(direction) for direction in keys["directions"]])
    static = _static(subject, along, problem.settled)
    wanted = max(4 * len(model.directions), 8)  # most modes move in the other directions
    values, shapes, free = _enough_modes(
        problem, subject.structure, along, keys["mass_share"], wanted
    )
    used = np.flatnonzero(values)  # a zero mode takes no part, or the static case would have failed
    omega, coupling = np.sqrt(values[used]), shapes.participation[used].T
    warnings = prepared.messages_for(Roots(values, 0))
    warnings += (*_range_doubts(model, keys, 2.0 * math.pi / omega.min(initial=math.inf)),)
    if len(values) >= MOST_MODES and np.any(
        np.sum(coupling**2, axis=1) < keys["mass_share"] * free
    ):
        warnings += (
            f"The mass share was not reached in {MOST_MODES:,} modes; the rest is missing mass.",
        )
    kind = BeamSpectrumResponse if model.kind == "beam" else FrameSpectrumResponse
    motions = shapes.motion.cases(used), static
    return kind(model, keys, omega, coupling, motions, (shapes.inertia, free), warnings)
