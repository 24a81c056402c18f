import json
import os

import pytest
from typer.testing import CliRunner

from eigenspan._cli.main import app

# Most tests are quicker compiled. `tests/compiled` compares the two ways.
os.environ.setdefault("EIGENSPAN_COMPILE", "always")


class Program:
    def __call__(self, *arguments, status=0):
        result = CliRunner().invoke(app, [str(word) for word in arguments], catch_exceptions=False)
        assert result.exit_code == status, result.stderr
        return result

    def json(self, *arguments, status=0):
        def refuse(word):
            raise AssertionError(f"{word} is not strict JSON")

        return json.loads(self(*arguments, "--json", status=status).stdout, parse_constant=refuse)


@pytest.fixture
def run(tmp_path, monkeypatch):
    """The command line, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return Program()
