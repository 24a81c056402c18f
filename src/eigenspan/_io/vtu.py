"""Mode shapes for ParaView: one vector field for each mode, for "Warp By Vector"."""

import tempfile
from pathlib import Path
from typing import Any

import meshio
import numpy as np

from eigenspan._analysis.drawn import drawn_lines, drawn_surface
from eigenspan._analysis.plate_fields import PlateFields
from eigenspan._errors import ModelError
from eigenspan._io.files import write_atomically


def write_vtu(path: Path, modes: Any) -> None:
    if not len(modes):
        raise ModelError("There is no mode to write. Ask for a wider range.")
    names = [f"mode {n}, {f:.6g} Hz" for n, f in zip(modes.number, modes.frequency, strict=True)]
    if isinstance(modes, PlateFields):
        x, y, heights = drawn_surface(modes)
        points = np.stack(np.meshgrid(x, y, [0.0], indexing="ij"), axis=-1).reshape(-1, 3)
        moved = heights.reshape(len(heights), -1, 1) * [0.0, 0.0, 1.0]
        corner = np.arange(len(points)).reshape(len(x), len(y))[:-1, :-1].reshape(-1, 1)
        cells = [("quad", corner + np.array([0, len(y), len(y) + 1, 1]))]
    else:
        member, _, points, moved = drawn_lines(modes)
        cells = [("line", np.flatnonzero(member[1:] == member[:-1])[:, None] + np.arange(2))]
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder) / "modes.vtu"
        meshio.Mesh(points, cells, point_data=dict(zip(names, moved, strict=True))).write(draft)
        write_atomically(path, draft.read_bytes())
