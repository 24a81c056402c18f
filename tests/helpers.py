"""Small builders and checks that many tests share."""

from pathlib import Path

import numpy as np
from hypothesis import HealthCheck, settings

import eigenspan as es

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"

UNIT = {"E": 1.0, "I": 1.0, "mass_per_length": 1.0}
IPE = {"E": 210e9, "I": 8.356e-5, "mass_per_length": 42.2}

quick = settings(
    max_examples=25,
    deadline=None,
    derandomize=True,
    database=None,
    suppress_health_check=list(HealthCheck),
)


def beam(length=1.0, section=UNIT, supports=(), **keys):
    """One segment. A support is a table, or (x, type)."""
    supports = [s if isinstance(s, dict) else {"x": s[0], "type": s[1]} for s in supports]
    return es.Beam(segments=[{"length": length, **section}], supports=supports, **keys)


def pinned(length=1.0, section=UNIT, **keys):
    return beam(length, section, [(0.0, "pinned"), (length, "pinned")], **keys)


def close(got, wanted, tolerance=1e-10):
    """Each value, relative to itself."""
    np.testing.assert_allclose(got, wanted, rtol=tolerance, atol=0, strict=False)
    assert np.ndim(wanted) == 0 or np.shape(got) == np.shape(wanted)


def close_overall(got, wanted, tolerance=1e-9):
    """Each value, relative to the largest."""
    np.testing.assert_allclose(got, wanted, rtol=0, atol=tolerance * np.abs(wanted).max())


def gauss(edges, order=24):
    """Points and weights that integrate over panels."""
    x, w = np.polynomial.legendre.leggauss(order)
    half = np.diff(edges)[:, None] / 2
    return (np.array(edges)[:-1, None] + half * (x + 1)).ravel(), (half * w).ravel()
