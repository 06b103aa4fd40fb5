"""The wheel's `reach` behaves as a native program does."""

import json
import os
import signal
import subprocess
import sys
from subprocess import PIPE

import pytest

import reach


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("check courses.als", 0),
        ("check folders.als", 1),
        ("count \udcff.als", 2),
        ("nonsense", 2),
        ("count graphs.als --scope 30 --timeout 0.1", 3),
    ],
    ids=ascii,
)
def test_exit_status(command, arguments, status):
    run = subprocess.run([command, *arguments.split()], capture_output=True, check=False)
    assert run.returncode == status
    assert b"Traceback" not in run.stderr


def test_the_module_runs_as_the_command():
    assert subprocess.check_output([sys.executable, "-m", "reach", "--version"], text=True).split() == [
        "reach",
        reach.__version__,
    ]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_finishes_the_output(command, stop):
    with subprocess.Popen([command, "count", "graphs.als", "--scope=30"], stdout=PIPE, stderr=PIPE) as run:
        run.stdout.readline()
        run.send_signal(stop)
        output, errors = run.communicate()
    assert run.returncode == 3
    assert output.splitlines()[-1].startswith(b"total")
    assert errors.startswith(b"error: interrupted")


def test_a_closed_pipe_is_no_fault(command):
    call = [command, "list", "graphs.als", "--scope=30", "--format=jsonl"]
    with subprocess.Popen(call, stdout=PIPE, stderr=PIPE) as run:
        assert json.loads(run.stdout.readline())["size"] == 0
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", 0)


def test_no_file_takes_the_place_of_a_closed_output(command, tmp_path):
    call = [command, "list", "graphs.als", "--state", tmp_path / "state"]
    subprocess.run(call, preexec_fn=lambda: os.close(1), check=True)
    assert (tmp_path / "state.lock").read_bytes() == b""
