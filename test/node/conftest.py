import importlib.util
import os

import pytest

from fter_ros.node.isolation import local_environment, spare_domain


@pytest.fixture(scope="session")
def ros():
    if importlib.util.find_spec("rclpy") is None:
        pytest.skip("rclpy is not installed")
    os.environ.update(local_environment(spare_domain()))
    import rclpy
    from rclpy.signals import SignalHandlerOptions

    rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
    yield
    rclpy.try_shutdown()


@pytest.fixture
def rig(ros, tmp_path):
    from node_rig import Rig

    rig = Rig(tmp_path)
    yield rig
    rig.close()
