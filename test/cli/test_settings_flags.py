import argparse

import numpy as np
import pytest

from fter_ros.cli.settings_flags import add_settings_flags, given_settings
from fter_ros.core.errors import FterError
from fter_ros.settings.declarations import Settings
from fter_ros.settings.parameter_file import format_parameters


@pytest.fixture
def settings(tmp_path):
    def settings(flags, node="/**", **stored):
        parser, file = argparse.ArgumentParser(), tmp_path / "p.yaml"
        add_settings_flags(parser)
        file.write_text(format_parameters(stored, node=node))
        words = flags.split() + ["--params", str(file)] * bool(stored)
        return Settings(**given_settings(parser.parse_args(words)))

    return settings


@pytest.mark.parametrize(
    ("flags", "stored", "estimator"),
    [
        ("", {}, "auto"),
        ("--order 3", {"tau": 0.1, "bandwidth": 0.0}, "auto"),
        ("--order 2", {"order": 5}, "auto"),
        ("", Settings().as_parameters(), "auto"),
        ("--order 1", Settings().as_parameters(), "auto"),
        ("--lipschitz 100", {}, "fter_p"),
        ("--gains levant", {}, "fter_p"),
        ("--order 4", {"tau": 0.1}, "fter_p"),
        ("--filter-order 1", {"bandwidth": 0.0}, "fter_p"),
        ("--tau 0.1", {"lipschitz": 100.0}, "fter_p"),
        ("--lipschitz 5", {"discretization": "fter_i"}, "fter_i"),
    ],
)
def test_file_and_flags_choose_the_estimator_together(settings, caplog, flags, stored, estimator):
    assert settings(flags, **stored).discretization == estimator
    assert not caplog.text


@pytest.mark.parametrize(
    ("flags", "stored", "warning"),
    [
        ("--lipschitz 5", {"discretization": "auto"}, "lipschitz has no effect under auto"),
        ("--bandwidth 5", {"lipschitz": 1}, "bandwidth has no effect under fter_p"),
        ("--min-bandwidth 5 --notch 50", {"lipschitz": 1}, "min_bandwidth has no effect"),
        ("--order 1", {"gains": [1, 2, 3, 4]}, "the gains are Levant's"),
        ("--lipschitz 1,500.0", {}, "1,500.0 is read as a list"),
    ],
)
def test_what_may_surprise_gets_a_warning(settings, caplog, flags, stored, warning):
    settings(flags, **stored)
    assert warning in caplog.text


def test_the_flag_node_chooses_the_sections(settings, caplog):
    assert settings("--node arm/knee", node="/*/knee", order=1).order == 1
    assert not caplog.text
    with pytest.raises(FterError, match="no settings for /hip"):
        settings("--node hip", node="/*/knee", order=1)
    with pytest.raises(FterError, match="--params"):
        settings("--node hip")


@pytest.mark.parametrize("column", ["Uhr (s)", "2"])
def test_in_a_table_the_time_field_is_a_column(fter, write_log, tmp_path, column):
    seconds = np.arange(100) / 50
    log, out = write_log(**{"x": 3 * seconds, "Uhr (s)": seconds}), tmp_path / "out.csv"
    assert fter("run", log, "--signal", "x", "--time-field", column, "-o", out)[0] == 0
    assert np.loadtxt(out, delimiter=",", skiprows=1)[-1, 2] == pytest.approx(3, rel=0.01)
