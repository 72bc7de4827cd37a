import numpy as np
import pytest

pytest.importorskip("rclpy")

from geometry_msgs.msg import PointStamped
from node_rig import MS, point


def test_a_vibration_is_named_once_and_the_notch_is_taken_live(rig):
    rig.start(fields="point.x", sampling="on_message")
    publisher, rng = rig.publisher(PointStamped), np.random.default_rng(0)
    start, sent = rig.now(), 0

    def send():
        nonlocal sent
        while start + sent * 6 * MS < rig.now():
            t = sent * 0.006
            value = np.sin(2 * t) + 0.03 * np.sin(2 * np.pi * 15 * t) + rng.normal(0, 1e-3)
            publisher.publish(point(float(value), start + sent * 6 * MS))
            sent += 1

    assert "set notch to [15.0]" in rig.health("a steady tone at 15 Hz", send).message
    assert rig.set(notch=[15.0])[0].successful
    enough = sent + 300
    rig.until(lambda: rig.figure("samples accepted") > enough, send)
    assert "tone" not in rig.statuses[-1].message
    assert rig.log.count("a steady tone") == 1
