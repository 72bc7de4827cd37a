import re

import numpy as np


def test_following_the_hint_on_an_eccentric_magnet_cuts_the_error(fter, write_log, tmp_path):
    times = np.arange(0, 9, 1 / 400)
    angle = 65 * times + 0.04 * np.sin(65 * times) + 0.02 * np.sin(130 * times)
    log, out = write_log(time=times, x=np.round(angle * 650) / 650), tmp_path / "out.csv"

    def run(*flags):
        status, _, warnings = fter("run", log, "--signal", "x", "-o", out, *flags)
        assert status == 0
        table = np.genfromtxt(out, delimiter=",", names=True)
        return warnings, np.abs(table["x_d1"][1600:] - 65).max()

    hint, before = run()
    assert hint.count("--notch") == 1
    warnings, after = run(*re.search(r"--notch \S+", hint).group().split())
    assert after < before / 20
    assert "--notch" not in warnings
