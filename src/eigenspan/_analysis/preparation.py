"""The step before every analysis of vibration: assemble, check stability, and gather doubts."""

from functools import cached_property

import numpy as np

from eigenspan._analysis.doubts.shear import NeglectedShear
from eigenspan._analysis.doubts.warping import MOST_COMPARED, has_open_sections, warping_warning
from eigenspan._analysis.endless import refuse_if_buckled
from eigenspan._analysis.listing import near_mechanism
from eigenspan._analysis.problems import AnyModel, assemble, vibration_problem
from eigenspan._assembly.frame import FrameAssembly
from eigenspan._assembly.frame_loading import moving_nodes
from eigenspan._errors import listing, shown
from eigenspan._model.beam import BeamModel
from eigenspan._model.frames.frame import FrameModel
from eigenspan._solver.kinematics import Settled
from eigenspan._solver.roots.bracketing import Roots
from eigenspan._solver.structure import Structure, in_compression, with_preload_times

NO_LATERAL_TORSIONAL = "Lateral-torsional and torsional buckling are not covered."
IDLE_MECHANISM = (
    "A massless part can move freely. That motion is no mode, and the shapes hold it still."
)
_NEARLY_REDUNDANT = 1e-3
_SLIVER = 1e-4


def _frame_doubts(assembly: FrameAssembly, settled: Settled) -> tuple[str, ...]:
    model, warnings = assembly.model, []
    if count := len(settled.free):
        nodes = moving_nodes(assembly, settled.system.structure_freedoms(settled.free))
        warnings.append(
            f"A mechanism or rigid-body motion moves {nodes} without straining any member, and "
            f"gives {count} mode{'s' * (count > 1)} at 0 Hz. If that is not meant, add a support "
            "or remove a release."
        )
    idle = settled.before.structure_freedoms(settled.idle)
    if len(idle) and (nodes := moving_nodes(assembly, idle, turning=False)):
        warnings.append(
            f"A massless mechanism moves {nodes}. It is no mode, and the shapes hold it still."
        )
    warnings += near_mechanism(settled)
    if model.inextensible:
        novelty = assembly.reduction.novelty[: len(model.sections)]
        weak = np.flatnonzero((novelty > 0.0) & (novelty < _NEARLY_REDUNDANT))
        if len(weak):
            names = listing(shown(model.geometry.member_names[member]) for member in weak)
            warnings.append(
                f"Inextensible {names} is almost in line with what else holds its joints, so it "
                "locks a motion that real members would allow. Check for rounded coordinates."
            )
    if model.geometry.in_space and in_compression(assembly.structure.elements):
        warnings.append(NO_LATERAL_TORSIONAL)
    return tuple(warnings)


def _beam_doubts(model: BeamModel, settled: Settled) -> tuple[str, ...]:
    lengths = model.line.lengths
    has_short_lever = min(lengths) < _SLIVER * max(lengths)
    doubts = near_mechanism(settled) if has_short_lever else ()
    return doubts + (IDLE_MECHANISM,) * bool(len(settled.idle))


class Prepared:
    """A model that has mass and has not buckled, with its structure and its eigenproblem.

    With a `load_factor`, its preload is scaled by that.
    """

    def __init__(self, model: AnyModel, load_factor: float = 1.0) -> None:
        self.model, self.assembly = model, assemble(model)
        if load_factor != 1.0:
            scaled = with_preload_times(self.assembly.structure, load_factor)
            self.assembly = self.assembly._replace(structure=scaled)
        else:
            refuse_if_buckled(model)
        self.structure: Structure = self.assembly.structure
        self.problem = vibration_problem(model, self.structure)

    @cached_property
    def _shear(self) -> NeglectedShear:
        return NeglectedShear(self.model)

    @property
    def _may_warp(self) -> bool:
        return isinstance(self.model, FrameModel) and has_open_sections(self.model)

    def _with(self, doubts: tuple[str, ...]) -> tuple[str, ...]:
        """The model's own messages, these doubts, and any about how the structure is held."""
        model = self.model
        messages = model.notes.messages + model.notes.mass_doubts + doubts
        if isinstance(model, FrameModel):
            return messages + _frame_doubts(self.assembly, self.problem.settled)
        if isinstance(model, BeamModel):
            return messages + _beam_doubts(model, self.problem.settled)
        return messages

    def messages_for(self, spectrum: Roots) -> tuple[str, ...]:
        """All that the user should be told of an answer that rests on these roots."""
        twist = warping_warning(self.assembly, spectrum) if self._may_warp else ()
        return self._with(self._shear.in_modes(spectrum) + twist)

    def messages_up_to(self, s: float, *, forced: bool) -> tuple[str, ...]:
        """The same, of an answer that reaches this ω².

        A `forced` motion below the first mode has much of that mode's shape, and so its doubts.
        """
        twist: tuple[str, ...] = ()
        if self._may_warp:
            count = min(max(self.problem.count(s), int(forced)), MOST_COMPARED)
            twist = warping_warning(self.assembly, self.problem.lowest(count)) if count else ()
        shear = self._shear.at(s)
        if forced and self._shear and not shear:
            shear = self._shear.in_modes(self.problem.lowest(1))
        return self._with(shear + twist)
