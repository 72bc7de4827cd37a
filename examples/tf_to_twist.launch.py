"""One transform of /tf in, and the body's measured velocity on /measured/twist.

Never remap that onto cmd_vel, where a twist is a command to move.
"""

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, GroupAction
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue


def generate_launch_description() -> LaunchDescription:
    frames = {"parent_frame": "odom", "child_frame": "base_link"}
    arguments = [
        DeclareLaunchArgument(name, default_value=frame, description="As /tf has it.")
        for name, frame in frames.items()
    ]
    fter = Node(
        package="fter_ros",
        executable="fter_node",
        name="tf_twist",
        remappings=[("input", "/tf"), ("derivatives", "measured")],
        parameters=[
            {name: ParameterValue(LaunchConfiguration(name), value_type=str) for name in frames}
        ],
        output="screen",
    )
    return LaunchDescription([GroupAction([*arguments, fter])])
