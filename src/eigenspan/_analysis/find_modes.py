"""The modes of any kind of model."""

from eigenspan._analysis.beam_modes import beam_modes
from eigenspan._analysis.frame_modes import frame_modes
from eigenspan._analysis.modes import Modes
from eigenspan._analysis.plate_modes import plate_modes
from eigenspan._analysis.problems import AnyModel
from eigenspan._analysis.requests import Request
from eigenspan._model.beam import BeamModel
from eigenspan._model.frame import FrameModel


def find_modes(model: AnyModel, request: Request) -> Modes:
    if isinstance(model, BeamModel):
        return beam_modes(model, request)
    return (
        frame_modes(model, request)
        if isinstance(model, FrameModel)
        else plate_modes(model, request)
    )
