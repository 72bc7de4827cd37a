"""With no compiler the same source runs as Python: it gives the same numbers, and says so."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import fter_ros
from fter_ros.core.checks import DISCRETIZATIONS
from fter_ros.core.estimator import COMPILED

pytestmark = pytest.mark.skipif(not COMPILED, reason="there is no compiled form to compare with")

SIGNALS = ["--signal", "x", "--signal", "counts"]
RUNS = {
    "auto": SIGNALS,
    "auto_as_it_comes": [*SIGNALS, "--screening", "false", "--order", "3", "--bandwidth", "9"],
    "auto_on_message": ["--signal", "yaw", "--wrap", "6.2832", "--sampling", "on_message"],
    "auto_notched": ["--signal", "x", "--notch", "17", "--min-bandwidth", "2"],
    "pose": ["--pose", "x,y,yaw"],
    **{name: [*SIGNALS, "--discretization", name] for name in DISCRETIZATIONS},
}
SCRIPT = f"""
import sys
import numpy as np
from fter_ros import differentiate
from fter_ros.cli.main import main

log, form = sys.argv[1:]
for name, flags in {RUNS}.items():
    assert main(["run", log, *flags, "--stddev", "-o", f"{{name}}.{{form}}.csv"]) == 0
t, x = np.loadtxt(log, delimiter=",", skiprows=1).T[:2]
arrays = [
    differentiate(x, times=t, discretization=name, stddev=True, lipschitz=1e4)
    for name in {["auto", *DISCRETIZATIONS]}
]
np.savetxt(f"arrays.{{form}}.csv", np.reshape(arrays, (-1, 3)), delimiter=",")
"""


def test_both_forms_give_the_same_numbers_and_the_slow_one_says_so(write_log, tmp_path):
    rng = np.random.default_rng(0)
    t = np.cumsum(rng.uniform(0.008, 0.012, 300)) + 0.3 * (np.arange(300) > 250)
    x, y, yaw = rng.normal([np.sin(2 * t), abs(t - 1), 3 * t], 1e-3)
    x[80] += 5
    x[150:] -= 2
    x[200:210] = x[200]
    counts = np.round(20 * np.sin(np.minimum(t, 2)))
    log = write_log(time=t, x=x, y=y, yaw=(yaw + np.pi) % (2 * np.pi) - np.pi, counts=counts)

    package = Path(fter_ros.__file__).parent
    shutil.copytree(package, tmp_path / "plain/fter_ros", ignore=shutil.ignore_patterns("*.so"))
    for form, folder in {"compiled": package.parent, "plain": tmp_path / "plain"}.items():
        done = subprocess.run(
            [sys.executable, "-c", SCRIPT, log, form],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(folder)},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        assert done.stderr.count("install a C compiler") == len(RUNS) * (form == "plain")

    for name in [*RUNS, "arrays"]:
        plain, compiled = (
            np.genfromtxt(tmp_path / f"{name}.{form}.csv", delimiter=",", skip_header=1)
            for form in ("plain", "compiled")
        )
        assert len(plain) > 200
        np.testing.assert_array_equal(plain, compiled, err_msg=name)
