"""The one function that gives all of a model's verdicts.

`check`, `tune`, `sweep`, the report and the app all call it, so they cannot disagree.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from eigenspan._analysis.comfort.assessment import Assessment, comfort_checks
from eigenspan._analysis.design.bands import ScreenedBands, screen_bands
from eigenspan._analysis.design.clashes import wanted_bands
from eigenspan._analysis.design.screening import Screening
from eigenspan._analysis.preparation import Prepared, within_reach
from eigenspan._analysis.verdict import Verdict
from eigenspan._errors import ModelError, problems_text
from eigenspan._model.comfort.guides import method_of

if TYPE_CHECKING:
    from eigenspan._analysis.time.history import History
    from eigenspan._analysis.time.speeds import CrossingSweep
    from eigenspan._api.model import Model


def has_checks(description: Mapping[str, Any]) -> bool:
    """Tell whether a model asks for any verdict."""
    return bool(description.get("checks") or description.get("trains"))


def _run_trains(prepared: Prepared) -> "tuple[History | CrossingSweep | None, Verdict]":
    """Run the model's trains. If they cannot be run, the deck has no pass, and the rest go on."""
    from eigenspan._analysis.time.deck_verdict import NAME
    from eigenspan._analysis.time.speeds import crossings

    try:
        with within_reach(prepared.model):
            crossing = crossings(prepared)
    except ModelError as error:
        reason = f"The trains were not run. {problems_text(error)}"
        return None, Verdict(NAME, "out of range", reason, ())
    assert crossing.verdict is not None
    return crossing, crossing.verdict


def _assess_comfort(prepared: Prepared, front: "type[Model] | None") -> tuple[Assessment, ...]:
    if not comfort_checks(prepared.model.description):
        return ()
    from eigenspan._analysis.comfort.checks import assess_all  # which is slow to import

    return assess_all(prepared, front)


def check_model(
    prepared: Prepared, front: "type[Model] | None" = None, *, list_all: bool = False
) -> Screening:
    """Run every check and train of a model.

    `front` is the model's public class, if a user will be given the result.
    """
    model = prepared.model
    description = model.description
    if not has_checks(description):
        raise ModelError(
            "There is nothing to check. Give a speed, a band to avoid or a minimum, "
            "or add checks or trains to the model.",
            model.notes.source,
        )
    if description.get("periodic"):
        raise ModelError(
            "An endless frame resonates anywhere in its pass bands, so a count of its in-phase "
            "modes proves nothing. Use bands instead.",
            model.notes.source,
        )
    assessments = _assess_comfort(prepared, front)
    of_frequency = [keys for keys in description.get("checks", ()) if not method_of(keys)]
    wanted = [band for keys in of_frequency for band in wanted_bands(keys)]
    screened = screen_bands(prepared, wanted) if wanted else ScreenedBands()

    verdicts = list(screened.verdicts)
    messages = [*model.notes.messages, *screened.messages]
    for (name, _), assessment in zip(comfort_checks(description), assessments, strict=True):
        assert assessment.verdict is not None  # `assess_all` refuses a check with no limit
        verdicts.append(replace(assessment.verdict, name=name))
        messages += assessment._messages
    crossing, has_trains = None, bool(description.get("trains"))
    if has_trains:
        crossing, verdict = _run_trains(prepared)
        verdicts.append(verdict)
        messages += () if crossing is None else crossing._messages
    distinct = tuple(dict.fromkeys(messages))
    return Screening(
        model.title,
        tuple(verdicts),
        screened,
        assessments,
        has_trains,
        crossing,
        list_all,
        distinct,
    )
