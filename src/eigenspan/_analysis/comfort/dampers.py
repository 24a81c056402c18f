"""Size tuned mass dampers for the modes that a crowd shakes too much, by solving with them.

A damper of μ times the modal mass is tuned for the least acceleration (Warburton): its frequency is
f/√(1 + μ), and its damping ratio √(3μ/(8 + 4μ)).
"""

import copy
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from eigenspan._analysis.assembled.base import Spot
from eigenspan._analysis.comfort.crowd_response import STATIONS, Working
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.keys import FREEDOMS
from eigenspan._model.kinds import AnyModel, read_model
from eigenspan._quantities import Measure, Message
from eigenspan._tables import Table

_LIGHTEST, _HEAVIEST = 0.005, 0.2  # of the modal mass; a lighter one is too easily out of tune
_HEAVIEST_IN_ALL = 0.2  # of the bridge's mass
_MOST_DAMPERS, _MOST_ROUNDS = 8, 40  # for each separate span
_NEAR_A_NODE = 0.03  # of a member's span
_SAME_SITE = 0.1  # of the deck's length
_SHRINK = 1.5
NO_DAMPERS = Message(
    f"No dampers were found that bring it within its limits, with up to {_HEAVIEST:.0%} of the "
    f"modal mass in each, and {_HEAVIEST_IN_ALL:.0%} of the bridge's in all. Stiffen the bridge, "
    "or add mass."
)


class Damper(NamedTuple):
    mode: int
    direction: str
    at: Any
    mass: float
    stiffness: float
    dashpot: float


class Remedy(NamedTuple):
    dampers: tuple[Damper, ...] = ()
    spots: tuple[Spot, ...] = ()
    shares: tuple[float, ...] = ()  # of the modal mass
    model: AnyModel | None = None
    peak: float | None = None  # with the dampers
    utilisation: float | None = None


class _Design(NamedTuple):
    mode: Working
    share: float
    part: float = 1.0  # of that, if it is one of a pair

    def damper(self, keys: Mapping[str, Any]) -> Damper:
        """To the digits that are printed. It is tuned between the deck's states, if both count."""
        found, share = self.mode.found, self.share
        hertz = (
            found.frequency if "crowd_mass" in keys else math.sqrt(math.prod(self.mode.frequencies))
        )
        mass, omega = (
            float(f"{self.part * share * self.mode.site_mass:.3g}"),
            math.tau * hertz / math.sqrt(1.0 + share),
        )
        dashpot = 2.0 * mass * omega * math.sqrt(3.0 * share / (8.0 + 4.0 * share))
        sizes = mass, float(f"{mass * omega**2:.4g}"), float(f"{dashpot:.3g}")
        return Damper(found.number, found.direction, None, *sizes)

    def halves(self) -> list["_Design"]:
        """One at each edge of a deck that twists, or else it would tie the twist to the bending."""
        site = self.mode.site
        if not site.arm.any():
            return [self]
        sides = (
            self.mode._replace(site=site._replace(arm=side * site.arm)) for side in (1.0, -1.0)
        )
        return [_Design(mode, self.share, 0.5) for mode in sides]

    def is_at(self, other: Working) -> bool:
        """Tell whether this damper calms that mode, and is already at its best site."""
        apart = abs(other.site.station - self.mode.site.station)
        return apart < _SAME_SITE and self.calms(other)

    def calms(self, other: Working) -> bool:
        """Whether that mode of the damped bridge is one into which this damper split its own."""
        own, apart = self.mode, abs(math.log(other.found.frequency / self.mode.found.frequency))
        reach = math.sqrt(self.share) + math.log(own.frequencies[0] / own.frequencies[1]) + 0.02
        sizes = np.abs(other.tracks)
        moves = np.interp(own.site.station, STATIONS, sizes[own.site.track]) > 0.5 * sizes.max()
        return bool(apart < reach and moves and other.found.direction == own.found.direction)


def _new_node(description: dict[str, Any], point: Any, in_space: bool, name: str) -> str:
    while name in description["nodes"]:
        name += "'"
    description["nodes"][name] = point[: 2 + in_space].tolist()
    return name


def _hang(
    frame: FrameModel, description: dict[str, Any], design: _Design, sizes: dict[str, float]
) -> Spot:
    """On a node at its site, which is made if there is none."""
    geometry, (_, _, number, along, arm, way) = frame.geometry, design.mode.site
    (span,), (x,) = geometry.locate(np.array([number]), np.array([along]))
    name, share = f"damper {design.mode.found.number}", x / geometry.lengths[span]
    point = geometry.tips[span, 0] + x * geometry.axes[span, 0]
    near = _NEAR_A_NODE * geometry.lengths[span]
    member = description["members"][number]
    added = [one for one in member.get("through", ()) if one not in geometry.nodes]
    reused = [
        one for one in added if math.dist([*description["nodes"][one], 0.0][:3], point) < near
    ]
    if min(share, 1.0 - share) < _NEAR_A_NODE:
        node = list(geometry.nodes)[geometry.ends[span, round(share)]]
    elif reused:
        node = reused[0]
    else:
        node = _new_node(description, point, geometry.in_space, name)
        member["through"] = [*member.get("through", ()), node]
    if arm.any():
        edge = _new_node(description, point + arm, geometry.in_space, f"{name} at the edge")
        description.setdefault("rigid_links", []).append({"nodes": [node, edge]})
        node = edge
    axes = FREEDOMS[: 2 + geometry.in_space]
    rides = [one for one, part in zip(axes, way, strict=False) if abs(part) > 0.1]
    description["masses"].append({"node": node, **sizes, "directions": rides})
    if carried := [one for one in axes if one not in rides]:
        description["masses"].append({"node": node, "mass": sizes["mass"], "directions": carried})
    return Spot(node=node)


def _fitted(model: AnyModel, keys: Mapping[str, Any], designs: Sequence[_Design]) -> Remedy:
    description, dampers, spots = copy.deepcopy(model.description), [], []
    description.setdefault("masses", [])
    hung = [half for design in designs for half in design.halves()]
    for design in hung:
        damper = design.damper(keys)
        sizes = {key: getattr(damper, key) for key in ("mass", "stiffness", "dashpot")}
        if isinstance(model, FrameModel):
            spots.append(_hang(model, description, design, sizes))
        else:
            spots.append(Spot(min(float(f"{design.mode.site.x:.4g}"), model.size)))
            description["masses"].append({"x": spots[-1].x, **sizes})
        dampers.append(damper._replace(at=spots[-1].argument))
    fitted = read_model(model.kind, description, model.notes.origin)
    return Remedy(tuple(dampers), tuple(spots), tuple(one.part * one.share for one in hung), fitted)


def _governing_mode(failing: Working, workings: Sequence[Working]) -> Working:
    """Find the mode to damp for a failing response, in the direction in which it moves most.

    That need not be the failing mode. A heavily damped one, which may hardly move the deck, takes
    the response of its neighbours as its own, and a damper sized for it would be enormous.
    """
    in_state = [one for one in workings if one.found.crowd_mass == failing.found.crowd_mass]

    def contribution(one: Working) -> float:
        ratio = failing.load_frequency / one.found.frequency
        gain = ratio**2 / abs(1.0 - ratio**2 + 2j * one.found.damping_ratio * ratio)
        overlap = float(one.profile @ failing.profile / (failing.profile @ failing.profile))
        return gain * one.integral / one.found.modal_mass * min(overlap, 1.0)

    governing = failing
    if failing.is_coupled:
        same_way = (one for one in in_state if one.found.direction == failing.found.direction)
        governing = max(same_way, key=contribution)
    same_mode = (
        one
        for one in in_state
        if (one.found.number, one.found.frequency)
        == (governing.found.number, governing.found.frequency)
    )
    lightest = min(same_mode, key=lambda one: one.site_mass)
    return lightest._replace(found=lightest.found._replace(utilisation=failing.found.utilisation))


def _worst(workings: Sequence[Working]) -> Working | None:
    """Give the mode that causes the worst failure, with that failure's utilisation."""
    failing = [one for one in workings if one.is_required and one.found.utilisation > 1.0]
    if not failing:
        return None
    return _governing_mode(max(failing, key=lambda one: one.found.utilisation), workings)


class _Search:
    """Tries sets of dampers on a bridge. `solve` assesses a model under the crowd."""

    def __init__(
        self,
        model: AnyModel,
        keys: Mapping[str, Any],
        solve: Callable[[AnyModel], Sequence[Working]],
    ) -> None:
        self._model, self._keys, self._solve = model, keys, solve

    def attempt(self, designs: Sequence[_Design]) -> tuple[Remedy, Working | None]:
        """Solve with these dampers. Also give the worst mode that still fails, if one does."""
        remedy = _fitted(self._model, self._keys, designs)
        found = self._solve(remedy.model or self._model)
        peak = max(one.found.acceleration for one in found)
        most = max((one.found.utilisation for one in found if one.is_required), default=0.0)
        return remedy._replace(peak=peak, utilisation=most), _worst(found)

    def grown(self, bare: Sequence[Working], spans: int) -> list[_Design]:
        """Add or enlarge a damper for the worst mode until none fails; or else give none."""
        designs, worst = list[_Design](), _worst(bare)
        for _ in range(_MOST_ROUNDS * spans):
            if worst is None:
                break
            # The damping that is needed, over what there is. A damper gives about √(μ/8).
            lacking = worst.found.utilisation ** (1 if worst.stream.is_dense else 2)
            own = {
                at: abs(np.vdot(one.mode.tracks, worst.tracks))
                for at, one in enumerate(designs)
                if one.calms(worst) and one.share < _HEAVIEST
            }
            if own:
                at = max(own, key=own.__getitem__)
                share = designs[at].share * min(max(lacking**2, 1.2), 3.0)
                designs[at] = designs[at]._replace(share=min(share, _HEAVIEST))
            elif len(designs) == _MOST_DAMPERS * spans or any(one.is_at(worst) for one in designs):
                break
            else:
                guess = min(max(8.0 * (worst.found.damping_ratio * lacking) ** 2, _LIGHTEST), 0.05)
                # A mode that is mostly a sprung mass's has a modal mass above the whole bridge's.
                guess *= min(self._model.total_mass / worst.site_mass, 1.0)
                designs.append(_Design(_renumbered(worst, bare), guess))
            _, worst = self.attempt(designs)
        return designs if worst is None else []

    def trimmed(self, designs: list[_Design]) -> list[_Design]:
        """Drop each damper that later ones have made needless, and then lighten the rest."""
        for at in reversed(range(len(designs) - 1)):
            fewer = [*designs[:at], *designs[at + 1 :]]
            if self.attempt(fewer)[1] is None:
                designs = fewer
        for at in range(len(designs)):
            step = _SHRINK
            while step > 1.03 and designs[at].share > _LIGHTEST:
                lighter = designs[at]._replace(share=max(designs[at].share / step, _LIGHTEST))
                trial = [*designs[:at], lighter, *designs[at + 1 :]]
                passes = self.attempt(trial)[1] is None
                if passes:
                    designs = trial
                if not passes or step != _SHRINK:
                    step = math.sqrt(step)
        return designs


def sized_dampers(
    model: AnyModel,
    keys: Mapping[str, Any],
    bare: Sequence[Working],
    spans: int,
    solve: Callable[[AnyModel], Sequence[Working]],
) -> Remedy:
    """Size dampers for a bridge with these modes, and so many separate spans."""
    search = _Search(model, keys, solve)
    designs = search.trimmed(search.grown(bare, spans))
    if not designs:
        return Remedy()
    remedy, _ = search.attempt(designs)
    mass = sum(damper.mass for damper in remedy.dampers)
    return remedy if mass < _HEAVIEST_IN_ALL * model.total_mass else Remedy()


def _renumbered(mode: Working, bare: Sequence[Working]) -> Working:
    """With the number of the mode that is most like it, before any damper was added."""

    def likeness(one: Working) -> float:
        alike = abs(np.vdot(one.tracks, mode.tracks)) / np.linalg.norm(one.tracks)
        apart = abs(math.log(one.found.frequency / mode.found.frequency))
        return float(alike * math.exp(-apart) * (one.found.direction == mode.found.direction))

    return mode._replace(found=mode.found._replace(number=max(bare, key=likeness).found.number))


def damper_table(remedy: Remedy) -> Table:
    headings = [
        ("mode", "Mode", "d"),
        ("direction", "Direction", ""),
        ("at", "Where", ""),
        ("mass_kg", "Mass", ".6g", "kg"),
        ("stiffness_n_m", "Spring", ".7g", "N/m"),
        ("dashpot_n_s_m", "Dashpot", ".6g", "N s/m"),
        ("frequency_hz", "Tuned to\nHz", "#.4g"),
        ("damping_ratio", "Its own\ndamping", ".1%"),
        ("mass_ratio", "Of the\nmodal mass", ".2%"),
    ]
    rows = [
        (
            *(one.mode, one.direction, spot.text, one.mass, one.stiffness, one.dashpot),
            math.sqrt(one.stiffness / one.mass) / math.tau,
            0.5 * one.dashpot / math.sqrt(one.stiffness * one.mass),
            share,
        )
        for one, spot, share in zip(remedy.dampers, remedy.spots, remedy.shares, strict=True)
    ]
    note = NO_DAMPERS
    if remedy.peak is not None:
        note = Message(
            "Solved with these, the bridge has a peak of ",
            Measure(remedy.peak, "m/s2", ".3g"),
            f", and it uses {remedy.utilisation:.0%} of its limits. They are sized with no margin: "
            "tune them on the built bridge.",
        )
    return Table.of_rows("Tuned mass dampers", headings, rows)._replace(notes=[note])
