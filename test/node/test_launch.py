import os
import signal
import sys

import pytest

pytest.importorskip("rclpy")
pytest.importorskip("launch_ros")
pytest.importorskip("ros2launch")

from ament_index_python import get_packages_with_prefixes
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseStamped, TransformStamped, TwistStamped
from nav_msgs.msg import Odometry
from node_rig import stamp
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64

if "fter_ros" not in get_packages_with_prefixes():
    pytest.skip("fter_ros is not in a sourced workspace", allow_module_level=True)

ROS2 = [sys.executable, "-c", "from ros2cli.cli import main; raise SystemExit(main())"]


def test_the_launch_arguments_reach_the_node(rig, tmp_path):
    file = tmp_path / "my settings.yaml"
    file.write_text("/**:\n  ros__parameters:\n    order: 3\n    sampling: hold\n")
    arguments = ["input:=encoder", "output:=speed", f"namespace:={rig.namespace}", "name:=wheel"]
    rig.run([*ROS2, "launch", "fter_ros", "fter.launch.py", f"params_file:={file}", *arguments])
    rig.listen("speed")
    publisher = rig.peer.create_publisher(Float64, "encoder", 10)
    rig.until(lambda: rig.arrays and rig.stamped, lambda: publisher.publish(Float64(data=3.0)))
    assert list(rig.arrays[0].data) == [3, 0, 0, 0]
    rig.until(lambda: ("wheel", rig.namespace) in rig.peer.get_node_names_and_namespaces())


def test_an_argument_wins_over_every_section_of_the_file(rig, tmp_path):
    file = tmp_path / "p.yaml"
    section = "{ros__parameters: {use_sim_time: false, lipschitz: 10}}"
    file.write_text(f"/**: {section}\n/**/fter: {section}\n")
    arguments = [
        "use_sim_time:=true",
        "lipschitz:=2.5",
        "valid_range:=[0, 8.0]",
        "child_frame:=010",
    ]
    place = [f"params_file:={file}", f"namespace:={rig.namespace}"]
    rig.run([*ROS2, "launch", "fter_ros", "fter.launch.py", *place, *arguments])
    rig.peer.create_subscription(DiagnosticArray, "/diagnostics", rig.statuses.append, 10)
    names = [argument.partition(":=")[0] for argument in arguments]
    assert rig.get(*names) == [True, 2.5, [0, 8], "010"]


PARENT = """<launch>
  <arg name="timeout" default="never"/>
  <arg name="input" default="/inherited"/>
  <include file="$(find-pkg-share fter_ros)/launch/fter.launch.py">
    <arg name="namespace" value="NAMESPACE"/>
    <arg name="order" value="1"/>
  </include>
  <arg name="name" default="camera"/>
  <arg name="tau" default="own"/>
  <log message="afterwards: $(var name) $(var tau) $(var timeout)"/>
</launch>"""


def test_it_neither_leaks_nor_takes_a_parents_argument_for_a_setting(rig, tmp_path):
    pytest.importorskip("launch_xml")
    file = tmp_path / "parent.launch.xml"
    file.write_text(PARENT.replace("NAMESPACE", rig.namespace))
    rig.run([*ROS2, "launch", str(file)])
    rig.until(lambda: "differentiating /inherited" in rig.log)
    assert "order 1" in rig.log
    assert "takes input:=/inherited" in rig.log
    assert "ignores timeout:=never" in rig.log
    assert "afterwards: camera own never" in rig.log


def launch_tree(rig, tmp_path, body, **passed):
    """Launch a parent, in which INCLUDE stands for our file with the arguments passed."""
    pytest.importorskip("launch_xml")
    arguments = "".join(f'<arg name="{name}" value="{value}"/>' for name, value in passed.items())
    ours = "$(find-pkg-share fter_ros)/launch/fter.launch.py"
    body = body.replace("INCLUDE", f'<include file="{ours}">{arguments}</include>')
    file = tmp_path / "parent.launch.xml"
    file.write_text(f"<launch>{body}</launch>")
    rig.run([*ROS2, "launch", str(file)])
    rig.until(lambda: "differentiating" in rig.log)


@pytest.mark.parametrize(
    ("push", "output", "topic"),
    [
        ('<push_ros_namespace namespace="$(var namespace)"/>', "screen", "derivatives"),
        ("", "v", "v"),
    ],
    ids=["its own", "meant for us"],
)
def test_a_parents_namespace_and_output(rig, tmp_path, push, output, topic):
    declared = {"namespace": rig.namespace[1:], "output": output}
    arguments = "".join(f'<arg name="{n}" default="{value}"/>' for n, value in declared.items())
    launch_tree(rig, tmp_path, f"{arguments}<group>{push}INCLUDE</group>", input="ticks")
    assert f"differentiating {rig.namespace}/ticks:" in rig.log
    rig.until(lambda: rig.peer.count_publishers(topic))


@pytest.mark.parametrize("by_file", [False, True])
def test_what_is_passed_wins_over_a_parameter_for_all_nodes(rig, tmp_path, by_file):
    ours, everyones = tmp_path / "ours.yaml", tmp_path / "all.yaml"
    ours.write_text("/**: {ros__parameters: {tau: 0.04}}")
    everyones.write_text("/**: {ros__parameters: {tau: 0.3, bandwidth: 7.0}}")
    body = f"""<set_parameters_from_file filename="{everyones}"/>
        <set_parameter name="tau" value="0.5"/> <set_parameter name="order" value="1"/> INCLUDE
        <node pkg="fter_ros" exec="fter_node" name="later" namespace="later" output="screen"/>"""
    launch_tree(rig, tmp_path, body, **{"params_file": ours} if by_file else {"tau": 0.04})
    rig.until(lambda: rig.log.count("differentiating") == 2)
    assert " /input: auto, order 1, bandwidth 7 Hz, tau 0.04 s" in rig.log
    assert " /later/input: auto, order 1, bandwidth 7 Hz, tau 0.5 s" in rig.log


def test_a_plain_node_takes_nothing_from_the_tree_but_its_place(rig, tmp_path):
    body = """<arg name="namespace" default="robot1"/> <arg name="output" default="screen"/>
        <set_parameter name="tau" value="0.5"/> <push_ros_namespace namespace="$(var namespace)"/>
        <node pkg="fter_ros" exec="fter_node" name="wheel" output="screen">
          <remap from="input" to="ticks"/>
          <param name="tau" value="0.004"/> <param name="notch" value="[50, 100]"/>
        </node>"""
    launch_tree(rig, tmp_path, body)
    assert "/robot1/ticks: auto, order 2, notch 50, 100 Hz, tau 0.004 s" in rig.log


def test_a_misspelt_argument_gets_the_nearest(rig):
    arguments = ["bandwith:=3", "notch:=50", "sigterm_timeout:=9"]
    rig.run([*ROS2, "launch", "fter_ros", "fter.launch.py", *arguments])
    rig.until(lambda: "auto, order 2, notch 50 Hz" in rig.log)
    assert "unknown argument 'bandwith' is ignored; did you mean 'bandwidth'?" in rig.log
    assert rig.log.count("unknown") == 1


def test_the_mocap_example_starts_nothing_without_its_filter(rig):
    if "robot_localization" in get_packages_with_prefixes():
        pytest.skip("robot_localization is installed")
    rig.run([*ROS2, "launch", "fter_ros", "mocap_to_odometry.launch.py", "start_ekf:=true"])
    assert rig.ended() != 0
    assert "'robot_localization' not found" in rig.log
    assert "process started" not in rig.log


def test_a_missing_parameter_file_stops_the_node(rig):
    rig.run([*ROS2, "launch", "fter_ros", "fter.launch.py", "params_file:=absent.yaml"])
    rig.ended()
    assert "cannot read absent.yaml" in rig.log


def test_the_demo_publishes_derivatives_and_ends_cleanly(rig):
    rig.run([*ROS2, "launch", "fter_ros", "demo.launch.py"])
    rig.listen("/derivatives")
    rig.until(lambda: len(rig.arrays) > 400 and 2 < rig.estimates[-400:, 1].max() < 7)
    os.killpg(rig.process.pid, signal.SIGINT)
    rig.ended()
    assert rig.log.count("process has finished cleanly") == 2


def moving_joint(distance, now):
    return stamp(JointState(name=["slide"], position=[distance]), now)


def moving_pose(distance, now):
    message = stamp(PoseStamped(), now)
    message.pose.position.x = distance
    return message


def moving_frame(distance, now):
    moved = stamp(TransformStamped(child_frame_id="base_link"), now)
    moved.header.frame_id, moved.transform.translation.x = "odom", distance
    return pytest.importorskip("tf2_msgs.msg").TFMessage(transforms=[moved])


@pytest.mark.parametrize(
    ("example", "topic", "moving", "output", "kind", "speed"),
    [
        (
            "encoder_to_joint_velocities",
            *("/joint_states", moving_joint),
            *("/joints/joint_states", JointState, lambda joints: joints.velocity[0]),
        ),
        (
            "mocap_to_odometry",
            *("/mocap/pose", moving_pose),
            *("/mocap/odom", Odometry, lambda odometry: odometry.twist.twist.linear.x),
        ),
        (
            "tf_to_twist",
            *("/tf", moving_frame),
            *("/measured/twist", TwistStamped, lambda twist: twist.twist.linear.x),
        ),
    ],
    ids=["joints", "mocap", "tf"],
)
def test_an_example_gives_the_speed(rig, example, topic, moving, output, kind, speed):
    publisher = rig.peer.create_publisher(type(moving(0.0, 0)), topic, 100)
    received, start = [], rig.now()
    rig.peer.create_subscription(kind, output, received.append, 100)
    rig.run([*ROS2, "launch", "fter_ros", f"{example}.launch.py"])

    def send():
        now = rig.now()
        publisher.publish(moving(0.5 * (now - start) / 1e9, now))

    rig.until(lambda: received and speed(received[-1]) == pytest.approx(0.5, abs=0.01), send)
