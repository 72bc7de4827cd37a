"""Joint positions in, and the same joints with velocities on /joints/joint_states."""

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, GroupAction
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node


def generate_launch_description() -> LaunchDescription:
    encoders = DeclareLaunchArgument(
        "encoder_topic", default_value="joint_states", description="A sensor_msgs/JointState topic."
    )
    fter = Node(
        package="fter_ros",
        executable="fter_node",
        name="joint_velocities",
        remappings=[("input", LaunchConfiguration("encoder_topic")), ("derivatives", "joints")],
        # Every joint is read, by its name. If the encoders wrap, add "wrap": 6.283185307179586.
        parameters=[{"tau": 0.01}],
        output="screen",
    )
    return LaunchDescription([GroupAction([encoders, fter])])
