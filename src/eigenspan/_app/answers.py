"""What the page is told of a model: the answer that is always in view, and each further view."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from eigenspan._analysis.comfort.crowd import Crowd
from eigenspan._analysis.design.checking import has_checks
from eigenspan._analysis.design.sensitivity import strain_shares
from eigenspan._analysis.modes.result import Modes
from eigenspan._analysis.verdict import Verdict, by_assumptions
from eigenspan._api.model import Model
from eigenspan._app.documents import problem_list
from eigenspan._app.scene import ModeScenes, model_scene
from eigenspan._errors import ModelError
from eigenspan._quantities import Display, remarks_among, warnings_among
from eigenspan._views.canvas import listed
from eigenspan._views.page import paragraph
from eigenspan._views.report_parts import Parts

# By view: the parts of the report that it shows, and what it takes if the model has none of them.
_VIEWS = {
    "modes": (("Natural modes",), ""),
    "comfort": (
        ("Checks", "Resonance screening"),
        "There is no check yet. Add one of walking or of a crowd, or a frequency to stay clear of.",
    ),
    "harmonic": (("Harmonic response",), "There is no harmonic load yet."),
    "time": (
        ("Moving loads", "Response in time", "Response spectrum"),
        "There is no train, earthquake record or load in time yet. Open a model that names its "
        "record from the command line.",
    ),
    "buckling": (
        ("Buckling",),
        "Nothing is in compression. Give the model static loads, or an axial force.",
    ),
}


class Solution:
    """It is kept, so that another mode of the same model is quick to show."""

    def __init__(self, model: Model, n: int, display: Display) -> None:
        self._model, self._n, self._display = model, n, display

    @cached_property
    def _modes(self) -> Modes:
        return self._model.modes(self._n).normalised("peak")

    @cached_property
    def _drawn(self) -> dict[str, Any]:
        return {"title": self._model.title, "scene": model_scene(self._model._model, self._display)}

    @cached_property
    def _scenes(self) -> ModeScenes:
        return ModeScenes(self._modes, self._display)

    @cached_property
    def _shares(self) -> Any:
        return strain_shares(self._modes)

    def _said(self, messages: list[str]) -> dict[str, Any]:
        shown = [self._display.message(text) for text in dict.fromkeys(messages)]
        return {"warnings": warnings_among(shown), "remarks": remarks_among(shown)}

    def _verdict_lines(self, verdicts: Sequence[Verdict]) -> list[dict[str, Any]]:
        """Assumptions that neighbours share are shown once, under the last of them."""
        lines: list[dict[str, Any]] = []
        for group in by_assumptions(verdicts):
            for verdict in group:
                reason = self._display.message(verdict.reason)
                lines.append(
                    {
                        "name": verdict.name,
                        "outcome": verdict.outcome,
                        "passed": verdict.passed,
                        "reason": reason,
                    }
                )
            lines[-1]["assumptions"] = [*map(self._display.message, group[0].assumptions)]
        return lines

    @cached_property
    def _summary(self) -> dict[str, Any]:
        model, modes = self._model, self._modes
        verdicts: Sequence[Verdict] = ()
        messages = [*modes._messages]
        problems = []
        needs_dampers = False
        try:
            if has_checks(model._model.description):
                checked = model.check()
                verdicts = checked.verdicts
                messages += checked._messages
                needs_dampers = any(
                    isinstance(one, Crowd) and one._needs_dampers for one in checked.assessments
                )
        except ModelError as error:
            problems = problem_list(error)
        rows = zip(
            modes.frequency.tolist(), listed(modes.period), modes._descriptions(), strict=True
        )
        return {
            "problems": problems,
            "modes": [
                {"hertz": hertz, "period": period, "shape": shape} for hertz, period, shape in rows
            ],
            "verdicts": self._verdict_lines(verdicts),
            "needs_dampers": needs_dampers,
            "mass": self._display.quantity(
                model.total_mass, "kg", ",.0f" if model.total_mass > 100 else ".3g"
            ),
            **self._said(messages),
        }

    def answer(self, mode: int, *, with_energy: bool) -> dict[str, Any]:
        """A model with no modes is still drawn."""
        try:
            summary = self._summary
        except ModelError as error:
            return self._drawn | {
                "problems": problem_list(error),
                "modes": [],
                "verdicts": [],
                **self._said([*self._model._messages]),
            }
        index = min(max(mode, 1), len(self._modes)) - 1
        energy = listed(self._shares[index]) if with_energy else None
        return (
            self._drawn
            | summary
            | {"mode": index + 1, "shape": self._scenes.one(index), "energy": energy}
        )

    def view(self, name: str, mode: int) -> dict[str, Any]:
        parts = Parts(self._model, self._n, self._display)
        if name == "changes":
            content = parts.changes(min(max(mode, 1), self._n))
        elif name not in _VIEWS:
            raise ModelError("There is no such view.")
        else:
            titles, hint = _VIEWS[name]
            offered = dict(parts.offered())
            content = "".join(offered[title]() for title in titles if title in offered)
            if not content:
                return {"html": paragraph(hint), "is_empty": True, "warnings": []}
        fresh = [text for text in parts.messages if text not in self._model._messages]
        return {"html": content, "is_empty": False, **self._said(fresh)}
