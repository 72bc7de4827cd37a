"""The README's console examples, pasted as they stand."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from fter_ros.core.estimator import COMPILED

README = Path(__file__).parents[2] / "README.md"


def test_each_command_works_and_prints_what_is_shown(tmp_path):
    pytest.importorskip("rosbags")
    if not COMPILED:
        pytest.skip("tuning is slow in plain Python")
    blocks = re.findall(r"```console\n(.*?)```", README.read_text("utf-8"), re.DOTALL)
    examples = re.findall(r"^\$ (.+)\n((?:[^$].*\n)*)", "".join(blocks), re.MULTILINE)
    assert len(examples) > 5
    fter = f'fter() {{ {shlex.quote(sys.executable)} -m fter_ros "$@"; }}'
    for command, shown in examples:
        script = ["bash", "-o", "pipefail", "-c", f"{fter}; {command}"]
        done = subprocess.run(script, cwd=tmp_path, capture_output=True, text=True, timeout=900)
        assert done.returncode == 0, done.stderr
        assert not shown or done.stdout == shown
