"""The modes of any kind of model."""

from eigenspan._analysis.listing import answer, count_below
from eigenspan._analysis.modes.beam import BeamModes
from eigenspan._analysis.modes.frame import FrameModes
from eigenspan._analysis.modes.plate import PlateModes
from eigenspan._analysis.modes.result import Modes
from eigenspan._analysis.preparation import Prepared
from eigenspan._analysis.problems import AnyModel
from eigenspan._analysis.requests import Request

_KINDS: dict[str, type[Modes]] = {"beam": BeamModes, "frame": FrameModes, "plate": PlateModes}


def modes_of(prepared: Prepared, request: Request) -> Modes:
    model = prepared.model
    spectrum, about_the_list = answer(prepared.problem, request, model.notes)
    messages = prepared.messages_for(spectrum) + about_the_list
    return _KINDS[model.description["kind"]](model, spectrum, messages)


def find_modes(model: AnyModel, request: Request) -> Modes:
    return modes_of(Prepared(model), request)


def count_modes(model: AnyModel, s: float) -> tuple[int, tuple[str, ...]]:
    """How many modes lie below this ω², and what the user should be told."""
    prepared = Prepared(model)
    return count_below(prepared.problem, s, model.notes), prepared.messages_up_to(s, forced=False)
