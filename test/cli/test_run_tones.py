import re

import numpy as np


def test_following_the_hint_on_an_eccentric_magnet_cuts_the_error(fter, write_log, tmp_path):
    times = np.arange(0, 6, 1 / 600)
    angle = 55 * times + 0.04 * np.sin(55 * times) + 0.02 * np.sin(110 * times)
    log, out = write_log(time=times, x=np.round(angle * 650) / 650), tmp_path / "out.csv"

    def run(*flags):
        status, _, warnings = fter("run", log, "--signal", "x", "-o", out, *flags)
        assert status == 0
        velocity = np.loadtxt(out, delimiter=",", skiprows=1600, usecols=2)
        return warnings, np.abs(velocity - 55).max()

    hint, before = run()
    assert hint.count("--notch") == 1
    warnings, after = run(*re.search(r"--notch \S+", hint).group().split())
    assert after < before / 20
    assert "--notch" not in warnings
