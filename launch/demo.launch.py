"""Start a noisy test signal and the differentiator, on this computer only."""

import os
from functools import partial

from launch import LaunchDescription
from launch.actions import LogInfo
from launch_ros.actions import Node

from fter_ros.node.isolation import local_environment
from fter_ros.stream.demo_motion import PERIOD

SPARE_DOMAIN = 77  # Unless the user has chosen one: robots are mostly on domain 0.


def generate_launch_description() -> LaunchDescription:
    domain = int(os.environ.get("ROS_DOMAIN_ID") or SPARE_DOMAIN)
    node = partial(Node, package="fter_ros", additional_env=local_environment(domain))
    hint = LogInfo(msg=f"Watch it with: ROS_DOMAIN_ID={domain} ros2 topic echo /derivatives")
    signal = node(executable="demo_signal", output="screen")
    fter = node(executable="fter_node", parameters=[{"tau": PERIOD}], output="screen")
    return LaunchDescription([hint, signal, fter])
