import math
from types import SimpleNamespace as Message

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from fter_ros.core.errors import FterError
from fter_ros.messages.fields import field_at, locate
from fter_ros.messages.reader import Reader
from fter_ros.messages.rotation import ANGLES
from fter_ros.messages.schema import Member
from fter_ros.settings.declarations import Settings

TYPES = {
    "arm/msg/State": {
        "header": Member("std_msgs/msg/Header"),
        "name": Member("string", True),
        "position": Member("float64", True),
        "counts": Member("uint16", True, 2),
        "tool": Member("geometry_msgs/msg/Quaternion"),
    },
    "std_msgs/msg/Header": {"frame_id": Member("string")},
    "geometry_msgs/msg/Quaternion": dict.fromkeys("xyzw", Member("float64")),
}


def read(path, **members):
    return field_at(locate(path, "arm/msg/State", TYPES.__getitem__)).read(Message(**members))


def test_elements_go_by_index_or_by_name():
    assert read("counts[1]", counts=[3, 4]) == 4.0
    assert read("position[elbow]", name=["wrist", "elbow"], position=[1.0, 2.0]) == 2.0


@pytest.mark.parametrize("path", ["position[elbow]", "position[5]", "position[wrist]"])
def test_an_element_that_a_message_lacks_is_none(path):
    assert read(path, name=["wrist"], position=[]) is None


@pytest.mark.parametrize("path", ["positon[0]", "name[0]", "tool", "tool.x.y"])
def test_a_wrong_path_lists_the_valid_ones(path):
    with pytest.raises(FterError, match=r"position\[NAME\], counts\[0..1\], tool.x.*tool.yaw"):
        Reader("arm/msg/State", TYPES.__getitem__, Settings(fields=path))


@given(st.floats(-3.1, 3.1), st.floats(-1.5, 1.5), st.floats(-3.1, 3.1), st.floats(0.1, 10))
def test_angles_agree_with_scipy_at_any_norm(roll, pitch, yaw, norm):
    x, y, z, w = norm * Rotation.from_euler("xyz", [roll, pitch, yaw]).as_quat()
    angles = [read(f"tool.{angle}", tool=Message(x=x, y=y, z=z, w=w)) for angle in ANGLES]
    assert angles == pytest.approx([roll, pitch, yaw], abs=1e-9)


def test_an_all_zero_quaternion_is_no_angle():
    assert math.isnan(read("tool.yaw", tool=Message(x=0.0, y=0.0, z=0.0, w=0.0)))
