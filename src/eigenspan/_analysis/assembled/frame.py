"""A frame, assembled, with its static loads as preload."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from eigenspan._analysis.assembled.base import (
    AssembledMembers,
    Deck,
    Spot,
    Stations,
    Strut,
    near_mechanism,
)
from eigenspan._analysis.assembled.frame_gauges import FrameGauges, force_names
from eigenspan._analysis.assembled.frame_motion import frame_peaks, member_motion
from eigenspan._analysis.assembled.springs import point_forces
from eigenspan._analysis.values.gauge import TWIST, Gauge, force_unit, joined, motion_unit
from eigenspan._arrays import Floats, Integers, even_points
from eigenspan._assembly.applied import Applied
from eigenspan._assembly.frame import FrameAssembly, assemble_frame
from eigenspan._assembly.frame_loading import frame_loading, loads_apart, moving_nodes, unresisted
from eigenspan._assembly.members import TORSION
from eigenspan._assembly.preload import preloaded_frame
from eigenspan._assembly.rigid_motions import rigid_elements
from eigenspan._errors import ModelError, listing, shown
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.gaps import connected_parts
from eigenspan._model.frames.geometry import FrameGeometry
from eigenspan._model.frames.keys import FREEDOMS
from eigenspan._model.frames.load_keys import FrameLoad
from eigenspan._model.frames.routes import route
from eigenspan._model.frames.strokes import PER_NODE, translation_names
from eigenspan._model.sections.section import Section
from eigenspan._quantities import DISPLACEMENT
from eigenspan._solver.kinematics import Settled
from eigenspan._solver.motions.basis import ModalBasis
from eigenspan._solver.motions.held_mass import held_mass
from eigenspan._solver.motions.steady_state import UnresistedError
from eigenspan._solver.structure import Structure, in_compression, with_preload_times
from eigenspan._tables import Column

PHASES = np.linspace(0.0, math.pi, 37)
TOUCHING = 1e-9
_NEARLY_REDUNDANT = 1e-3
_POINT_MASS_REMEDY = ", or give the masses only the directions in which springs hold them"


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
    """By span, the length of the run that it is in: a node that only divides one is no brace."""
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
            assemble_frame(
                self.model, self.assembly.preloads, self.assembly.softening, phase
            ).structure,
            self.load_factor,
        )

    def least_factor_out_of_phase(self) -> float:
        if not self.model.images or not in_compression(self.structure.elements):
            return math.inf

        def inverse(phase: float) -> float:
            """Of the factor; zero if a truss cannot buckle at this phase."""
            return float(np.sum(1.0 / self.buckling_problem(self.at_phase(phase)).lowest(1).values))

        most = extreme(inverse, PHASES, np.array([inverse(phase) for phase in PHASES]), -1.0)
        return 1.0 / most if most else math.inf

    def rigid_motions(self) -> Floats:
        return rigid_elements(self.assembly)

    def _masses(self) -> Floats:
        """By place in FREEDOMS, of which the translations count."""
        model, joints = self.model, self.model.joints
        totals = np.full(PER_NODE, model.geometry.lengths @ [one.mass for one in model.sections])
        for freedom, mass in (
            *joints.masses_by_freedom(),
            *((one.freedom, one.mass) for one in joints.riders),
        ):
            totals[freedom % PER_NODE] += mass
        return totals

    def moving_mass(self, direction: str) -> float:
        return float(self._masses()[FREEDOMS.index(direction)])

    def free_mass(self) -> dict[str, float]:
        model, joints, totals = self.model, self.model.joints, self._masses()
        names, sections = translation_names(model.geometry), model.sections
        free = totals[: len(names)]
        if (
            joints.masses_by_freedom()
            or model.inextensible
            or any(section.straight for section in sections)
        ):
            free = free - held_mass(self.structure, self.rigid_motions()[: len(names)])
        return dict(
            zip(
                names,
                np.where(free > TOUCHING * totals[: len(names)], free, 0.0).tolist(),
                strict=True,
            )
        )

    def peaks(self, basis: ModalBasis) -> Floats:
        return frame_peaks(self.assembly, basis)

    def stations(self, count: int) -> Stations:
        geometry = self.model.geometry
        if not geometry.member_names:
            return self._node_stations()
        members, x = even_points(geometry.member_lengths, count)
        places = geometry.locate(members, x)
        motions = [
            (
                Column(name, name, (), unit="rad/m" * (motion_unit(name) == "rad")),
                self.along_spans(*places, name),
            )
            for name in (*self.model.directions, *[TWIST] * bool(len(self.model.warping)))
        ]
        forces = [
            (
                Column(name, name, (), unit=f"{force_unit(name)}/m"),
                self.span_forces(*places, name),
            )
            for name in force_names(self.model)
        ]
        names = Column(
            "member", "Member", [geometry.member_names[member] for member in members], ""
        )
        return Stations([names, Column("x_m", "x", x.tolist(), unit="m")], motions + forces)

    def _node_stations(self) -> Stations:
        nodes = self.nodes()

        def gauge(freedom: int) -> Gauge:
            return Gauge(lambda solved: nodes.read(solved)[:, :, freedom], nodes.shape[:1])

        motions = [
            (
                Column(name, name, (), unit="rad/m" * name.startswith("r")),
                gauge(FREEDOMS.index(name)),
            )
            for name in self.model.directions
        ]
        return Stations([Column("node", "Node", list(self.model.geometry.nodes), "")], motions)

    def parts(self) -> tuple[list[str], Integers]:
        geometry = self.model.geometry
        names = [
            name if geometry.naming.by_name[name] >= 0 else f"{name} ({number})"
            for number, name in enumerate(geometry.member_names, 1)
        ]
        return names, geometry.owner[self.assembly.members.span]

    def struts(self) -> list[Strut]:
        geometry = self.model.geometry
        parts = zip(
            geometry.span_names(), geometry.owner.tolist(), self.bending_parts(), strict=True
        )
        return [
            Strut(name, member, "yz"[plane], length, float(bending.rigidity), force)
            for name, member, (section, length, force) in parts
            for plane, bending in enumerate(section.bending)
            if plane not in section.straight
        ]

    def _axial_forces(self) -> Floats:
        """By span, the least; or the mean, if it stays straight."""
        return np.asarray(self.structure.elements["force"][self.assembly.members.moving_in("uy")])

    def bending_parts(self) -> Iterator[tuple[Section, float, float]]:
        lengths, forces = self.model.geometry.lengths.tolist(), self._axial_forces().tolist()
        return zip(self.model.sections, lengths, forces, strict=True)

    def truss_members(self) -> list[tuple[str, Section, float, float]]:
        if not any(section.is_truss for section in self.model.sections):
            return []
        parts = zip(self.model.geometry.span_names(), self.bending_parts(), strict=True)
        return [(name, *part) for name, part in parts if part[0].is_truss]

    def support_doubts(self, settled: Settled) -> tuple[str, ...]:
        compressed = self.model.in_space and in_compression(self.structure.elements)
        return _mechanism_doubts(self.assembly, settled) + (
            self.theory_doubts() if compressed else ()
        )

    def theory_doubts(self) -> tuple[str, ...]:
        def can_twist(section: Section) -> bool:
            """A truss member cannot buckle so, and nor can a round or square tube."""
            weak, strong = (plane.rigidity for plane in section.bending)
            return not section.is_truss and not weak == strong < 2.0 * section.torsional_rigidity

        twisting = [one for one in self.model.sections if self.model.in_space and can_twist(one)]
        if twisting and len(self.model.warping):
            return ("Lateral-torsional buckling, which bending moments cause, is not covered.",)
        return ("Lateral-torsional and torsional buckling are not covered.",) * bool(twisting)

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
        keys, geometry = model.description["members"], model.geometry
        names = dict.fromkeys(
            keys[i].get("section") or geometry.member_names[i] for i in geometry.owner[members]
        )
        return self.structure._replace(elements=elements, variations=tuple(others)), list(names)

    def usual_places(self, *, in_time: bool = False) -> list[str]:
        geometry, places = self.model.geometry, []
        for load in self.model.timed_loads if in_time else self.model.harmonic_loads:
            strongest = (
                np.abs([load.forces[:3], load.spread, load.unbalance[:3]]).max(axis=0).argmax()
            )
            if load.member is not None:
                x = 0.5 * geometry.length_of(load.member) if load.x is None else load.x
                target = f"{geometry.reference(load.member)}@{x:.12g}"
            elif load.node is not None:
                target = list(geometry.nodes)[load.node]
            else:
                target = self.model.description["masses"][load.on_mass]["node"]
            places.append(f"{target}:{FREEDOMS[strongest]}")
        ground_motion = [self.model.description.get("ground_motion")]
        for ground in filter(
            None, self.model.description.get("records", ()) if in_time else ground_motion
        ):
            highest = list(geometry.nodes)[geometry.points[:, geometry.up].argmax()]
            places.append(f"{highest}:{ground['direction']}")
        return places

    def isolators(self) -> list[str]:
        return [
            f"masses[{load.on_mass + 1}]:{name}"
            for load in self.model.harmonic_loads
            if load.on_mass is not None
            for name, *parts in zip(FREEDOMS, load.forces, load.unbalance, strict=True)
            if any(parts)
        ]

    def harmonic_loading(self) -> Applied:
        return frame_loading(self.assembly, self.model.harmonic_loads)

    def timed_loading(self) -> tuple[Applied, Floats]:
        loads, geometry = self.model.timed_loads, self.model.geometry
        totals = np.zeros((len(loads), 3))
        for total, load in zip(totals, loads, strict=True):
            length = 0.0 if load.member is None else geometry.length_of(load.member)
            total[:] = np.real(load.forces[:3]) + length * np.real(load.spread)
        return loads_apart(self.assembly, loads), totals[:, : 2 + geometry.in_space]

    def motions_all_over(self) -> Gauge:
        geometry, nodes = self.model.geometry, self.nodes()
        places = np.arange(len(geometry.lengths)), 0.43 * geometry.lengths  # few modes rest there
        return joined(
            Gauge(
                lambda solved: nodes.read(solved)[:, :, :3], (len(geometry.nodes), 3), DISPLACEMENT
            ),
            Gauge(
                lambda solved: member_motion(self.assembly, solved.motion, *places, 3),
                (len(places[0]), 3),
            ),
            self.sprung_masses(),
        )

    def forces_all_over(self, points: int) -> dict[str, Gauge]:
        spans, x = even_points(self.model.geometry.lengths, points)
        gauges = {
            name: self.span_forces(spans, x, name) for name in force_names(self.model) if len(x)
        }
        springs = [at for at, one in self.assembly.springs() if not one.stroke.turns]
        return gauges | (
            {"spring force": point_forces(self.structure, np.array(springs))} if springs else {}
        )

    def deck(self, path: Sequence[str] | None) -> Deck:
        geometry = self.model.geometry
        if path is None and len(geometry.member_names) != 1:
            raise ModelError(
                "A frame needs a path: the members of its deck, in the order in which they are "
                "crossed.",
                self.model.notes.source,
            )
        spans, backwards = map(np.array, zip(*route(geometry, path or ["1"]), strict=True))
        edges = np.concatenate(([0.0], geometry.lengths[spans].cumsum()))
        return Deck(spans, backwards, edges, self.assembly.members.table[spans])

    @property
    def geometry(self) -> FrameGeometry:
        return self.model.geometry

    def span_motion(self, spans: Integers, x: Floats) -> Gauge:
        return Gauge(
            lambda solved: member_motion(self.assembly, solved.motion, spans, x), (len(x), PER_NODE)
        )

    def place_at(self, span: int, x: float) -> Spot:
        geometry = self.model.geometry
        member = int(geometry.owner[span])
        before = geometry.lengths[geometry.first_span[member] : span].sum()
        return Spot(float(before + x), member=geometry.reference(member))

    def carrying(self, masses: Floats, inertias: Floats) -> FrameModel:
        sections = [
            section.carrying(mass, inertia * bool(section.torsional_rigidity))
            if mass or inertia
            else section
            for section, mass, inertia in zip(
                self.model.sections, masses.tolist(), inertias.tolist(), strict=True
            )
        ]
        return self.model._replace(sections=sections)

    def upward(self, spans: Integers, x: Floats) -> Gauge:
        return self.along_spans(spans, x, FREEDOMS[self.model.geometry.up])

    def downward_loads(self, spans: Integers, x: Floats) -> Applied:
        geometry = self.model.geometry
        starts = geometry.lengths.cumsum() - geometry.lengths
        members, down = geometry.owner[spans], tuple(-np.eye(PER_NODE)[geometry.up])
        along = starts[spans] - starts[geometry.first_span[members]] + x
        places = zip(members.tolist(), along.tolist(), strict=True)
        loads = [FrameLoad(None, member, down, (0.0,) * 3, at) for member, at in places]
        return loads_apart(self.assembly, loads)

    def unresisted(self, error: UnresistedError) -> ModelError:
        return unresisted(self.assembly, error)


def _mechanism_doubts(assembly: FrameAssembly, settled: Settled) -> tuple[str, ...]:
    model, warnings = assembly.model, []
    if count := len(settled.free):
        nodes = moving_nodes(assembly, settled.system.structure_freedoms(settled.free))
        warnings.append(
            f"A mechanism or rigid-body motion moves {nodes} without straining any member, and "
            f"gives {count} mode{'s' * (count > 1)} at 0 Hz. If that is not meant, add a support "
            "or remove a release" + _POINT_MASS_REMEDY * (not model.sections) + "."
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
            names = listing(map(shown, np.take(model.geometry.span_names(), weak).tolist()))
            warnings.append(
                f"Inextensible {names} is almost in line with what else holds its joints, so it "
                "locks a motion that real members would allow. Check for rounded coordinates."
            )
    return tuple(warnings)
