"""Exact natural frequencies, mode shapes, buckling loads and response of beams, frames and plates.

The names in `__all__` are the public interface. Modules that start with an underscore are internal.
"""

import importlib
from typing import TYPE_CHECKING, Any

from eigenspan._errors import ModelError, ModelWarning

if TYPE_CHECKING:
    from eigenspan._analysis.bands import Bands
    from eigenspan._analysis.beam_modes import BeamModes
    from eigenspan._analysis.frame_modes import FrameModes
    from eigenspan._analysis.modes import Modes
    from eigenspan._api import Beam, Frame, Model, from_dict, load

__version__ = "0.1.0"

__all__ = [
    "Bands",
    "Beam",
    "BeamModes",
    "Frame",
    "FrameModes",
    "Model",
    "ModelError",
    "ModelWarning",
    "Modes",
    "from_dict",
    "load",
]

# Names load on first use, so that `eigenspan --help` waits for neither NumPy nor Numba.
_HOMES = {
    "Bands": "_analysis.bands",
    "BeamModes": "_analysis.beam_modes",
    "FrameModes": "_analysis.frame_modes",
    "Modes": "_analysis.modes",
}


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module 'eigenspan' has no attribute {name!r}")
        home = importlib.import_module(f"eigenspan.{_HOMES.get(name, '_api')}")
        globals()[name] = getattr(home, name)
        return globals()[name]
