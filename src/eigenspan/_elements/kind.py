"""What a kind of element must say for itself. `kinds.py` lists those that there are."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, Protocol, TypeAlias

from eigenspan._arrays import Array, Floats
from eigenspan._compiled.jit import inner
from eigenspan._elements.record import Record, Scratch, Trial

# The fields of `Element` at points; those that vary along an element have their local values.
Properties: TypeAlias = Mapping[str, Floats]


class End(NamedTuple):
    """One end displacement."""

    share: int  # of the length: 0 at the start, and 1 at the end
    displacement: int  # its column in a table of states
    force: int  # the column that works on it, which is taken negative at the start


@inner
def _bearing(element: Record, coordinate: int) -> tuple[bool, bool]:
    return element.foundation > 0.0 or element.wave > 0.0, element.mass > 0.0


class Kernels(NamedTuple):
    """Compiled functions of one element. Their arrays hold that element's rows alone, in SI.

    A load is a pair on an end displacement's row: force per length, and force per mass. A uniform
    load in one direction stands on the first row that moves that way.
    """

    # (element, profiles, trial, scratch). Fills `scratch.stiffness`, which comes as zeros. Gives
    # the count of clamped modes below the trial, and a size that is zero at each of them.
    stiffness: Callable[[Record, Floats, Trial, Scratch], tuple[float, float]]
    # (element, profiles, trial, loads, scratch, coordinates, forces). Fills the last two with the
    # natural coordinates and forces of any one solution under the loads.
    particular: Callable[[Record, Floats, Trial, Array, Scratch, Array, Array], None]
    # (element, profiles, trial, coordinates, forces, loads or None, ξ, scratch, out). Fills a row
    # of states for each ξ.
    sample: Callable[
        [Record, Floats, Trial, Array, Array, Array | None, Floats, Scratch, Array], None
    ]
    # (element, trial, typical). Gives the largest rates of oscillation and of decay along ξ, and
    # whether a free motion is one sine wave but for that decay from the ends. If it may have a
    # clamped mode near the trial, fills in each coordinate's usual stiffness.
    wave_scales: Callable[[Record, Trial, Floats], tuple[float, float, bool]]
    # (element, coordinate, square of its row's size). Gives the coordinate's static stiffness, or
    # -1 if a constraint holds it; the stiffness by which it counts as a structure's softest part;
    # and how many times stiffer it is than what holds the element as a whole.
    static_scales: Callable[[Record, int, float], tuple[float, float, float]]
    # (element). Its phase in radians per ω^½, per ω and per (load factor)^½, for a first guess.
    phases: Callable[[Record], tuple[float, float, float]]
    # (element, coordinate). Whether the coordinate presses on a foundation, and moves mass.
    bearing: Callable[[Record, int], tuple[bool, bool]] = _bearing


class EnergyForm(Protocol):
    """Twice the strain less the kinetic energy per length, as a sum of coefficients × terms.

    The last terms are the kinetic ones, in the order of the kind's `inertia`.
    """

    def coefficients(self, at: Properties) -> Floats:
        """The coefficient of each term, by term and point."""

    def terms(self, coefficients: Floats, states: Floats, omega_squared: Floats) -> Floats:
        """By term, case and point: the rate of the energy with each coefficient."""

    def hamiltonian(self, coefficients: Floats, states: Floats, omega_squared: Floats) -> Floats:
        """By case and point: the rate of the energy with length, as length is inserted there."""

    def strain(self, parts: Floats) -> Floats:
        """By case and point, twice the strain energy, from coefficients × terms."""


@dataclass(frozen=True, eq=False)
class ElementKind:
    ends: tuple[End, ...]
    natural: tuple[Floats, Floats]  # the coordinates are (first + second / length) @ ends
    kernels: Kernels
    inertia: Mapping[int, str]  # for each column of states that moves mass, that mass's field
    energy: EnergyForm
    # (elements, whether buckling). By element and coordinate, roughly how fast its stiffness falls
    # as ω², or the load factor, grows.
    softening: Callable[[Array, bool], Floats]
    # (pieces; their profile fields by field, piece and node; the highest trial). A bound on each
    # one's wave number: one whose half length is under its inverse has no clamped mode. A kind
    # with none has no motion of its own, and is never cut.
    wave_number: Callable[[Array, Floats, Trial], Floats] | None = None
    tilts: tuple[int, ...] = ()  # coordinates of rigid rotation, which a preload resists
    buckles: tuple[int, ...] = ()  # the columns of states by which a buckled shape is measured
    # It is solved by halves. That loses digits at a pole, so it is cut where it may have one.
    halves: bool = False

    @property
    def width(self) -> int:
        return len(self.ends)
