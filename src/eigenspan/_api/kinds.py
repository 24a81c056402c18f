"""Beams, frames and plates."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from eigenspan._analysis import requests
from eigenspan._api.model import BucklingT, Frequency, Model, ModesT
from eigenspan._errors import ModelError
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.regular import regular_frame
from eigenspan._model.reading.fields import Quantity
from eigenspan._model.reading.units import LENGTH

if TYPE_CHECKING:
    from eigenspan._analysis.modes.bands import Bands
    from eigenspan._analysis.modes.kinds import BeamModes, FrameModes, PlateModes  # noqa: F401
    from eigenspan._analysis.response.harmonic_members import BeamResponse, FrameResponse  # noqa: F401
    from eigenspan._analysis.response.harmonic_plate import PlateResponse
    from eigenspan._analysis.response.response_spectrum import (  # noqa: F401
        BeamSpectrumResponse,
        FrameSpectrumResponse,
    )
    from eigenspan._analysis.stability.buckling import BeamBuckling, FrameBuckling, PlateBuckling  # noqa: F401

_ResponseT = TypeVar("_ResponseT")
_SpectrumT = TypeVar("_SpectrumT")


class _BarModel(Model[ModesT, BucklingT], Generic[_ResponseT, _SpectrumT, ModesT, BucklingT]):
    __slots__ = ()

    def harmonic(
        self,
        frequencies: ArrayLike | None = None,
        *,
        between: Sequence[Frequency] | None = None,
        modes: int | None = None,
    ) -> _ResponseT:
        """Find the steady response to the model's harmonic loads and ground motion.

        Args:
            frequencies: In Hz.
            between: Instead, a band's two ends in Hz. Frequencies are chosen to resolve every peak.
            modes: How many modes get a damping ratio; by default, far more than the frequencies
                reach.

        Returns:
            Complex amplitudes, with a row for each frequency.

        Example:
            >>> abs(beam.harmonic([5.0]).acceleration(4.0)).round(3)
            array([0.811])
        """
        from eigenspan._analysis.response.harmonic import harmonic
        from eigenspan._analysis.response.harmonic_members import BeamResponse, FrameResponse

        kind = BeamResponse if self.kind == "beam" else FrameResponse
        return cast(
            _ResponseT, self._run(lambda: harmonic(kind, self._model, frequencies, between, modes))
        )

    def response_spectrum(
        self,
        table: ArrayLike | str | os.PathLike[str] | None = None,
        *,
        direction: str | None = None,
        combination: str | None = None,
        damping_ratio: float | str | None = None,
        mass_share: float | str | None = None,
        unit: str | None = None,
        column: str | int | None = None,
    ) -> _SpectrumT:
        """Find the peak response to ground shaking.

        Arguments replace the model's `response_spectrum` keys.

        Args:
            table: Pairs of period in s and spectral acceleration in m/s², or a file of them.
            direction: The way that the ground moves, such as "ux".
            combination: How modes are combined: "cqc" (the default) or "srss".
            damping_ratio: The spectrum's share of critical damping; 0.05 by default.
            mass_share: The share of the mass that the modes must reach; 0.9 by default.
            unit: For a file, the unit of accelerations that have none.
            column: For a file with several spectra, the heading or number of the one to use.

        Returns:
            Peak displacements and forces, and the base shear in N.

        Example:
            >>> table = [(0, "0.3 g"), (4, "0.3 g")]
            >>> round(frame.response_spectrum(table, direction="ux", mass_share=0.8).base_shear)
            1996
        """
        from eigenspan._analysis.response.response_spectrum import spectrum_response

        given = {
            "direction": direction,
            "combination": combination,
            "damping_ratio": damping_ratio,
            "mass_share": mass_share,
        }
        keys = dict(self._model.description.get("response_spectrum", {}))
        keys.update({key: value for key, value in given.items() if value is not None})
        warnings: list[str] = []
        if isinstance(table, str | os.PathLike):
            from eigenspan._io.sheets.spectrum_headings import Choice
            from eigenspan._io.sheets.spectrum_table import read_spectrum

            choice = Choice(unit or "", "" if column is None else str(column))
            keys.update(read_spectrum(Path(table), warnings, choice))
        elif unit is not None or column is not None:
            raise ModelError(
                "unit and column describe a table in a file. Give one, or leave them out."
            )
        elif table is not None:
            pairs = np.array(table, dtype=object)
            if pairs.ndim != 2 or pairs.shape[1] != 2:
                raise ModelError(
                    "table: must be pairs of period and acceleration, or a file's name."
                )
            keys.update(periods=pairs[:, 0].tolist(), accelerations=pairs[:, 1].tolist())
        model = self._given("response_spectrum", keys, warnings)
        return cast(_SpectrumT, self._run(lambda: spectrum_response(model)))


class Beam(_BarModel["BeamResponse", "BeamSpectrumResponse", "BeamModes", "BeamBuckling"]):
    """Segments in a line that bend in one plane, with supports, masses and hinges."""

    __slots__ = ()
    kind = "beam"

    @property
    def length(self) -> float:
        """In m."""
        return self._model.size


class Frame(_BarModel["FrameResponse", "FrameSpectrumResponse", "FrameModes", "FrameBuckling"]):
    """Members between named nodes, in a plane or in space."""

    __slots__ = ()
    kind = "frame"

    @classmethod
    def regular(
        cls,
        bays: Sequence[float | str],
        storeys: Sequence[float | str],
        *,
        column: Mapping[str, Any],
        girder: Mapping[str, Any],
        bays_y: Sequence[float | str] | None = None,
        base: str = "fixed",
        **keys: Any,
    ) -> Self:
        """Make a frame on a grid.

        Nodes are named by their grid lines from zero, "i-level" or "i-j-level".

        Args:
            bays: Bay widths along x, in m.
            storeys: Storey heights from the ground up, in m.
            column: The columns' section keys.
            girder: The girders' section keys.
            bays_y: Bay widths along y, in m, for a space frame.
            base: The type of support under each column.
            keys: Other keys of the model format, which are added to the model.

        Returns:
            The frame.

        Example:
            >>> sections = {"column": {"section": "HEB 200"}, "girder": {"section": "IPE 300"}}
            >>> es.Frame.regular([6, 6], [3.5, 3.5], **sections).modes(1).frequency.round(2)
            array([7.71])
        """
        if "units" in keys:
            raise ModelError('units: cannot be used here. Give each value its unit, such as "6 m".')
        lists = {"bays": bays, **({} if bays_y is None else {"bays_y": bays_y}), "storeys": storeys}
        spacings = [
            requests.quantities(name, steps, Quantity(LENGTH)).ravel().tolist()
            for name, steps in lists.items()
        ]
        for key, part in regular_frame(spacings, column, girder, base).items():
            more = keys.get(key, type(part)())
            keys[key] = [*part, *more] if isinstance(part, list) else {**part, **more}
        return cls(**keys)

    def bands(self, n: int = 6, *, phases: Sequence[float | str] | None = None) -> "Bands":
        """Find how waves pass along an endless frame, which is one with `periodic`.

        Args:
            n: How many of the lowest branches.
            phases: Phase shifts from bay to bay, in radians; by default, from 0 to π.

        Returns:
            Frequencies in Hz by phase and branch, and the pass bands.

        Example:
            >>> es.load("examples/endless-frame.toml").bands(1).pass_bands.round(1).tolist()
            [[3.4, 13.9]]
        """
        from eigenspan._analysis.modes.bands import frame_bands

        return self._run(lambda: frame_bands(cast(FrameModel, self._model), n, phases))


class Plate(Model["PlateModes", "PlateBuckling"]):
    """Thin panels in a row, simply supported along both long edges."""

    __slots__ = ()
    kind = "plate"

    @property
    def length(self) -> float:
        """In m."""
        return self._model.size

    @property
    def width(self) -> float:
        """In m."""
        return float(self._model.description["width"])

    def harmonic(
        self,
        frequencies: ArrayLike | None = None,
        *,
        between: Sequence[Frequency] | None = None,
        modes: int | None = None,
        tolerance: float = 1e-6,
    ) -> "PlateResponse":
        """Find the steady response to the plate's harmonic loads.

        Args:
            frequencies: In Hz.
            between: Instead, a band's two ends in Hz. Frequencies are chosen to resolve every peak.
            modes: How many modes get a damping ratio; by default, far more than the frequencies
                reach.
            tolerance: Half waves are summed until the rest is under this share of the sum.

        Returns:
            Complex amplitudes, with a row for each frequency.

        Example:
            >>> abs(plate.harmonic([5.0]).acceleration(3.0, 2.5)).round(3)
            array([0.395])
        """
        from eigenspan._analysis.response.harmonic import harmonic
        from eigenspan._analysis.response.harmonic_plate import PlateResponse

        return self._run(
            lambda: harmonic(PlateResponse, self._model, frequencies, between, modes, tolerance)
        )
