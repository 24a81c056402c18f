"""Nothing depends on the machine's own encoding, which on Windows is not UTF-8."""

import ast
import csv
import io
import json
import sys

import pytest
from helpers import EXAMPLES, ROOT, frame, pinned

import eigenspan as es
from eigenspan import _progress
from eigenspan._spelling import printable

# By function, the place of its encoding among its positional arguments.
READS_OR_WRITES = {"read_text": 0, "write_text": 1, "loadtxt": 99, "savetxt": 99, "genfromtxt": 99}
COMMAND = "from eigenspan._cli.main import main; main()"


def lacks_encoding(call):
    name = getattr(call.func, "attr", getattr(call.func, "id", ""))
    keywords = {keyword.arg for keyword in call.keywords}
    if "encoding" in keywords:
        return False
    if name in READS_OR_WRITES:
        return len(call.args) <= READS_OR_WRITES[name]
    if name == "open" and ast.unparse(call.func) not in ("os.open", "archive.open"):
        modes = [one.value for one in call.args if isinstance(one, ast.Constant)]
        return not set(modes) & {"rb", "wb", "ab", "xb"}
    return any(one.arg == "text" and ast.unparse(one.value) == "True" for one in call.keywords)


@pytest.mark.slow
@pytest.mark.parametrize("folder", ["src", "tests", "benchmarks", "tools"])
def test_every_text_file_and_pipe_names_its_encoding(folder):
    found = [
        f"{path.name}:{node.lineno}"
        for path in (ROOT / folder).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call) and lacks_encoding(node)
    ]
    assert found == []


@pytest.fixture
def cp1252(monkeypatch):
    """Call it to make standard output what Windows makes it when it is redirected."""
    return lambda: monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))


@pytest.mark.parametrize(
    ("text", "spelt"),
    [
        ("a = p ∫|φ| / (2 ζ M)", "a = p integral|phi| / (2 zeta M)"),
        ("n′ = this × √(ζ n)", "n' = this × sqrt(zeta n)"),
        ("2πf₁", "2 pi f1"),
        ("Sétra, m/s²", "Sétra, m/s²"),
        ("Łódź мост", "Lódz most"),
        ("\ud800", "\\ud800"),
    ],
)
def test_spellings(cp1252, text, spelt):
    cp1252()
    assert printable(text) == spelt


def test_python_can_print_a_result_and_its_columns_stay_in_line(cp1252):
    model = es.load(EXAMPLES / "footbridge.toml")
    table = model.crowd("hivoss", width=3, density=0.5, damping_ratio=0.01)._working()["working"]
    assert "ζ" in table.text()
    cp1252()
    print(table.text(), model)
    heading, _, rule = table.text().splitlines()[2:5]
    end = heading.index("zeta") + len("zeta")
    assert rule[end - 1 : end + 1] == "- "
    end = heading.index("integral|phi|") + len("integral|phi|")
    assert rule[end - 1 : end + 1] == "- "


@pytest.mark.exhaustive
@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["cp1252", "cp437"])
@pytest.mark.parametrize(
    "line", ["crowd footbridge-with-damper.toml", "footfall office-floor.toml"]
)
def test_redirected_working_has_no_escapes(new_machine, line, encoding):
    name, file = line.split()
    extra = ["--method", "hivoss", "--width", "3", "--density", "0.5"] if name == "crowd" else []
    settings = {"PYTHONIOENCODING": encoding, "EIGENSPAN_COMPILE": "never"}
    done = new_machine.python(
        COMMAND, name, EXAMPLES / file, "--working", *extra, status=None, **settings
    )
    assert "zeta" in done.stdout
    assert "\\" not in done.stdout + done.stderr
    assert "respelt" not in done.stderr


@pytest.mark.slow
def test_a_users_letters_are_respelt_with_a_remark_but_kept_in_json_and_files(
    new_machine, tmp_path
):
    def printed(*options):
        arguments = "modes", tmp_path / "model.toml", "-n", 1, *options
        return new_machine.python(COMMAND, *arguments, PYTHONIOENCODING="cp1252")

    model = frame({"a": [0, 0], "b": [4, 0]}, ["ab"], supports=[("a", "fixed")], title="Мост")
    model.save(tmp_path / "model.toml")
    done = printed()
    assert done.stdout.startswith("Most\n")
    assert "Note: Some letters were respelt" in done.stderr
    assert json.loads(printed("--json").stdout)["title"] == "Мост"
    printed("-o", tmp_path / "modes.json")
    assert json.loads((tmp_path / "modes.json").read_text("utf-8"))["title"] == "Мост"


@pytest.mark.slow
def test_redirected_csv_keeps_its_columns_and_its_names_apart(new_machine, tmp_path):
    names = ["a\N{FULLWIDTH COMMA}b", "\N{CYRILLIC CAPITAL LETTER BE}", "B", "é"]
    bands = [{"name": name, "avoid": [1, 3]} for name in names]
    model = es.from_dict(pinned().to_dict() | {"checks": bands})
    path = tmp_path / "model.toml"
    model.save(path)
    done = new_machine.python(COMMAND, "check", path, "--csv", status=1, PYTHONIOENCODING="cp1252")
    rows = list(csv.DictReader(done.stdout.splitlines()))
    assert [row["band"] for row in rows] == ["a\\uff0cb", "\\u0411", "B", "é"]
    assert "Note: Some letters were escaped" in done.stderr


def test_an_error_says_when_it_has_respelt_a_name(new_machine):
    done = new_machine.python(COMMAND, "modes", "Мост.toml", status=2, PYTHONIOENCODING="cp1252")
    assert "Error: Most.toml" in done.stderr
    assert "respelt" in done.stderr


def test_python_is_told_when_a_users_letters_are_respelt(cp1252, caplog):
    _progress._log.cache_clear()
    cp1252()
    printable("ζ = 1%")
    assert caplog.messages == []
    printable("Мост")
    assert "respelt" in caplog.text
