"""Recordings made by other people's tools."""

import numpy as np
import pytest

from fter_ros.recordings import field_of, open_recording, topic_of


@pytest.mark.parametrize(
    ("path", "name", "count", "first_time", "first_value"),
    [
        ("pendulum/data_measured.csv", "position", 4000, 0, -1.457236591136279458e-03),
        ("quadrotor/B3_figure8_fast_rep1.csv", "py", 2677, 1772421496948165178, 0.008569),
        (
            "csv_plotjuggler/turtle.csv",
            "/turtle2/cmd_vel/linear/x",
            207,
            1396293888886000000,
            1.723382,
        ),
        (
            "csv_rostopic/fake_joints.csv",
            "field.position0",
            2725,
            1486559106139644064,
            5.08752096556,
        ),
        ("csv_ros2_echo/odom_noisy.csv", "5", 1193, 108488000000, 0.8083303010115466),
    ],
)
def test_tables(recordings, path, name, count, first_time, first_value):
    [signal] = open_recording(recordings / path).read([name])
    assert (len(signal.values), signal.stamps[0]) == (count, first_time)
    assert signal.values[0] == first_value


@pytest.mark.parametrize(
    "path",
    [
        "husky/test1.bag",
        "xsens_bursty/tilt_laser.bag",
        "db3_no_definitions",
        "mcap_joints",
        "db3_zstd",
        "mcap_zstd",
    ],
)
def test_every_listed_signal_of_a_bag_is_what_rosbags_decodes(recordings, path):
    highlevel = pytest.importorskip("rosbags.highlevel")
    from rosbags.typesys import Stores, get_typestore

    from fter_ros.messages.fields import field_at, locate
    from fter_ros.recordings.bag.decoder import Decoder
    from fter_ros.recordings.bag.storage import Topic

    bag = open_recording(recordings / path)
    listed = bag.contents().signals
    names = [name for name in listed if ".." not in name]
    assert names
    store = get_typestore(Stores.ROS2_FOXY)
    with highlevel.AnyReader([recordings / path], default_typestore=store) as reader:
        decoders, messages = {}, {}
        for c, time, data in reader.messages():
            if c.topic not in decoders:
                decoders[c.topic] = Decoder(Topic(c.topic, c.msgtype, "cdr", c.msgdef.data))
            messages.setdefault(c.topic, []).append((time, reader.deserialize(data, c.msgtype)))
    for name, signal in zip(names, bag.read(names), strict=True):
        kind = decoders[topic_of(name)].kind
        field = field_at(locate(field_of(name), kind.name, kind.describe))
        expected = [(time, field.read(message)) for time, message in messages[topic_of(name)]]
        times, values = zip(*(pair for pair in expected if pair[1] is not None), strict=True)
        assert signal.received.tolist() == list(times)
        np.testing.assert_array_equal(signal.values, values)
        assert listed[name].count == len(values)
