"""YAML as plain lists, tables and text.

The schema decides what is a number, so YAML's own guesses (2e11 is text, 010 is 8, `no` is
false) never apply. No tag builds an object.
"""

from dataclasses import dataclass
from typing import Any

import yaml

from eigenspan._errors import ModelError, shown

DEEPEST = 20
MOST_ALIASED = 5_000_000  # values that aliases may add

_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = ("", "~", "null", "Null", "NULL")


@dataclass
class _Open:
    """A list or table that is still being read; a table's keys and values alternate."""

    items: list[Any]
    start: Any
    size: int = 1


def _refuse(event: Any, message: str) -> ModelError:
    return ModelError(f"line {event.start_mark.line + 1}: {message}")


def _table(collection: _Open) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in zip(collection.items[::2], collection.items[1::2], strict=True):
        if not isinstance(key, str):
            raise _refuse(collection.start, "a key here is not text. Write keys as words.")
        if key in table:
            raise _refuse(collection.start, f"the key {shown(key)} appears twice. Give it once.")
        table[key] = value
    merged = table.pop("<<", [])
    for other in merged if isinstance(merged, list) else [merged]:
        if not isinstance(other, dict):
            raise _refuse(collection.start, "<< is not given a table. Give it an alias of one.")
        table = {**other, **table}
    return table


def _build(text: str) -> Any:
    stack, aliased = [_Open([], None)], 0
    anchors: dict[str, tuple[Any, int]] = {}
    for event in yaml.parse(text, _Loader):
        if (tag := getattr(event, "tag", None)) and tag.split(":")[-1] not in (
            "str",
            "float",
            "int",
        ):
            raise _refuse(event, f"the tag {shown(tag)} is not supported. Remove it.")
        value: Any
        if isinstance(event, yaml.CollectionStartEvent):
            stack.append(_Open([], event))
            if len(stack) > DEEPEST:
                raise _refuse(event, f"is nested over {DEEPEST} deep. Check the brackets.")
            continue
        if isinstance(event, yaml.ScalarEvent):
            is_null = not event.style and event.value in _NULLS
            value, size, anchor = None if is_null else event.value, 1, event.anchor
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchors:
                raise _refuse(event, f"*{event.anchor} has no anchor before it. Define it first.")
            (value, size), anchor = anchors[event.anchor], None
            if (aliased := aliased + size) > MOST_ALIASED:
                raise _refuse(event, f"aliases expand to over {MOST_ALIASED:,} values. Use fewer.")
        elif isinstance(event, yaml.CollectionEndEvent):
            done = stack.pop()
            value = _table(done) if isinstance(event, yaml.MappingEndEvent) else done.items
            size, anchor = done.size, done.start.anchor
        else:
            continue
        if anchor:
            anchors[anchor] = value, size
        stack[-1].items.append(value)
        stack[-1].size += size
    documents = [document for document in stack[0].items if document is not None]
    if len(documents) > 1:
        raise ModelError("holds several YAML documents. Keep one model in a file.")
    return documents[0] if documents else {}


def parse_yaml(text: str) -> Any:
    try:
        return _build(text)
    except yaml.YAMLError as error:
        reason = " ".join(str(error).replace('in "<unicode string>",', "at").split())
        raise ModelError(f"is not valid YAML: {reason}. Correct it there.") from None


def write_yaml(description: dict[str, Any]) -> str:
    return yaml.safe_dump(description, sort_keys=False, default_flow_style=None, allow_unicode=True)
