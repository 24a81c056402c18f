"""The model that the page holds, which is TOML text: opening it, and writing edits back into it."""

import json
import re
import tomllib
from importlib import resources
from pathlib import Path
from typing import Any

import tomlkit

from eigenspan._api.loading import from_reader
from eigenspan._errors import ModelError, problems_of
from eigenspan._files.disk import Importing, ReadLog, decode
from eigenspan._io import formats
from eigenspan._io.sheets import layout
from eigenspan._model.frames.frame import frame_schema
from eigenspan._model.reading.fields import folded
from eigenspan._model.reading.validation import tidied
from eigenspan._quantities import Remark, remarks_among, warnings_among
from eigenspan._views.labels import place_in_words

_COMMENT = re.compile(r"""^(?:[^#"'\n]|"[^"\n]*"|'[^'\n]*')*+(#.*)$""", re.MULTILINE)


def examples() -> dict[str, Path]:
    """In the package once installed, or beside it in a checkout."""
    package = Path(str(resources.files("eigenspan")))
    folders = package / "_starters", package / "_examples", package.parent.parent / "examples"
    return {path.name: path for folder in folders for path in sorted(folder.glob("*.toml"))}


def schema_of(description: dict[str, Any]) -> Any:
    kind = next((value for key, value in description.items() if folded(str(key)) == "kind"), "")
    word = folded(kind) if isinstance(kind, str) else ""
    if word == "frame":
        return frame_schema(description)
    return layout.schema_for("plate" if word == "plate" else "beam", False)


def parsed(text: str) -> dict[str, Any]:
    """With its keys spelt as the schema does."""
    typed = formats.parse(text.encode(errors="replace"), "model.toml", ReadLog())
    return dict(tidied(typed, schema_of(typed), (), []))


def as_text(description: Any) -> str:
    plain = json.loads(json.dumps(description, default=str), parse_constant=str)
    try:
        return str(formats.FORMATS[".toml"].write(plain))
    except TypeError:
        raise ModelError(
            "has an empty value in a list, which cannot be edited. Fill it in."
        ) from None


def _rename_key(table: Any, old: list[str], new: list[str]) -> None:
    """Give a table these keys, of which one differs, with its items in the same order."""
    first = next(at for at, (a, b) in enumerate(zip(old, new, strict=True)) if a != b)
    is_one_block = isinstance(table, tomlkit.items.Table | tomlkit.items.InlineTable)
    if is_one_block and isinstance(table[old[first]], tomlkit.items.Array):
        body = table.value.body  # a node keeps its line, and so its comments
        at = next(at for at, (key, _) in enumerate(body) if key and key.key == old[first])
        body[at] = tomlkit.key(new[first]), body[at][1]
        return
    moved = [table.pop(key) for key in old[first:]]
    table.update(zip(new[first:], moved, strict=True))


def _bring_up(item: Any, old: Any, new: Any) -> None:
    """Changes a table or a list of the document as little as will make it `new`."""
    if isinstance(old, list):
        if len(new) < len(old):
            kept = iter([*new, None])
            wanted, gone = next(kept), []
            for at, one in enumerate(old):
                if one == wanted:
                    wanted = next(kept)
                else:
                    gone.append(at)
            gone = gone if len(gone) == len(old) - len(new) else list(range(len(new), len(old)))
            for at in reversed(gone):
                del item[at]
            old = [one for at, one in enumerate(old) if at not in gone]
        for value in new[len(old) :]:
            item.append(_inline(value) if isinstance(item, tomlkit.items.Array) else value)
        shared: Any = range(len(old))
    else:
        if len(old) == len(new) and [*old] != [*new] and [*old.values()] == [*new.values()]:
            _rename_key(item, list(old), list(new))
            return
        for key in old.keys() - new.keys():
            del item[key]
        for key in (key for key in new if key not in old):
            item[key] = _inline(new[key])
        shared = old.keys() & new.keys()
    for key in shared:
        if type(old[key]) is type(new[key]) and isinstance(new[key], dict | list):
            if json.dumps(old[key], default=str) != json.dumps(new[key], default=str):
                _bring_up(item[key], old[key], new[key])
        elif old[key] != new[key]:
            item[key] = _inline(new[key])


def _inline(value: Any) -> Any:
    if isinstance(value, dict):
        (table := tomlkit.inline_table()).update({key: _inline(one) for key, one in value.items()})
        return table
    if isinstance(value, list):
        (array := tomlkit.array()).extend(map(_inline, value))
        return array
    return value


def _with_key_respelt(text: str, description: dict[str, Any]) -> str | None:
    """Rename one node or section that is written with dotted keys, as in `nodes.a = [0, 0]`."""
    before = tomllib.loads(text)
    for table in ("nodes", "sections"):
        old, new = list(before.get(table, ())), list(description.get(table, ()))
        renamed = [(a, b) for a, b in zip(old, new, strict=False) if a != b]
        if len(old) == len(new) and len(renamed) == 1:
            old_key, new_key = (tomlkit.key(name).as_string() for name in renamed[0])
            start = rf"(?m)^([ \t]*\[?{table}\.){re.escape(old_key)}(?=[ \t]*[=.\]])"
            return re.sub(start, r"\g<1>" + new_key.replace("\\", r"\\"), text)
    return None


def rewritten(text: str, description: dict[str, Any]) -> str:
    """The text, changed to say this, with its comments where they were."""
    if not (comments := _COMMENT.findall(text)):
        return as_text(description)
    try:
        text = _with_key_respelt(text, description) or text
        _bring_up(document := tomlkit.parse(text), tomllib.loads(text), description)
        if tomllib.loads(changed := tomlkit.dumps(document)) == description:
            return changed
    except (tomlkit.exceptions.TOMLKitError, ValueError, LookupError, TypeError):
        pass  # a layout that cannot be changed in place, whose comments go to the top
    return "\n".join((*comments, as_text(description)))


def _names_a_file(description: dict[str, Any]) -> bool:
    lists = (description.get(key) for key in ("records", "timed_loads"))
    tables = [
        description.get("response_spectrum"),
        *(one for items in lists if isinstance(items, list) for one in items),
    ]
    return any(isinstance(table, dict) and "file" in table for table in tables)


def opened(content: bytes, name: str, folder: Path | None, importing: Importing) -> dict[str, Any]:
    """A file, ready to edit. Its logic may still be wrong; the page then shows where."""
    log, is_toml = ReadLog(None, importing), name.lower().endswith(".toml")  # so no INCLUDE
    try:
        typed = formats.parse(content, name, log)
    except ModelError as error:
        if is_toml and not any(importing):
            return {"name": name, "text": decode(content, []), "notes": [], "remarks": []}
        raise log.located(error, name) from None
    if not isinstance(typed, dict):
        raise ModelError("is no model. Give a table of keys, such as kind.", name)
    description, log.folder = tidied(typed, schema_of(typed), (), []), folder
    text, messages = decode(content, []) if is_toml else as_text(description), list(log.warnings)
    try:
        model = from_reader(lambda _: typed, name, log)
    except ModelError:
        pass
    else:
        messages[:0] = model.remarks[: bool(log.counts)]
        if _names_a_file(description):  # which the page could not name again
            text = "\n".join((*_COMMENT.findall(text), as_text(model.to_dict())))
            messages.append(Remark("The tables that it names are taken into the model."))
    return {
        "name": name,
        "text": text,
        "notes": warnings_among(messages),
        "remarks": remarks_among(messages),
    }


def problem_list(error: ModelError) -> list[dict[str, Any]]:
    return [
        {
            "place": problem.place,
            "message": problem.message,
            "text": ": ".join(filter(None, (place_in_words(problem.place), problem.message))),
        }
        for problem in problems_of(error)[:50]
    ]
