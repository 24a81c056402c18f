"""Divide elements whose properties vary into pieces that power series solve to rounding.

A piece is accepted when polynomials fit its properties, and when, in the kernels' units and with
c the largest EI₀/EI, the largest |p|c, |fq| and a²|q|c are at most 1. By Wirtinger's inequality
its energy with clamped ends is then positive, so its clamped count is zero and the structure's
count stays rigorous.
"""

from collections.abc import Mapping

import numpy as np
from numpy.polynomial import chebyshev

from eigenspan._arrays import Floats, Integers, ramps
from eigenspan._elements import record as el
from eigenspan._elements.record import BAR, PROFILE_TERMS, Trial
from eigenspan._solver.structure import Pieces, Structure, Variation, cut, whole

_NODES = -np.cos(np.linspace(0.0, np.pi, PROFILE_TERMS))
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(_NODES, PROFILE_TERMS - 1)).T
_TO_POWERS = np.array(
    [
        np.pad(chebyshev.cheb2poly(row), (0, PROFILE_TERMS - 1 - degree))
        for degree, row in enumerate(np.eye(PROFILE_TERMS))
    ]
)
_FIT = 1e-13
_ROUNDING = 4e-16
MOST_PIECES = 1_000_000


class TooManyPiecesError(Exception):
    """The waves are too short, beside a varying element, to be followed along it."""


def _sample(variation: Variation, edges: Floats) -> Floats:
    """Properties by kind, piece and node."""
    share = 0.5 * (_NODES + 1.0)
    return variation(edges[:-1, None] * (1.0 - share) + edges[1:, None] * share)


def _parts_needed(values: Floats, half: Floats, kind: int, ceiling: Trial) -> Integers:
    flexibility, shear, mass, rotary, foundation, force = values
    force = force * ceiling.load_factor
    softening = 1.0 / (1.0 + force * shear)
    a = np.maximum(softening, 1.0).max(axis=1)
    q = np.maximum(foundation, mass * ceiling.omega_squared).max(axis=1)
    c = flexibility.max(axis=1)
    wave = np.sqrt(q * c)
    if kind == BAR:
        p = a * np.abs(force).max(axis=1) + rotary.max(axis=1) * ceiling.omega_squared
        wave = np.sqrt(np.maximum.reduce([p * c, a * shear.max(axis=1) * q, a * wave]))
    fitted = np.concatenate((values, softening[None]))
    size = np.abs(fitted).max(axis=2)
    tail = np.abs(fitted @ _TO_CHEBYSHEV[:, -2:]).max(axis=2)
    # A tail on a piece that hardly varies is rounding in the properties, which halving cannot cure.
    rough = ((tail > _FIT * size) & (np.ptp(fitted, axis=2) > 0.05 * size)).any(axis=0)
    # Go in stages, so that pieces are short only where the waves are.
    parts: Integers = np.clip(np.ceil(wave * half), 1 + rough, 16).astype(np.int64)
    return parts


def _divide(variation: Variation, edges: Floats, kind: int, ceiling: Trial) -> Floats:
    while len(edges) <= MOST_PIECES:
        widths = np.diff(edges)
        parts = _parts_needed(_sample(variation, edges), 0.5 * widths, kind, ceiling)
        if parts.max() == 1:
            return edges
        piece, step = ramps(parts)
        edges = np.append(edges[piece] + widths[piece] * step / parts[piece], edges[-1])
    raise TooManyPiecesError


def _polynomials(values: Floats) -> Floats:
    series = values @ _TO_CHEBYSHEV
    series[np.abs(series) < _ROUNDING * np.abs(values).max(axis=2, keepdims=True)] = 0.0
    return np.moveaxis(np.asarray(series @ _TO_POWERS), 0, 1)


def refine(
    structure: Structure, ceiling: Trial, stops: Mapping[int, Floats] | None = None
) -> Pieces:
    """Pieces that hold for all trials up to `ceiling`, with cuts too at `stops` along elements."""
    if not stops and not structure.variations:
        return whole(structure)
    lengths, kinds = structure.elements["length"], structure.elements["kind"]
    edges = {
        index: np.array([0.0, *inside, lengths[index]]) for index, inside in (stops or {}).items()
    }
    for index, variation in structure.variations.items():
        given = edges.get(index, np.array([0.0, lengths[index]]))
        edges[index] = _divide(variation, given, kinds[index], ceiling)
    edges = dict(sorted(edges.items()))
    parts = np.ones(len(lengths), np.int64)
    parts[list(edges)] = [len(places) - 1 for places in edges.values()]
    parent, _ = ramps(parts)
    offset = np.zeros(len(parent))
    offset[np.isin(parent, list(edges))] = np.concatenate(
        [places[:-1] for places in edges.values()]
    )
    if not structure.variations:
        return cut(structure, parent, offset)
    varying = np.isin(parent, list(structure.variations))
    profiles = np.concatenate(
        [
            _polynomials(_sample(variation, edges[index]))
            for index, variation in sorted(structure.variations.items())
        ]
    )
    pieces = cut(structure, parent, offset)
    elements, middle = pieces.structure.elements, profiles[:, :, 0].T
    elements["profile"][varying] = np.arange(len(profiles))
    with np.errstate(divide="ignore"):  # an inextensible rod
        elements["stiffness"][varying] = 1.0 / middle[el.FLEXIBILITY]
    for name, values in zip(el.PROFILE_FIELDS[1:], middle[1:], strict=True):
        elements[name][varying] = values
    return pieces._replace(profiles=np.ascontiguousarray(profiles))


def shear_limit(structure: Structure) -> float:
    """The load factor at which compression first equals a section's shear rigidity GA."""
    elements = structure.elements
    worst = float(np.min(elements["force"] * elements["shear_flexibility"]))
    for index, variation in structure.variations.items():
        values = variation(np.linspace(0.0, elements["length"][index], 257))
        worst = min(worst, float(np.min(values[el.FORCE] * values[el.SHEAR_FLEXIBILITY])))
    return -1.0 / worst if worst < 0.0 else np.inf
