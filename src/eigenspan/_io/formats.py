"""Model files: from a path to a description, and back. The file's ending names its format."""

import json
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from eigenspan._errors import ModelError, listing, problems_of, shown
from eigenspan._io.files import decode, read_bytes, write_atomically


def _parse_toml(text: str) -> Any:
    try:
        return tomllib.loads(text)
    except ValueError as error:
        raise ModelError(
            f"is not valid TOML: {error}. Give each key once, and put words and values "
            'with units in quotes, such as "6 m".'
        ) from None


def _write_toml(description: dict[str, Any]) -> str:
    import tomli_w

    return tomli_w.dumps(description)


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise ModelError(f"the key {shown(key)} appears twice in one table. Give it once.")
        table[key] = value
    return table


def _parse_json(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_unique)
    except ModelError:
        raise
    except ValueError as error:
        raise ModelError(f"is not valid JSON: {error}. Correct it there.") from None


def _write_json(description: dict[str, Any]) -> str:
    return json.dumps(description, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def _parse_yaml(text: str) -> Any:
    from eigenspan._io.yaml_text import parse_yaml

    return parse_yaml(text)


def _write_yaml(description: dict[str, Any]) -> str:
    from eigenspan._io.yaml_text import write_yaml

    return write_yaml(description)


class Format(NamedTuple):
    read: Callable[[bytes, list[str]], Any]  # may add warnings to the list
    write: Callable[[dict[str, Any]], str | bytes]


def _from_text(parse: Callable[[str], Any]) -> Callable[[bytes, list[str]], Any]:
    return lambda content, warnings: parse(decode(content, warnings))


FORMATS = {
    ".toml": Format(_from_text(_parse_toml), _write_toml),
    ".json": Format(_from_text(_parse_json), _write_json),
    ".yaml": Format(_from_text(_parse_yaml), _write_yaml),
    ".yml": Format(_from_text(_parse_yaml), _write_yaml),
}


def format_of(name: str) -> Format:
    if (known := FORMATS.get(Path(name).suffix.lower())) is None:
        endings = listing(FORMATS, joint="or")
        raise ModelError(f"has no ending that names a format. Use {endings}.", name)
    return known


def parse(content: bytes, name: str) -> tuple[Any, list[str]]:
    """A file's description, and any warnings from reading it."""
    reader = format_of(name).read
    warnings: list[str] = []
    try:
        return reader(content, warnings), warnings
    except ModelError as error:
        raise ModelError(problems_of(error), name) from None
    except RecursionError:
        raise ModelError("is nested too deeply. Check the brackets.", name) from None


def read(path: Path) -> tuple[Any, list[str]]:
    return parse(read_bytes(path), str(path))


def write(path: Path, description: dict[str, Any]) -> None:
    write_atomically(path, format_of(str(path)).write(description))
