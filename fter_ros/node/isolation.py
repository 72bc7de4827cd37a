"""Keep a demonstration away from any robot. This does not import rclpy."""

import os


def local_environment(domain: int) -> dict[str, str]:
    """Return the variables that keep DDS on this computer, in the given domain."""
    variables = {
        "ROS_DOMAIN_ID": str(domain),
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST",
        "ROS_STATIC_PEERS": "",
        "ROS_DISCOVERY_SERVER": "",
    }
    if os.environ.get("ROS_DISTRO") == "humble":  # Later distributions warn about this one.
        variables["ROS_LOCALHOST_ONLY"] = "1"
    return variables


def spare_domain() -> int:
    """Return a domain that is not the user's, and seldom that of another process."""
    domains = [d for d in range(10, 100) if str(d) != os.environ.get("ROS_DOMAIN_ID")]
    return domains[os.getpid() % len(domains)]
