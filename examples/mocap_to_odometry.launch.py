"""A pose from motion capture in, and Odometry on /mocap/odom, for robot_localization."""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, GroupAction
from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node


def generate_launch_description() -> LaunchDescription:
    arguments = [
        DeclareLaunchArgument(
            "pose_topic", default_value="mocap/pose", description="A PoseStamped topic."
        ),
        DeclareLaunchArgument(
            "start_ekf", default_value="false", description="Start robot_localization too."
        ),
    ]
    fter = Node(
        package="fter_ros",
        executable="fter_node",
        name="mocap_odometry",
        remappings=[("input", LaunchConfiguration("pose_topic")), ("derivatives", "mocap")],
        # One output for each pose, since a filter takes each message for a new measurement.
        parameters=[{"sampling": "on_message", "child_frame": "base_link"}],
        output="screen",
    )
    ekf = Node(
        package="robot_localization",
        executable="ekf_node",
        name="ekf_filter_node",
        parameters=[str(Path(__file__).with_name("mocap_ekf.yaml"))],
        condition=IfCondition(LaunchConfiguration("start_ekf")),
        output="screen",
    )
    # The filter goes first: if it is not installed, launch gives up and stops nothing it started.
    return LaunchDescription([GroupAction([*arguments, ekf, fter])])
