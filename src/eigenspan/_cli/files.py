"""Commands that write model files."""

from importlib import resources
from pathlib import Path
from typing import Annotated

import typer

from eigenspan._cli.running import tell
from eigenspan._errors import ModelError

Force = Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")]
STARTERS = ("beam", "frame", "space-frame", "plate")


def refuse_to_replace(file: Path, force: bool) -> None:
    if file.exists() and not force:
        raise ModelError("exists already. Choose another name, or add --force.", str(file))


def new(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="Where to write it. [default: KIND.toml]"),
    ] = None,
    kind: Annotated[str, typer.Option(metavar="|".join(STARTERS), help="What to model.")] = "beam",
    force: Force = False,
) -> None:
    """Write a starter model to edit. As TOML it has comments that explain each key."""
    from eigenspan._analysis.requests import choice
    from eigenspan._io import formats
    from eigenspan._io.files import write_atomically

    name = f"{choice('--kind', kind, STARTERS)}.toml"
    file = file or Path(name)
    refuse_to_replace(file, force)
    starter = (resources.files("eigenspan") / "_starters" / name).read_bytes()
    if file.suffix.lower() == ".toml":
        write_atomically(file, starter)
    else:
        formats.write(file, formats.parse(starter, name)[0])
    tell(f"Wrote {str(file)!r}. Edit it, then give it to `eigenspan modes`.")
