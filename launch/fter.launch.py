"""Start the differentiator on a topic."""

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.actions import Node
from launch_ros.substitutions import FindPackageShare

DEFAULTS = PathJoinSubstitution([FindPackageShare("fter_ros"), "config", "fter.yaml"])
ARGUMENTS = {
    "input": ("input", "The topic to differentiate."),
    "output": ("derivatives", "The topic of the estimates. OUTPUT/stamped goes with it."),
    "params_file": (DEFAULTS, "The parameter YAML."),
    "namespace": ("", "The node's namespace."),
    "name": ("fter", "The node's name."),
    "use_sim_time": ("", "true or false. Empty leaves it to params_file, and else it is false."),
}


def generate_launch_description() -> LaunchDescription:
    declarations = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in ARGUMENTS.items()
    ]
    return LaunchDescription([*declarations, OpaqueFunction(function=_node)])


def _node(context: LaunchContext) -> list[Node]:
    given = {name: LaunchConfiguration(name).perform(context) for name in ARGUMENTS}
    # Not through `parameters`: launch_ros would skip a missing file, and the defaults would run.
    arguments = ["--params-file", given["params_file"]]
    if given["use_sim_time"]:
        arguments += ["-p", f"use_sim_time:={given['use_sim_time']}"]
    node = Node(
        package="fter_ros",
        executable="fter_node",
        name=given["name"],
        namespace=given["namespace"] or None,
        remappings=[
            ("input", given["input"]),
            ("derivatives", given["output"]),
            ("derivatives/stamped", f"{given['output']}/stamped"),
        ],
        ros_arguments=arguments,
        output="screen",
    )
    return [node]
