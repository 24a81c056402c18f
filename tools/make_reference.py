"""Write docs/api.md and docs/commands.md below their introductions, from docstrings and help."""

import dataclasses
import inspect
import re
import textwrap
from pathlib import Path

import typer

import eigenspan as es
from eigenspan import classical
from eigenspan._analysis.comfort.assessment import Assessment
from eigenspan._analysis.modes import kinds as modes
from eigenspan._analysis.response import harmonic_members, harmonic_plate, response_spectrum
from eigenspan._analysis.result import Result
from eigenspan._analysis.stability import buckling
from eigenspan._analysis.time import kinds as histories
from eigenspan._cli.main import app

DOCS = Path(__file__).parent.parent / "docs"
MARK = "<!-- The rest is written by tools/make_reference.py. -->"
SHARED_OPTIONS = ("as_json", "as_csv", "units")

# Each class lists what the classes before it have not.
CLASSES = {
    "Every model": es.Model,
    **{name: getattr(es, name) for name in ("Beam", "Frame", "Plate")},
    "Every result": Result,
    "Modes": es.Modes,
    "Modes of a beam": modes.BeamModes,
    "Modes of a frame": modes.FrameModes,
    "Modes of a plate": modes.PlateModes,
    "Comparison": es.Comparison,
    "Buckling": es.Buckling,
    "Buckling of a beam": buckling.BeamBuckling,
    "Buckling of a frame": buckling.FrameBuckling,
    "Buckling of a plate": buckling.PlateBuckling,
    "Response": es.Response,
    "Response of a beam": harmonic_members.BeamResponse,
    "Response of a frame": harmonic_members.FrameResponse,
    "Response of a plate": harmonic_plate.PlateResponse,
    "SpectrumResponse": es.SpectrumResponse,
    "SpectrumResponse of a beam": response_spectrum.BeamSpectrumResponse,
    "SpectrumResponse of a frame": response_spectrum.FrameSpectrumResponse,
    "History": es.History,
    "History of a beam": histories.BeamHistory,
    "History of a frame": histories.FrameHistory,
    "Every assessment of comfort": Assessment,
    **{
        name: getattr(es, name)
        for name in (
            "Crowd",
            "Footfall",
            "CrossingSweep",
            "Record",
            "LoadCurve",
            "Bands",
            "Screening",
            "Verdict",
            "Sensitivities",
            "Tuning",
            "Selection",
            "Sweep",
        )
    },
    **{
        f"classical.{name}": getattr(classical, name)
        for name in classical.__all__
        if inspect.isclass(getattr(classical, name))
    },
}


def described(name, function):
    parameters = [
        one.replace(annotation=one.empty)
        for one in inspect.signature(function).parameters.values()
        if one.name != "self"
    ]
    text, *parts = re.split(r"\n\n(Args|Returns|Example):\n", inspect.getdoc(function))
    sections = dict(zip(parts[::2], map(textwrap.dedent, parts[1::2]), strict=True))
    lines = [f"**`{name}{inspect.Signature(parameters)}`**", "", text, ""]
    for entry in filter(None, re.split(r"\n(?=\S)", sections.get("Args", ""))):
        argument, meaning = entry.split(": ", 1)
        lines.append(f"- `{argument}`: {' '.join(meaning.split())}")
    if "Returns" in sections:
        lines.append(f"- Returns: {' '.join(sections['Returns'].split())}")
    return "\n".join([*lines, "", "```pycon", sections["Example"], "```"])


def class_page(title, owner, listed):
    ours = [base for base in owner.__mro__ if base.__module__.startswith("eigenspan")]
    members = {name: value for base in reversed(ours) for name, value in vars(base).items()}
    fields = dataclasses.fields(owner) if dataclasses.is_dataclass(owner) else ()
    blocks, rows, methods, same = (
        [f"## {title}", inspect.getdoc(owner).split("\n\nArgs:")[0]],
        [],
        [],
        [],
    )
    if "__init__" in vars(owner) and not fields:
        methods.append(described(owner.__name__, owner.__init__))
    for name, value in members.items():
        member = getattr(owner, name)
        if name == "to_dict" and issubclass(owner, Result) and owner not in (Result, es.Modes):
            continue  # the same for every result
        if name.startswith("_") or name in {field.name for field in fields}:
            continue
        if isinstance(value, property) or hasattr(value, "attrname"):
            if listed.setdefault(value, title) == title:
                rows.append(f"| `{name}` | {' '.join(inspect.getdoc(value).split())} |")
        elif inspect.isroutine(member) and callable(member):
            if (first := listed.setdefault(value, title)) == title:
                methods.append(described(name, member))
            elif CLASSES[first] not in ours:
                same.append(f"`{name}` ({first})")
    blocks += ["\n".join(["| Attribute | Meaning |", "|---|---|", *rows])] * bool(rows)
    blocks += [f"As above: {', '.join(same)}."] * bool(same)
    return "\n\n".join(blocks + methods)


def python_page():
    listed, blocks = {}, ["## Functions"]
    for prefix, module in (("", es), ("classical.", classical)):
        functions = {name: getattr(module, name) for name in module.__all__}
        blocks += [described(prefix + n, f) for n, f in functions.items() if inspect.isfunction(f)]
    return "\n\n".join(blocks + [class_page(*item, listed) for item in CLASSES.items()])


def commands_page():
    blocks = []
    for name, command in typer.main.get_command(app).commands.items():
        rows = ["| Argument | Meaning |", "|---|---|"]
        for one in command.params:
            if one.name not in SHARED_OPTIONS:
                flags = (
                    [] if one.param_type_name == "argument" else [*one.opts, *one.secondary_opts]
                )
                usage = " ".join(filter(None, (", ".join(flags), one.metavar))).replace("|", "/")
                default = f" [default: {one.default}]" * (one.default not in (None, False, ""))
                rows.append(f"| `{usage}` | {one.help or ''}{default} |")
        blocks += [
            f"## `{name}`",
            inspect.cleandoc(command.help),
            *["\n".join(rows)] * (len(rows) > 2),
        ]
    return "\n\n".join(blocks)


def pages():
    """Each page's path, and the text that it should have."""
    for name, write in (("api.md", python_page), ("commands.md", commands_page)):
        introduction = (DOCS / name).read_text("utf-8").partition(MARK)[0]
        yield DOCS / name, f"{introduction}{MARK}\n\n{write()}\n"


if __name__ == "__main__":
    for path, text in pages():
        path.write_text(text, "utf-8")
