"""Hold 12 joints at 1 kHz while a parameter changes every second, under auto half of the time.

python benchmarks/soak.py [--minutes 10]
"""

import argparse
import itertools
import time
from typing import Any

import psutil
import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from live_node import ours, running, start_ros
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter

from fter_ros.cli.console import print_table

JOINTS = 12
SIGNAL = f"{JOINTS} joints"
CHANGES: list[tuple[str, Any]] = [
    ("bandwidth", 20.0),
    ("order", 3),
    ("timeout", 0.5),
    ("bandwidth", 0.0),
    ("lipschitz", 300.0),  # Which changes over to fter_p.
    ("discretization", "fter_i"),
    ("filter_order", 2),
    ("order", 2),
    ("filter_order", 1),
    ("lipschitz", 150.0),
    ("discretization", "auto"),
    ("timeout", 0.0),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=10.0)
    seconds = round(60 * parser.parse_args().minutes)
    start_ros()
    with running(ours("auto", SIGNAL), SIGNAL) as node:
        # A node of its own, since spinning the feeder's would take the outputs uncounted.
        tuner = rclpy.create_node("tuner", namespace=node.peer.get_namespace())
        client = tuner.create_client(SetParameters, "fter/set_parameters")
        client.wait_for_service()
        node.feed(2.0)
        before, sent, memory = figures(tuner), node.sent, node.megabytes()
        answers, outputs = [], 0
        psutil.cpu_times_percent()
        for name, value in itertools.islice(itertools.cycle(CHANGES), seconds):
            request = SetParameters.Request()
            request.parameters = [Parameter(name, value=value).to_parameter_msg()]
            answers.append(client.call_async(request))
            outputs += node.feed(1.0)
            while not answers[-1].done():
                rclpy.spin_once(tuner, timeout_sec=0)
        after = figures(tuner)
        change = {key: after[key] - before[key] for key in after}
        rows = {
            "messages sent": node.sent - sent,
            "samples lost": JOINTS * (node.sent - sent) - change["samples accepted"],
            "messages received": outputs,
            "ticks missed": change["ticks missed"],
            "CPU time taken by a hypervisor (%)": psutil.cpu_times_percent().steal,
            "restarts": change["restarts"] - JOINTS,  # The pause for the first figures makes those.
            "parameter changes accepted": sum(a.result().results[0].successful for a in answers),
            "resident memory (MB)": f"{memory:.1f} to {node.megabytes():.1f}",
        }
    print_table([f"in {seconds} s", ""], [[name, str(value)] for name, value in rows.items()])


def figures(peer: Any) -> dict[str, int]:
    """Return the node's counts, once it has taken all that was sent."""
    time.sleep(0.5)
    reports: list[Any] = []
    subscription = peer.create_subscription(DiagnosticArray, "/diagnostics", reports.append, 1)
    while not reports:
        rclpy.spin_once(peer)
    peer.destroy_subscription(subscription)
    values = {pair.key: pair.value for pair in reports[0].status[0].values}
    return {key: int(values[key]) for key in ("samples accepted", "ticks missed", "restarts")}


if __name__ == "__main__":
    main()
