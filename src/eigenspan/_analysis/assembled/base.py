"""A model with its structure: the one place where analyses meet what differs by kind."""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeVar

import numpy as np

from eigenspan._analysis.values.gauge import Gauge
from eigenspan._arrays import Flags, Floats, Integers
from eigenspan._assembly.applied import Applied
from eigenspan._errors import ModelError
from eigenspan._model.frames.geometry import FrameGeometry
from eigenspan._model.kinds import AnyModel
from eigenspan._model.sections.section import Section
from eigenspan._quantities import Measure, Message
from eigenspan._solver.kinematics import Settled
from eigenspan._solver.motions.basis import ModalBasis, Sampler, modal_bases
from eigenspan._solver.motions.steady_state import UnresistedError
from eigenspan._solver.roots.bracketing import BracketedEigenproblem
from eigenspan._solver.roots.problem import Eigenproblem, Roots, UnstableError
from eigenspan._solver.structure import Structure, in_compression, with_preload_times
from eigenspan._tables import Column

_AT_REST = 1e-7  # a displacement this small, beside a mode's other motion, is rounding
_LEAST_LEVER = 1e-6

ModelT = TypeVar("ModelT", bound=AnyModel, covariant=True)


class BuckledError(ModelError):
    """The preload is past buckling."""


class Strut(NamedTuple):
    """A part as it bends in one plane, for its effective length."""

    name: str
    part: int  # its member or segment, from 0
    direction: str  # of its deflection, in its own axes
    length: float
    rigidity: float
    force: float  # its least axial force


class Deck(NamedTuple):
    """Spans end to end, with one distance along them all."""

    spans: Integers
    backwards: Flags  # it runs from the span's end to its start
    edges: Floats  # where each starts, and the last ends
    elements: Integers  # by span, those that move it

    @property
    def length(self) -> float:
        return float(self.edges[-1])

    def locate(self, distance: Floats) -> tuple[Integers, Floats]:
        """The span that holds each, and x along that."""
        at = np.clip(self.edges.searchsorted(distance, "right") - 1, 0, len(self.spans) - 1)
        x = np.where(self.backwards[at], self.edges[at + 1] - distance, distance - self.edges[at])
        return self.spans[at], np.maximum(x, 0.0)

    def distances(self, spans: Integers, x: Floats) -> Floats:
        """Of those of these points that are on it."""
        point, at = np.nonzero(spans[:, None] == self.spans)
        return np.where(
            self.backwards[at], self.edges[at + 1] - x[point], self.edges[at] + x[point]
        )


class Spot(NamedTuple):
    """A place on a structure, with the keys by which a check names one."""

    x: float | None = None
    y: float | None = None
    member: str | None = None
    node: str | None = None

    @property
    def argument(self) -> Any:
        """As the methods of a model take it."""
        given = [one for one in (self.node, self.member, self.x, self.y) if one is not None]
        return given[0] if len(given) == 1 else tuple(given)

    @property
    def text(self) -> Message:
        if self.x is None:
            return Message(f"node {self.node}")
        start = "x = " if self.member is None else f"{self.member} at "
        across = () if self.y is None else (", y = ", Measure(self.y, "m", ".4g"))
        return Message(start, Measure(self.x, "m", ".4g"), *across)

    def to_dict(self) -> dict[str, Any]:
        keys = zip(("x_m", "y_m", "member", "node"), self, strict=True)
        return {key: value for key, value in keys if value is not None}


class Stations(NamedTuple):
    """Even places all over a model, and what a table of shapes lists at them."""

    places: list[Column]
    gauges: list[tuple[Column, Gauge]]  # each with its column, still empty


def first_that_moves(
    translation: Floats, turning: Floats, rotation: Callable[[], Floats], riding: Floats
) -> Floats:
    """By mode, its largest translation; if it has none, its rotation or sprung-mass motion.

    `turning` is roughly its rotation times a length, and `riding` is by mode and sprung mass.
    """
    riding = np.abs(riding).max(axis=1, initial=0.0)
    if (moves := translation > _AT_REST * np.maximum(riding, turning)).all():
        return translation
    return np.where(moves, translation, np.where(turning > _AT_REST * riding, rotation(), riding))


def near_mechanism(settled: Settled) -> tuple[str, ...]:
    if (lever := settled.lever()) >= _LEAST_LEVER:
        return ()
    return (
        f"The model is almost a mechanism: a lever of about {lever:.0e} of its size is all that "
        "holds it, so its lowest frequencies hang on the last digits of its coordinates.",
    )


class Assembled(ABC, Generic[ModelT]):
    model: ModelT
    structure: Structure
    load_factor = 1.0  # on the model's own preload
    compression_remedy: ClassVar[str]  # completes "Give ..."

    def with_preload_times(self, factor: float) -> Self:
        scaled = copy.copy(self)
        scaled.load_factor = self.load_factor * factor
        scaled.structure = with_preload_times(self.structure, factor)
        return scaled

    # Eigenproblems, with the solver's refusals put in words.

    def _eigenproblem(self, structure: Structure, *, buckling: bool) -> Eigenproblem:
        if not structure.is_large:
            return BracketedEigenproblem(structure, buckling=buckling)
        from eigenspan._solver.roots.slicing import SlicedEigenproblem

        return SlicedEigenproblem(structure, buckling=buckling)

    def buckling_problem(self, structure: Structure | None = None) -> Eigenproblem:
        """Of its own structure, or of a variant of it."""
        structure, source = structure or self.structure, self.model.notes.source
        if not in_compression(structure.elements):
            message = "Nothing is in compression, so the model cannot buckle."
            raise ModelError(f"{message} Give {self.compression_remedy}.", source)
        try:
            return self._eigenproblem(structure, buckling=True)
        except UnstableError:
            raise ModelError(
                "The compression drives a mechanism, which buckles under any load. "
                "Add a support, or remove the compression.",
                source,
            ) from None

    def vibration_problem(self, structure: Structure | None = None) -> Eigenproblem:
        """Of its own structure, or of a variant of it."""
        if self.model.notes.lacks_mass:
            raise ModelError(self.model.notes.lacks_mass, self.model.notes.source)
        try:
            return self._eigenproblem(structure or self.structure, buckling=False)
        except UnstableError:
            factor = self.buckling_problem(structure).lowest(1).values[0]
        raise self.buckled(factor)

    def buckled(self, factor: float) -> ModelError:
        return BuckledError(
            f"The preload is {1.0 / factor:.6g} times the buckling load, so the structure has "
            f"buckled and has no natural frequencies. Scale the forces by less than {factor:.6g}, "
            "or stiffen the structure.",
            self.model.notes.source,
        )

    def least_factor_out_of_phase(self) -> float:
        """The buckling factor of an endless model at its weakest phase; otherwise infinite."""
        return math.inf

    # Shapes.

    @abstractmethod
    def rigid_motions(self) -> Floats:
        """For each of the model's directions, the elements' end displacements."""

    @abstractmethod
    def free_mass(self) -> dict[str, float]:
        """By direction of translation, in kg."""

    def modal_bases(
        self, problem: Eigenproblem, roots: Roots, localise_on: Sampler | None = None
    ) -> list[ModalBasis]:
        return modal_bases(problem, roots, self.rigid_motions(), localise_on)

    @abstractmethod
    def peaks(self, basis: ModalBasis) -> Floats:
        """Each shape's largest translation; if it has none, its rotation or sprung-mass motion."""

    @abstractmethod
    def stations(self, count: int) -> Stations: ...

    @abstractmethod
    def parts(self) -> tuple[list[str], Integers]:
        """The names of its members, segments, panels or beams, and the part of each element.

        Elements that are in none have the next number, or are left off the end.
        """

    def struts(self) -> list[Strut]:
        return []

    # Doubts.

    @abstractmethod
    def bending_parts(self) -> Iterator[tuple[Section, float, float]]:
        """Each stretch's section, length and least axial force, for the warnings about shear."""

    def beams_across(self) -> list[Section]:
        """Each kind of a plate's beams whose shear is left out, carrying its share of the floor."""
        return []

    def truss_members(self) -> list[tuple[str, Section, float, float]]:
        """Each span of one: its name, section, length and mean axial force."""
        return []

    def support_doubts(self, settled: Settled) -> tuple[str, ...]:
        """Warnings about how it is held."""
        return ()

    def theory_doubts(self) -> tuple[str, ...]:
        """What its theory leaves out of buckling."""
        return ()

    def with_warping_estimated(self) -> tuple[Structure, list[str]] | None:
        """If it has open sections that can twist: a structure stiffened by about as much as warping
        would, and the sections' names."""
        return None

    # Places in a response.

    @abstractmethod
    def gauge_at(self, place: str, quantity: str) -> tuple[str, Gauge]:
        """From a place as the command line writes it: the quantity's name, and its gauge.

        A velocity's or an acceleration's gauge reads the displacement, but has its own unit.
        """

    @abstractmethod
    def usual_places(self, *, in_time: bool = False) -> list[str]:
        """Where the loads act, or else where the ground's shaking is likely to be felt most."""

    def isolators(self) -> list[str]:
        """The places of the sprung masses on which loads act."""
        return []


class AssembledMembers(Assembled[ModelT]):
    """A beam or a frame: one structure, which can be loaded and shaken as a whole."""

    @abstractmethod
    def harmonic_loading(self) -> Applied:
        """Its `harmonic_loads`."""

    @abstractmethod
    def timed_loading(self) -> tuple[Applied, Floats]:
        """A part for each of its `timed_loads`, and each one's total force by translation."""

    def moving_mass(self, direction: str) -> float:
        """All that a rigid translation moves, in kg."""
        return self.model.total_mass

    @abstractmethod
    def motions_all_over(self) -> Gauge:
        """Displacements at enough places to see every mode."""

    @abstractmethod
    def forces_all_over(self, points: int) -> dict[str, Gauge]:
        """Each kind of force, at so many even points of each span."""

    @abstractmethod
    def deck(self, path: Sequence[str] | None) -> Deck:
        """A beam's stretches, or the spans of these members."""

    @property
    @abstractmethod
    def geometry(self) -> FrameGeometry:
        """A beam's spans are its stretches."""

    @abstractmethod
    def span_motion(self, spans: Integers, x: Floats) -> Gauge:
        """By point and place in FREEDOMS. A beam gives its deflection alone."""

    @abstractmethod
    def place_at(self, span: int, x: float) -> Spot: ...

    @abstractmethod
    def carrying(self, masses: Floats, inertias: Floats) -> ModelT:
        """The model with more mass, and inertia in twist, by span. A beam's is the same on all."""

    @abstractmethod
    def upward(self, spans: Integers, x: Floats) -> Gauge:
        """The vertical displacement at points of spans."""

    @abstractmethod
    def downward_loads(self, spans: Integers, x: Floats) -> Applied:
        """A part for a unit force at each of these points, which are inside their spans."""

    @abstractmethod
    def unresisted(self, error: UnresistedError) -> ModelError: ...

    @abstractmethod
    def sprung_masses(self) -> Gauge: ...

    @abstractmethod
    def transmitted_forces(self) -> Gauge:
        """What each sprung mass puts on the structure, in the shape of `sprung_masses`."""

    def translation(self, direction: str) -> Floats:
        """The elements' end displacements in a unit rigid translation."""
        return np.asarray(self.rigid_motions()[self.model.directions.index(direction)])
