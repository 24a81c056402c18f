"""The manual's examples run, and its reference pages leave nothing out."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from helpers import EXAMPLES, ROOT
from test_interface import commands, public_objects, schema_keys

import eigenspan as es
from eigenspan import classical

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page):
    found = re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
    return [(language, text) for language, text in found if language != "console"]


def quoted_words(page):
    text = re.sub(r"^```.*?^```", "", (ROOT / "docs" / page).read_text("utf-8"), flags=re.M | re.S)
    return set(re.findall(r"\w+", " ".join(re.findall(r"`([^`]+)`", text))))


@pytest.mark.parametrize("page", [*filter(blocks, PAGES)], ids=lambda page: page.stem)
def test_examples(page, run):
    shutil.copytree(EXAMPLES, "examples")
    names, printed = {}, None
    for language, text in blocks(page):
        if language == "python":
            exec(compile(text, page.name, "exec"), names)
        elif language == "sh":
            for line in text.splitlines():
                program, *words = shlex.split(line, comments=True)
                assert program == "eigenspan"
                printed = run(*words, status=int(line.endswith("# exits 1"))).stdout
        elif language == "text":
            assert text.split() == printed.split()
        else:
            name = text.split()[1] if language == "toml" else f"model.{language}"
            Path(name).write_text(text, "utf-8")
            assert es.load(name).modes(1).frequency[0] > 0.0


def test_every_key_is_in_the_format_page():
    assert schema_keys() - quoted_words("format.md") == set()


def test_every_command_is_listed():
    assert commands().keys() - quoted_words("commands.md") == set()


def test_every_public_name_is_listed():
    names = {re.findall(r"\w+", name)[-1] for name in public_objects() if "classical." not in name}
    assert (names | set(classical.__all__)) - quoted_words("api.md") == set()
