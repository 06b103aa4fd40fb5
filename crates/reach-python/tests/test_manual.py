"""The code of docs/python.md, as it stands there."""

import doctest
import re
import shutil
import subprocess
import sys
from pathlib import Path

MANUAL = Path(__file__).parents[3] / "docs" / "python.md"
FILES = re.findall(r"^```python\n(.*?)^```$", MANUAL.read_text(), re.MULTILINE | re.DOTALL)


def run_pytest(folder, files):
    for number, text in enumerate(files):
        (folder / f"test_{number}.py").write_text(text)
    call = [sys.executable, "-m", "pytest", "-q"]
    return subprocess.run(call, cwd=folder, capture_output=True, text=True, check=False).stdout


def test_the_sessions():
    failed, attempted = doctest.testfile(str(MANUAL), module_relative=False)
    assert (failed, attempted > 10) == (0, True)


def test_the_files_pass(tmp_path):
    shutil.copytree(".", tmp_path, dirs_exist_ok=True)
    assert run_pytest(tmp_path, FILES).splitlines()[-1].startswith("3 passed")


def test_the_file_for_ci_fails_on_a_counterexample_and_on_a_check_of_nothing(tmp_path):
    (tmp_path / "courses.als").write_text(
        "sig A {} check good { #A < 4 } check wrong { lone A } check hollow { #A = 5 implies no A }"
    )
    report = run_pytest(tmp_path, FILES[:1])
    assert "2 failed, 1 passed" in report
    assert "FAILED: check wrong: counterexample of size 2" in report
    assert "checks nothing" in report
