import numpy as np
import pytest
import yaml

pytest.importorskip("rclpy")

from geometry_msgs.msg import PointStamped
from node_rig import MS, point
from rcl_interfaces.srv import DescribeParameters, ListParameters, SetParametersAtomically
from rclpy.parameter import Parameter
from std_msgs.msg import Float64

from fter_ros.core.gains import levant_gains
from fter_ros.settings.declarations import DECLARATIONS, Settings
from fter_ros.settings.parameter_file import read_settings


def test_reals_stay_real_however_they_are_written(rig, tmp_path):
    file = tmp_path / "p.yaml"
    text = "/**:\r\n  ros__parameters:\r\n    lipschitz: 10\r\n    tau: 1e-3\r\n"
    file.write_text(text + "    gains: [1.1, 3, 4, 3]\r\n    ordre: 3\r\n", encoding="utf-16")
    rig.start("--params-file", file)
    assert repr(rig.get("lipschitz", "tau", "gains")) == "[10.0, 0.001, [1.1, 3.0, 4.0, 3.0]]"
    assert "/input: fter_p, order 2, filter_order 1, lipschitz 10, tau 0.001 s" in rig.log
    assert "unknown parameter 'ordre' is ignored; did you mean 'order'?" in rig.log
    assert all(result.successful for result in rig.set(lipschitz="1e-3", wrap=10, timeout=2.5))
    assert repr(rig.get("lipschitz", "wrap", "timeout")) == "[0.001, 10.0, 2.5]"

    described = rig.call(DescribeParameters, "describe_parameters", names=list(DECLARATIONS))
    for descriptor in described.descriptors:
        assert descriptor.description
        assert not descriptor.floating_point_range
        assert descriptor.read_only != DECLARATIONS[descriptor.name].live


def test_the_field_y_is_no_truth_value(rig, tmp_path):
    file = tmp_path / "p.yaml"
    file.write_text("/**:\n  ros__parameters:\n    fields: [x, y]\n    lipschitz: [1e3, 2]\n")
    assert rig.start("--params-file", file).get("fields", "lipschitz") == [["x", "y"], [1000, 2]]
    rig.restart("-p", "fields:=[y, position[elbow]]")
    assert rig.get("fields") == [["y", "position[elbow]"]]


def test_a_tuned_file_loads_unchanged(rig, fter, tmp_path, write_log):
    times = np.arange(400) / 50
    noisy = np.sin(2 * times) + np.random.default_rng(0).normal(0, 0.002, len(times))
    table, file = write_log(time=times, x=noisy), tmp_path / "tuned.yaml"
    assert fter("tune", table, "--signal", "x", "--order", 2, "-o", file)[0] == 0
    tuned = Settings(**read_settings(file)).as_parameters()
    assert rig.start("--params-file", file).get(*tuned) == list(tuned.values())
    assert "unknown" not in rig.log


def test_a_file_for_another_node_gets_a_warning(rig, tmp_path):
    file = tmp_path / "p.yaml"
    file.write_text("other:\n  ros__parameters:\n    order: 3\n")
    assert rig.start("--params-file", file).get("order") == [2]
    assert "it is for /other" in rig.log


def test_a_refused_request_changes_nothing_and_the_log_says_why(rig):
    before = rig.start(input_type="std_msgs/msg/Float64").get(*DECLARATIONS)
    refusals = {"order": 12, "tau": 1e-6, "gains": [1.0], "fields": "x", "lipshitz": 1.0}
    for name, value in refusals.items():
        [result] = rig.set(**{name: value})
        assert not result.successful
        assert name in result.reason
        assert f"refused: {result.reason}" in rig.log
    both = [Parameter("order", value=3), Parameter("lipschitz", value=[1.0, 2.0])]
    request = {"parameters": [parameter.to_parameter_msg() for parameter in both]}
    answer = rig.call(SetParametersAtomically, "set_parameters_atomically", **request)
    assert not answer.result.successful
    assert rig.get(*DECLARATIONS) == before
    assert "did you mean 'lipschitz'?" in rig.log


def test_a_new_order_goes_back_to_levants_gains(rig):
    rig.start(gains=[1.1, 3, 4, 3]).set(order=3)
    assert rig.get("gains") == [list(levant_gains(4))]
    assert "back to Levant's" in rig.log


def test_a_dump_loads_again_at_run_time_and_at_the_start(rig, tmp_path):
    rig.start(order=1, gains=[1.1, 2, 2.5], lipschitz=7, fields="data[0]")
    names = sorted(rig.call(ListParameters, "list_parameters").result.names)
    dump = dict(zip(names, rig.get(*names), strict=True))
    rig.set(order=4, lipschitz=1.0)
    assert all(result.successful for result in rig.set(**dump))
    assert rig.get(*names) == list(dump.values())

    file = tmp_path / "dump.yaml"
    file.write_text(yaml.dump({f"{rig.namespace}/fter": {"ros__parameters": dump}}))
    rig.restart("--params-file", file)
    assert rig.get(*names) == list(dump.values())
    assert "unknown" not in rig.log


def test_auto_lasts_until_a_setting_of_the_schemes_changes(rig):
    names = sorted(DECLARATIONS)
    dump = dict(zip(names, rig.start(child_frame="010").get(*names), strict=True))
    loaded = dump | {"child_frame": 8}  # As `ros2 param load` sends it.
    assert all(result.successful for result in rig.set(**loaded) + rig.set(order=3))
    assert rig.get("discretization") == ["auto"]
    assert "no effect" not in rig.log

    rig.set(lipschitz=5.0)
    assert rig.get("discretization") == ["fter_p"]
    assert "auto cannot use this lipschitz, so fter_p takes over" in rig.log
    rig.set(bandwidth=3.0)
    assert "bandwidth has no effect under fter_p" in rig.log
    assert all(result.successful for result in rig.set(**loaded))
    assert rig.get(*names) == list(dump.values())


def test_what_auto_reads_is_listed_ahead_of_what_switches_it_off(rig):
    rig.embed()
    listed = rig.call(ListParameters, "list_parameters").result.names
    names = [name for name in listed if name in DECLARATIONS]
    assert names[:4] == ["bandwidth", "min_bandwidth", "notch", "order"]
    assert names[10:14] == ["discretization", "lipschitz", "filter_order", "gains"]
    for name in ["order", *names[11:14]]:
        assert "switches auto off" in DECLARATIONS[name].description


@pytest.mark.parametrize(
    ("nudge", "advice", "cure"),
    [
        ({"lipschitz": 101.0}, "set discretization to auto", {"discretization": "auto"}),
        ({"filter_order": 2}, "or to fter_p to stay", {"discretization": "fter_p"}),
        ({"order": 4}, "set order to 3 or less and", {"order": 3, "discretization": "auto"}),
    ],
)
def test_leaving_auto_unasked_is_reported_until_an_estimator_is_named(rig, nudge, advice, cure):
    rig.embed()
    assert "auto off" not in rig.health().message
    rig.set(**nudge)
    rig.set(wrap=1.0)
    for _ in range(2):
        assert advice in rig.health(f"a change of {next(iter(nudge))} switched auto off").message
    assert all(result.successful for result in rig.set(**cure))
    rig.until(lambda: "auto off" not in rig.statuses[-1].message)


def test_both_bandwidths_move_in_one_request(rig):
    rig.embed(bandwidth=10.0, min_bandwidth=5.0)
    assert not rig.set(bandwidth=2.0)[0].successful
    assert all(result.successful for result in rig.set(bandwidth=2.0, min_bandwidth=1.0))


def test_a_notch_keeps_the_type_that_its_editor_sends(rig):
    rig.embed()
    for sent, stored in [("50", "50.0"), ("0", ""), (50, 50.0), (0.0, 0.0), ([50], [50.0])]:
        assert rig.set(notch=sent)[0].successful
        assert repr(rig.get("notch")) == repr([stored])


def test_a_range_keeps_the_type_that_its_editor_sends(rig):
    assert rig.start().get("valid_range") == [""]
    for sent, stored in [("0, 8", "[0.0, 8.0]"), ("", ""), ([0, 8], [0, 8]), ([], [])]:
        assert rig.set(valid_range=sent)[0].successful
        assert rig.get("valid_range") == [stored]


def test_a_bound_with_a_thousands_mark_stops_the_node(rig, tmp_path):
    file = tmp_path / "p.yaml"
    file.write_text("/**:\n  ros__parameters:\n    lipschitz: 1,500.0\n    fields: [x, y]\n")
    assert rig.start("--params-file", file).ended() == 2
    assert "1,500.0 is ambiguous" in rig.log


def test_the_estimates_carry_over_each_change(rig):
    rig.start(fields="point.x", sampling="on_message", lipschitz=1000, timeout=100)
    publisher = rig.publisher(PointStamped)
    changes = [{}, {"order": 3}, {"discretization": "FTER-I"}, {"filter_order": 0}, {"order": 1}]
    for number, change in enumerate(changes):
        assert all(result.successful for result in rig.set(**change))
        for k in range(number * 200, number * 200 + 200):
            publisher.publish(point(0.002 * k, (k + 1) * MS))
        rig.until(lambda n=number: len(rig.arrays) == 200 * n + 200)
        if not change:
            rig.set(lipschitz=10)
    assert [message.data[1] for message in rig.arrays[199:]] == pytest.approx([2] * 801, abs=0.05)
    assert [len(rig.arrays[k].data) for k in (199, 200, 999)] == [3, 4, 2]


def test_tau_and_sampling_change_the_timer(rig):
    publisher = rig.start(sampling="on_message", tau=1000.0, lipschitz=1).publisher(Float64)
    publisher.publish(Float64(data=1.0))
    rig.until(lambda: rig.arrays)
    rig.set(sampling="hold")
    rig.health()
    assert len(rig.arrays) == 1
    rig.set(tau=0.01)
    rig.until(lambda: len(rig.arrays) > 50)
    assert rig.estimates[-1].tolist() == [1, 0, 0]
