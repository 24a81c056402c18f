"""Sezawa and Kanai (1932): one storey of endless bays, on ground that moves sideways by 1."""

import functools
import math

from eigenspan._analysis.requests import quantity
from eigenspan._analysis.response.harmonic_members import FrameResponse
from eigenspan._api.kinds import Frame
from eigenspan.classical._constants import POSITIVE

QUANTITIES = ("y1", "y2", "M1", "M2")


@functools.lru_cache(maxsize=16)
def _response(density_ratio: float, alpha: float) -> FrameResponse:
    girder = 1.0 / quantity("density_ratio", density_ratio, POSITIVE)
    bay = Frame(
        inextensible=True,
        nodes={"foot": [0, 0], "top": [0, 1], "next": [1, 1]},
        members=[
            {"nodes": ["foot", "top"], "E": 1, "I": 1, "mass_per_length": 1},
            {"nodes": ["top", "next"], "E": 1, "I": 1, "mass_per_length": girder},
        ],
        supports=[{"node": "foot", "type": "fixed"}],
        periodic=[["top", "next"]],
        ground_motion={"direction": "ux", "displacement": 1},
    )
    return bay.harmonic([quantity("alpha", alpha, POSITIVE) ** 2 / (2.0 * math.pi)])


def shaken(density_ratio: float, alpha: float, name: str, position: float) -> float:
    """y1 is the column's sway and y2 the girder's sag; M1 and M2 are l²y'' of each."""
    response, member = _response(density_ratio, alpha), int(name[1])
    if name == "y1":
        return float(response.member_displacement(member, position, "ux")[0].real)
    if name == "y2":
        return -float(response.member_displacement(member, position, "uy")[0].real)
    return -float(response.member_force(member, position, "moment")[0].real)
