import re
from pathlib import Path

import pytest
import yaml

from fter_ros.settings.declarations import DECLARATIONS, Settings
from fter_ros.settings.parameter_file import read_settings

CONFIG = Path(__file__).parents[2] / "config"


def test_the_default_file_holds_the_defaults_and_names_every_setting():
    assert Settings(**read_settings(CONFIG / "fter.yaml")) == Settings()
    names = re.findall(r"(?m)^    (?:# )?(\w+):", (CONFIG / "fter.yaml").read_text())
    assert sorted(names) == sorted(DECLARATIONS)


def test_the_mocap_filter_leaves_the_transform_to_the_robot():
    [node] = yaml.safe_load((CONFIG.parent / "examples" / "mocap_ekf.yaml").read_text()).values()
    assert node["ros__parameters"]["publish_tf"] is False


def test_the_paper_file_holds_the_papers_settings():
    settings = Settings(**read_settings(CONFIG / "paper.yaml"))
    assert (settings.order, settings.filter_order, settings.tau) == (3, 2, 0.1)
    assert settings.gains == (1.1, 6.75, 20.26, 32.24, 23.72, 7)
    assert not settings.screening


@pytest.mark.parametrize("name", ["lipschitz", "filter_order", "gains", "discretization"])
def test_the_default_file_gives_auto_until_a_scheme_is_uncommented(tmp_path, name):
    assert Settings(**read_settings(CONFIG / "fter.yaml")).is_auto
    copy = tmp_path / "copy.yaml"
    copy.write_text((CONFIG / "fter.yaml").read_text().replace(f"# {name}:", f"{name}:"))
    assert Settings(**read_settings(copy)).discretization == "fter_p"
