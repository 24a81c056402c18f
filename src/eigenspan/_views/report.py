"""A report to sign: one page of answers, then results and working, and the input last."""

import hashlib
import html
import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import eigenspan
from eigenspan._analysis.design.checking import has_checks
from eigenspan._analysis.modes.masses import total_mass_note
from eigenspan._analysis.modes.result import Modes
from eigenspan._analysis.requests import whole_number
from eigenspan._analysis.result import warn
from eigenspan._analysis.verdict import by_assumptions, outcome_in_words
from eigenspan._errors import ModelError, plain
from eigenspan._quantities import Display, in_units, remarks_among, warnings_among
from eigenspan._tables import Column, Table
from eigenspan._views.page import figure_block, page, paragraph
from eigenspan._views.report_input import assumptions, input_tables, solved_tables
from eigenspan._views.report_parts import Parts
from eigenspan._views.shape_figures import paper_figure

if TYPE_CHECKING:
    from eigenspan._api.model import Model

_FIRST_MODES, _FIRST_WARNINGS = 5, 4  # that the first page has room for


def _items(texts: Sequence[str], style: str = "") -> str:
    items = "".join(f"<li>{html.escape(plain(text))}</li>" for text in texts)
    return f'<ul class="{style}">{items}</ul>'


def _section(title: str, content: str, style: str = "") -> str:
    return f'<section class="{style}"><h2>{title}</h2>{content}</section>'


def _title_block(front: "Model", title: str) -> str:
    """What the model leaves blank can be filled in by hand."""
    description, source = front._model.description, front._model.notes.source
    cells = "".join(
        f"<div><dt>{key.capitalize()}</dt>"
        f"<dd>{html.escape(plain(description.get(key, '')))}</dd></div>"
        for key in ("project", "author", "checker", "date")
    )
    digest = hashlib.sha256(json.dumps(front.to_dict(), sort_keys=True).encode()).hexdigest()
    origin = (
        f"eigenspan {eigenspan.__version__}. "
        f"{f'From {Path(source).name}. ' if source else ''}SHA-256 of the model in SI: {digest}"
    )
    head = f'<h1>{html.escape(plain(title))}</h1><dl class="signed">{cells}</dl>'
    return f'{head}<div class="origin">{paragraph(origin)}</div>'


def _verdicts(front: "Model", parts: Parts, display: Display) -> str:
    if not has_checks(front._model.description):
        return paragraph("No check was made, so there is no verdict.")
    try:
        checked = parts.checked
    except ModelError as error:
        return f"<p><b>NO VERDICT.</b> {html.escape(plain(str(error)))}</p>"
    parts.messages += checked._messages
    lines = []
    for group in by_assumptions(checked.verdicts):
        for verdict in group:
            outcome = outcome_in_words(verdict.outcome)
            heading = f"{outcome[0].upper()}{outcome[1:]}: {html.escape(plain(verdict.name))}."
            reason = html.escape(plain(display.message(verdict.reason)))
            lines.append(f"<li><b>{heading}</b> {reason}</li>")
        if group[0].assumptions:
            assumed = " ".join(map(display.message, group[0].assumptions))
            lines.append(
                f'<li class="origin assumed">Assumptions: {html.escape(plain(assumed))}</li>'
            )
    caution = paragraph(checked._caution)
    return f'<ul class="verdicts">{"".join(lines)}</ul><div class="origin">{caution}</div>'


def _first_modes(modes: Modes) -> Table:
    columns = [
        Column("", "Mode", modes.number.tolist(), "d"),
        Column("", "Frequency (Hz)", modes.frequency.tolist(), "#.4g"),
        Column("", "Period (s)", modes.period.tolist(), "#.3g"),
        Column("", "Shape", modes._descriptions(), ""),
    ]
    return Table(
        "", [one._replace(values=one.values[:_FIRST_MODES]) for one in columns if any(one.values)]
    )


def report_page(front: "Model", n: int, units: str) -> str:
    display, model = Display.named(units), front._model
    parts, results = Parts(front, whole_number("n", n, 1_000), display), []
    verdicts = _verdicts(front, parts, display)
    for title, part in parts.offered():
        try:
            content = part()
        except ModelError as error:  # a buckled model has no modes, and the report should say so
            parts.messages.append(f"{title} could not be found. {error}")
            warn((parts.messages[-1],))
            content = paragraph(str(error))
        results.append(_section(title, content))
    messages = [display.message(text) for text in dict.fromkeys(parts.messages)]
    warnings, remarks = warnings_among(messages), remarks_among(messages)
    first, rest = warnings[:_FIRST_WARNINGS], warnings[_FIRST_WARNINGS:]
    more = [f"And {len(rest)} more, overleaf."] * bool(rest)
    mass = paragraph(f"{in_units(total_mass_note(model), display)}.")
    title = front.title or f"{front.kind.capitalize()} model"
    summary = [
        _title_block(front, title),
        _section("Verdicts", verdicts),
        _section("First frequencies", parts.tables([_first_modes(parts.modes)]))
        if parts.modes
        else "",
        _section("The structure", figure_block([paper_figure(model, display)]) + mass),
        _section(
            "Warnings",
            _items([*first, *more], "warnings") if first else paragraph("There are no warnings."),
        ),
    ]
    body = [
        f'<div class="summary">{"".join(summary)}</div>',
        _section("Further warnings", _items(rest, "warnings")) * bool(rest),
        *results,
        _section("Assumptions", _items(assumptions(model))),
        _section("Properties as solved", parts.tables(solved_tables(model))),
        _section("How the input was read", _items(remarks)) * bool(remarks),
        _section("Input", parts.tables(input_tables(model, display)), "input"),
    ]
    return page(title, "".join(body))
