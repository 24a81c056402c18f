"""From any model to its structure and eigenproblems, with the solver's refusals put in words."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from eigenspan._assembly.beam import assemble_beam
from eigenspan._assembly.frame_loading import preloaded_frame
from eigenspan._assembly.plate import assemble_plate
from eigenspan._errors import ModelError
from eigenspan._model.beam import BeamModel
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.plate import PlateModel
from eigenspan._solver.roots.bracketing import Eigenproblem, UnstableError
from eigenspan._solver.roots.large import vibration_solver
from eigenspan._solver.roots.strips import MOST_HALF_WAVES, StripEigenproblem, TooManyWavesError
from eigenspan._solver.structure import Structure, in_compression
from eigenspan._solver.varying import TooManyPiecesError

AnyModel: TypeAlias = BeamModel | FrameModel | PlateModel


def assemble(model: AnyModel) -> Any:
    """A `Chain` or a `FrameAssembly`; either has a `structure`."""
    if isinstance(model, FrameModel):
        return preloaded_frame(model)
    return assemble_beam(model) if isinstance(model, BeamModel) else assemble_plate(model)


def buckling_problem(model: AnyModel, structure: Structure) -> Any:
    if not in_compression(structure.elements):
        remedy = {
            BeamModel: "a segment a negative axial_force",
            FrameModel: "the frame loads that compress it, or a member a negative axial_force",
            PlateModel: "a panel a negative force_along or force_across",
        }[type(model)]
        raise ModelError(
            f"Nothing is in compression, so the model cannot buckle. Give {remedy}.",
            model.notes.source,
        )
    solver = StripEigenproblem if isinstance(model, PlateModel) else Eigenproblem
    try:
        return solver(structure, buckling=True)
    except UnstableError:
        raise ModelError(
            "The compression drives a mechanism, which buckles under any load. "
            "Add a support, or remove the compression.",
            model.notes.source,
        ) from None


def vibration_problem(model: AnyModel, structure: Structure) -> Any:
    """An `Eigenproblem`, or one that answers as it does."""
    if model.notes.lacks_mass:
        raise ModelError(model.notes.lacks_mass, model.notes.source)
    try:
        return (
            StripEigenproblem(structure)
            if isinstance(model, PlateModel)
            else vibration_solver(structure)
        )
    except UnstableError:
        factor = buckling_problem(model, structure).lowest(1).values[0]
    raise buckled(model, factor)


def buckled(model: AnyModel, factor: float) -> ModelError:
    return ModelError(
        f"The preload is {1.0 / factor:.6g} times the buckling load, so the structure has "
        f"buckled and has no natural frequencies. Scale the forces by less than {factor:.6g}, "
        "or stiffen the structure.",
        model.notes.source,
    )


@contextmanager
def within_reach(model: AnyModel) -> Iterator[None]:
    try:
        yield
    except TooManyPiecesError:
        reason = "The waves are too short to follow along a member whose section or force varies."
    except TooManyWavesError:
        reason = f"That needs over {MOST_HALF_WAVES:,} half waves across the plate."
    else:
        return
    raise ModelError(f"{reason} Ask for lower modes.", model.notes.source)
