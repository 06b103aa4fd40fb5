import json
import subprocess
import sys
from pathlib import Path

import pytest

import reach

ROOT = Path(__file__).parents[3]


@pytest.fixture(autouse=True)
def _among_the_models(monkeypatch):
    monkeypatch.chdir(ROOT / "examples" / "models")


@pytest.fixture
def command():
    """The path of the wheel's `reach`."""
    return str(Path(sys.executable).with_name("reach"))


@pytest.fixture
def ask(command):
    """Gives the JSON lines that the command prints."""

    def ask(*arguments):
        run = subprocess.run([command, *map(str, arguments)], capture_output=True, text=True, check=False)
        assert run.returncode in (0, 1), run.stderr
        return [json.loads(line) for line in run.stdout.splitlines()]

    return ask


@pytest.fixture
def graphs():
    return reach.Spec.from_file("graphs.als")


@pytest.fixture
def cache():
    return reach.Spec.from_file("cache.als")


@pytest.fixture
def access():
    return reach.Spec.from_file("access.als")


@pytest.fixture
def hard():
    """The path of a model whose first command no test can wait for."""
    return Path(__file__).with_name("hard.als")
