"""Start the differentiator on a topic, from the command line.

In a launch tree, prefer a plain Node action, as in examples/: it inherits no parent's arguments.
"""

import inspect

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    GroupAction,
    IncludeLaunchDescription,
    OpaqueFunction,
)
from launch.logging import get_logger
from launch.utilities import normalize_to_list_of_substitutions, perform_substitutions
from launch_ros.actions import Node
from launch_ros.substitutions import FindPackageShare

from fter_ros.core.errors import did_you_mean
from fter_ros.settings.declarations import DECLARATIONS

DEFAULTS = FindPackageShare("fter_ros").find("fter_ros") + "/config/fter.yaml"
ARGUMENTS = {
    "input": ("input", "The topic to differentiate."),
    "output": ("derivatives", "The topic of the estimates. The other outputs go below it."),
    "params_file": (DEFAULTS, "The parameter YAML. An argument for a setting wins over it."),
    "namespace": ("", "The node's namespace."),
    "name": ("fter", "The node's name."),
    "use_sim_time": ("", "true or false. Empty leaves it to params_file, and else it is false."),
    **{name: ("", declared.description) for name, declared in DECLARATIONS.items()},
}
LAUNCH_OWN = ("launch-prefix", "emulate_tty", "sigterm_timeout", "sigkill_timeout")


def generate_launch_description() -> LaunchDescription:
    arguments = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in ARGUMENTS.items()
    ]
    # The group's scope keeps what we set from the files that are included later.
    return LaunchDescription([GroupAction([*arguments, OpaqueFunction(function=_node)])])


def _sort_out_arguments(visible: dict[str, str], passed: list[str]) -> None:
    """Every argument of every parent is in sight here, though few are meant for us."""
    log = get_logger("fter.launch.py")
    for name in passed:
        if name not in ARGUMENTS and not name.startswith(LAUNCH_OWN):
            log.warning(f"unknown argument '{name}' is ignored{did_you_mean(name, ARGUMENTS)}")
    for name, (default, _) in ARGUMENTS.items():
        if name not in passed and visible[name] != default:
            if reason := _why_not_ours(name, visible):
                log.info(f"ignores {name}:={visible[name]}: {reason}")
                visible[name] = default
            else:
                log.info(f"takes {name}:={visible[name]} from the launch files around it")


def _why_not_ours(name: str, visible: dict[str, str]) -> str:
    value, pushed = visible[name], visible.get("ros_namespace") or ""
    if name == "namespace" and f"/{value.rstrip('/')}/" in f"{pushed}/":
        return "a parent has pushed it already"
    if name == "output" and value in ("screen", "log", "both", "own_log", "full"):
        return "that is where a parent's log goes, and no topic"
    return "a setting counts only if its include passes it" if name in DECLARATIONS else ""


def _passed_by_the_include(context: LaunchContext) -> list[str]:
    """`ros2 launch` is an include too. The context mixes its arguments with all the parents'."""
    frame = inspect.currentframe()
    while frame := frame.f_back:
        for local in frame.f_locals.values():
            if isinstance(local, IncludeLaunchDescription):
                names = [normalize_to_list_of_substitutions(n) for n, _ in local.launch_arguments]
                return [perform_substitutions(context, name) for name in names]
    return list(ARGUMENTS)


def _node(context: LaunchContext) -> list[Action]:
    given, passed = context.launch_configurations, _passed_by_the_include(context)
    _sort_out_arguments(given, passed)
    # The later word wins, and launch_ros would put what SetParameter gave after all of ours.
    around = []
    for each in given.pop("global_params", []):
        around += ["-p", "{}:={}".format(*each)] if type(each) is tuple else ["--params-file", each]
    # Not through `parameters`: launch_ros would skip a missing file, and the defaults would run.
    file = ["--params-file", given["params_file"]]
    arguments = around + file if "params_file" in passed else file + around
    for name in ["use_sim_time", *DECLARATIONS]:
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
