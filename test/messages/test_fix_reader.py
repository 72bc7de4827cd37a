import math

import numpy as np
import pytest
from message_kit import LIBRARY, new, reader

from fter_ros.messages.outputs import Outputs, Row

FIX = "sensor_msgs/NavSatFix"


def fix(latitude=45.0, longitude=7.0, altitude=100.0, status=0):
    place = {"latitude": latitude, "longitude": longitude, "altitude": altitude}
    return new(FIX, header__frame_id="gps", header__stamp__sec=1, status__status=status, **place)


def place(fixes, *where):
    [(_, readings)] = fixes.read(fix(*where))
    return np.array(readings)


def from_the_centre(latitude, longitude, altitude):
    """Return the earth-centred position, and the local east, north and up as rows."""
    (sin_a, sin_o), (cos_a, cos_o) = (
        f(np.radians([latitude, longitude])) for f in (np.sin, np.cos)
    )
    up = np.array([cos_a * cos_o, cos_a * sin_o, sin_a])
    squares = np.array([6378137.0, 6378137.0, 6356752.314245]) ** 2
    east = np.array([-sin_o, cos_o, 0])
    return squares * up / math.sqrt(squares @ up**2) + altitude * up, [east, np.cross(up, east), up]


@pytest.mark.parametrize("start", [(60, 10), (-34, -58), (-17, 179.999995), (0, 0), (85, -179)])
@pytest.mark.parametrize("away", [0.0, 1.0], ids=["near", "over 100 km"])
def test_a_step_is_measured_along_the_local_axes(start, away):
    fixes = reader(FIX)
    assert place(fixes, *start, 500.0).tolist() == [0, 0, 0]
    first = start[0] + away, start[1] + away, 500.0
    second = first[0] - 2e-5, math.remainder(first[1] + 1e-5, 360), 500.3
    (before, axes), (after, _) = from_the_centre(*first), from_the_centre(*second)
    step = -place(fixes, *first) + place(fixes, *second)
    assert step == pytest.approx(np.array(axes) @ (after - before), abs=1e-5)


def test_a_message_with_no_fix_is_dropped_and_counted():
    fixes = reader(FIX)
    assert fixes.read(fix(0.0, 0.0, status=-1)) == fixes.read(fix(math.nan)) == []
    assert fixes.why_empty() == "none of its messages has a fix"
    assert ["no fix (2 in all)" in problem.text for problem in fixes.problems()] == [True]
    assert place(fixes).tolist() == [0, 0, 0] and not list(fixes.problems())


def test_up_waits_for_an_altitude():
    fixes = reader(FIX)
    assert place(fixes, 45.0, 7.0, math.nan).tolist() == [0, 0]
    place(fixes, 45.0, 7.0, 10.0)
    assert place(fixes, 45.0, 7.0, 12.0).tolist() == [0, 0, 2]


def test_an_axis_can_be_named_and_degrees_say_what_they_are():
    north, degrees = reader(FIX, fields="north"), reader(FIX, fields="latitude")
    place(north)
    assert place(north, 45.001) == pytest.approx([111.13], abs=0.01) and not north.has_velocity
    assert place(degrees) == [45] and "degrees a second" in next(degrees.problems()).text


@pytest.mark.parametrize("has_up", [True, False])
def test_the_velocity_is_a_twist_whose_angular_part_is_unknown(has_up):
    fixes = reader(FIX)
    place(fixes)
    outputs = Outputs(LIBRARY, fixes.sources, 1, {})
    row = Row(1, [0, 1.0, 0, 2.0, 0, 3.0], [True, True, has_up], [0.5] * 6, (), fixes.frames())
    messages = dict(outputs.messages(row, outputs.topics))
    twist, covered = messages["/twist"], messages["/twist_with_covariance"]
    assert twist.header.frame_id == "gps_enu" and "/odom" not in outputs.topics
    assert (twist.twist.linear.x, twist.twist.linear.y, twist.twist.linear.z) == (1, 2, 3 * has_up)
    variances = [0.25, 0.25, 0.25 if has_up else 1e6, 1e6, 1e6, 1e6]
    assert covered.twist.covariance.reshape(6, 6) == pytest.approx(np.diag(variances))
