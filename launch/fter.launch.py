"""Start the differentiator on a topic."""

import inspect

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    GroupAction,
    IncludeLaunchDescription,
    LogInfo,
    OpaqueFunction,
)
from launch.substitutions import PathJoinSubstitution
from launch.utilities import normalize_to_list_of_substitutions, perform_substitutions
from launch_ros.actions import Node
from launch_ros.substitutions import FindPackageShare

from fter_ros.settings.declarations import DECLARATIONS

DEFAULTS = PathJoinSubstitution([FindPackageShare("fter_ros"), "config", "fter.yaml"])
ARGUMENTS = {
    "input": ("input", "The topic to differentiate."),
    "output": ("derivatives", "The topic of the estimates. The other outputs go below it."),
    "params_file": (DEFAULTS, "The parameter YAML. An argument for a setting wins over it."),
    "namespace": ("", "The node's namespace."),
    "name": ("fter", "The node's name."),
    "use_sim_time": ("", "true or false. Empty leaves it to params_file, and else it is false."),
}
SETTINGS = {name: ("", declared.description) for name, declared in DECLARATIONS.items()}


def generate_launch_description() -> LaunchDescription:
    actions = [OpaqueFunction(function=_leave_out_foreign_settings)]
    for name, (default, description) in (ARGUMENTS | SETTINGS).items():
        actions.append(DeclareLaunchArgument(name, default_value=default, description=description))
    # The group's scope keeps our defaults from the files that are included later.
    return LaunchDescription([GroupAction([*actions, OpaqueFunction(function=_node)])])


def _leave_out_foreign_settings(context: LaunchContext) -> list[Action]:
    """A parent's own `timeout` or `order` is in sight here, but it is not meant for us."""
    visible, passed = context.launch_configurations, _passed_by_the_include(context)
    unpassed = {name: value for name, value in visible.items() if value and name not in passed}
    taken = [f"{name}:={unpassed[name]}" for name in ARGUMENTS if name in unpassed]
    left = [f"{name}:={visible.pop(name)}" for name in SETTINGS if name in unpassed]
    notes = {"takes {} from the launch files around it": taken}
    notes["ignores {}: a setting counts only if its include passes it"] = left
    return [
        LogInfo(msg="fter.launch.py " + text.format(" ".join(words)))
        for text, words in notes.items()
        if words
    ]


def _passed_by_the_include(context: LaunchContext) -> set[str]:
    """`ros2 launch` is an include too. Only the call stack tells which one is being run."""
    frame = inspect.currentframe()
    while frame := frame.f_back:
        for local in frame.f_locals.values():
            if isinstance(local, IncludeLaunchDescription):
                names = [normalize_to_list_of_substitutions(n) for n, _ in local.launch_arguments]
                return {perform_substitutions(context, name) for name in names}
    return set(context.launch_configurations)


def _node(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    # Not through `parameters`: launch_ros would skip a missing file, and the defaults would run.
    arguments = ["--params-file", given["params_file"]]
    for name in ["use_sim_time", *SETTINGS]:
        if given[name]:
            arguments += ["-p", f"{name}:={given[name]}"]
    node = Node(
        package="fter_ros",
        executable="fter_node",
        name=given["name"],
        namespace=given["namespace"] or None,
        remappings=[
            ("input", given["input"]),
            ("derivatives", given["output"]),
            # Without this one, the node would serve derivatives/stamped as well.
            ("derivatives/stamped", f"{given['output']}/stamped"),
        ],
        ros_arguments=arguments,
        output="screen",
    )
    return [node]
