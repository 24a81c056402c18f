"""A frame, assembled, with its static loads as preload."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from eigenspan._analysis.assembled.base import AssembledMembers, Stations, Strut, near_mechanism
from eigenspan._analysis.assembled.frame_gauges import FrameGauges, force_names
from eigenspan._analysis.assembled.frame_motion import frame_peaks
from eigenspan._analysis.values.gauge import force_unit
from eigenspan._arrays import Floats, Integers
from eigenspan._assembly.frame import FrameAssembly, assemble_frame
from eigenspan._assembly.frame_loading import moving_nodes, preloaded_frame, unresisted
from eigenspan._assembly.members import BENDING_Y, BENDING_Z, TORSION
from eigenspan._assembly.rigid_motions import rigid_elements
from eigenspan._errors import ModelError, listing, shown
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.gaps import connected_parts
from eigenspan._model.frames.joints import PER_NODE
from eigenspan._model.frames.keys import FREEDOMS
from eigenspan._model.sections.section import Section
from eigenspan._solver.kinematics import Settled
from eigenspan._solver.motions.basis import ModalBasis
from eigenspan._solver.motions.steady_state import Loading, UnresistedError
from eigenspan._solver.structure import Structure, in_compression, with_preload_times
from eigenspan._tables import Column

PHASES = np.linspace(0.0, math.pi, 37)
TOUCHING = 1e-9
_NEARLY_REDUNDANT = 1e-3


def extreme(branch: Callable[[float], float], phases: Floats, values: Floats, sign: float) -> float:
    """The least of sign × the branch. Its ends are stationary; between them it is refined."""
    from scipy.optimize import minimize_scalar

    best = int(np.argmin(sign * values))
    if best in (0, len(phases) - 1) or np.ptp(values) <= TOUCHING * values.max():
        return float(values[best])
    bounds = phases[best - 1], phases[best + 1]
    found = minimize_scalar(lambda x: sign * branch(x), bounds=bounds, options={"xatol": 1e-10})
    return sign * min(float(found.fun), sign * float(values[best]))


def _unbraced_lengths(model: FrameModel) -> Floats:
    """By member, the length of the run that it is in: a node that only divides one is no brace."""
    geometry = model.geometry
    ends = geometry.ends.ravel()
    divides = np.bincount(ends, minlength=len(geometry.nodes)) == 2
    divides[[freedom // PER_NODE for freedom in model.joints.held if freedom % PER_NODE >= 3]] = (
        False
    )
    order = np.argsort(ends, kind="stable")
    pairs = (order[divides[ends[order]]] // 2).reshape(-1, 2)
    cosines = np.sum(geometry.axes[pairs[:, 0], 0] * geometry.axes[pairs[:, 1], 0], axis=1)
    run = connected_parts(len(geometry.lengths), pairs[np.abs(cosines) > 0.9].tolist())
    return np.bincount(run, geometry.lengths).astype(np.float64)[run]


class AssembledFrame(FrameGauges, AssembledMembers[FrameModel]):
    compression_remedy = "the frame loads that compress it, or a member a negative axial_force"

    def __init__(self, model: FrameModel) -> None:
        self.model, self.assembly = model, preloaded_frame(model)
        self.structure = self.assembly.structure

    def at_phase(self, phase: float) -> Structure:
        """An endless frame's structure, with this phase shift between its bays."""
        return with_preload_times(
            assemble_frame(self.model, self.assembly.preloads, phase).structure, self.load_factor
        )

    def least_factor_out_of_phase(self) -> float:
        if not self.model.images or not in_compression(self.structure.elements):
            return math.inf

        def factor(phase: float) -> float:
            return float(self.buckling_problem(self.at_phase(phase)).lowest(1).values[0])

        return extreme(factor, PHASES, np.array([factor(phase) for phase in PHASES]), 1.0)

    def rigid_motions(self) -> Floats:
        return rigid_elements(self.assembly)

    def peaks(self, basis: ModalBasis) -> Floats:
        return frame_peaks(self.assembly, basis)

    def stations(self, count: int) -> Stations:
        geometry = self.model.geometry
        members = np.repeat(np.arange(len(geometry.lengths)), count)
        x = np.outer(geometry.lengths, np.linspace(0.0, 1.0, count)).ravel()
        motions = [
            (
                Column(name, name, (), unit="rad/m" * name.startswith("r")),
                self.along_members(members, x, name),
            )
            for name in self.model.directions
        ]
        forces = [
            (
                Column(name, name, (), unit=f"{force_unit(name)}/m"),
                self.member_forces(members, x, name),
            )
            for name in force_names(self.model)
        ]
        names = Column(
            "member", "Member", [geometry.member_names[member] for member in members], ""
        )
        return Stations([names, Column("x_m", "x", x.tolist(), unit="m")], motions + forces)

    def parts(self) -> tuple[list[str], Integers]:
        geometry = self.model.geometry
        names = [
            name if geometry.by_name[name] >= 0 else f"{name} ({number})"
            for number, name in enumerate(geometry.member_names, 1)
        ]
        return names, self.assembly.members.member

    def struts(self) -> list[Strut]:
        planes = {"y": BENDING_Y, "z": BENDING_Z} if self.model.in_space else {"y": BENDING_Y}
        fields = self.structure.elements[["length", "stiffness", "force"]]
        bars = {
            axis: fields[self.assembly.members.elements(action)].tolist()
            for axis, action in planes.items()
        }
        names = enumerate(self.model.geometry.member_names)
        return [Strut(name, axis, *bars[axis][member]) for member, name in names for axis in bars]

    def bending_parts(self) -> Iterator[tuple[Section, float, float]]:
        forces = self.structure.elements["force"][self.assembly.members.elements(BENDING_Y)]
        return zip(
            self.model.sections, self.model.geometry.lengths.tolist(), forces.tolist(), strict=True
        )

    def support_doubts(self, settled: Settled) -> tuple[str, ...]:
        compressed = self.model.in_space and in_compression(self.structure.elements)
        return _mechanism_doubts(self.assembly, settled) + self.theory_doubts() * compressed

    def theory_doubts(self) -> tuple[str, ...]:
        return ("Lateral-torsional and torsional buckling are not covered.",) * self.model.in_space

    def with_warping_estimated(self) -> tuple[Structure, list[str]] | None:
        """Over a length L between restraints, warping adds about EIw (π/L)² to GJ."""
        model = self.model
        if not model.in_space or not any(section.warping_rigidity for section in model.sections):
            return None
        rigidities = np.array([section.warping_rigidity for section in model.sections])
        members = np.flatnonzero(rigidities)
        twisting, elements = (
            self.assembly.members.elements(TORSION)[members],
            self.structure.elements.copy(),
        )
        elements["stiffness"][twisting] += (rigidities * (math.pi / _unbraced_lengths(model)) ** 2)[
            members
        ]
        others = (
            one for one in self.structure.variations if not np.isin(one.elements, twisting).any()
        )
        keys = model.description["members"]
        names = dict.fromkeys(
            keys[i].get("section") or model.geometry.member_names[i] for i in members
        )
        return self.structure._replace(elements=elements, variations=tuple(others)), list(names)

    def usual_places(self) -> list[str]:
        geometry, places = self.model.geometry, []
        for load in self.model.harmonic_loads:
            strongest = (
                np.abs([load.forces[:3], load.spread, load.unbalance[:3]]).max(axis=0).argmax()
            )
            x = 0.5 * geometry.lengths[load.member or 0] if load.x is None else load.x
            on_member = f"{geometry.reference(load.member or 0)}@{x:.12g}"
            target = on_member if load.node is None else list(geometry.nodes)[load.node]
            places.append(f"{target}:{FREEDOMS[strongest]}")
        if ground := self.model.description.get("ground_motion"):
            highest = list(geometry.nodes)[geometry.points[:, geometry.up].argmax()]
            places.append(f"{highest}:{ground['direction']}")
        return places

    def harmonic_loading(self) -> Loading:
        return self._loads.loading

    def unresisted(self, error: UnresistedError) -> ModelError:
        return unresisted(self.assembly, error)


def _mechanism_doubts(assembly: FrameAssembly, settled: Settled) -> tuple[str, ...]:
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
    return tuple(warnings)
