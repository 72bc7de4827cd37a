"""The real node, in a process of its own or in this one, and a peer that talks to it over DDS."""

import os
import signal
import subprocess
import sys
import time
import uuid

import numpy as np
import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Point, PointStamped
from rcl_interfaces.srv import GetParameters, SetParameters
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter, parameter_value_to_python
from rosgraph_msgs.msg import Clock
from std_msgs.msg import Float64MultiArray
from trajectory_msgs.msg import JointTrajectory

from fter_ros.node import FterNode

PATIENCE = 60.0  # Only a failing test waits this long.
MS = 10**6


def point(value, nanoseconds):
    return stamp(PointStamped(point=Point(x=float(value))), nanoseconds)


def stamp(message, nanoseconds):
    message.header.stamp.sec, message.header.stamp.nanosec = divmod(nanoseconds, 10**9)
    return message


def time_of(message):
    return message.header.stamp.sec * 10**9 + message.header.stamp.nanosec


class Rig:
    def __init__(self, folder):
        self.namespace = f"/t{uuid.uuid4().hex[:10]}"
        self.peer = rclpy.create_node("peer", namespace=self.namespace)
        self.process = None
        self.arrays, self.stamped, self.statuses = [], [], []
        self._log = folder / "node.log"
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self.peer)
        self._clock = None
        self._clients = {}
        self._listening = False
        self._embedded = []
        self._log.touch()

    def start(self, *arguments, **parameters):
        flags = [word for name, value in parameters.items() for word in ("-p", f"{name}:={value}")]
        command = [sys.executable, "-m", "fter_ros.node.main", "--ros-args", *map(str, arguments)]
        remaps = [f"__ns:={self.namespace}", "/clock:=clock", "/diagnostics:=diagnostics"]
        self.run([*command, *flags, *(word for remap in remaps for word in ("-r", remap))])
        if not self._listening:
            self.listen()
        return self

    def embed(self, *remaps, name="fter", executor=None, options=None, **parameters):
        """Return a node in this process, which starts much sooner. It logs to stderr."""
        remaps = [*remaps, "/clock:=clock", "/diagnostics:=diagnostics"]
        node = FterNode(
            name,
            namespace=self.namespace,
            cli_args=["--ros-args", *(word for remap in remaps for word in ("-r", remap))],
            parameter_overrides=[Parameter(key, value=v) for key, v in parameters.items()],
            **options or {},
        )
        self._embedded.append(node)
        (executor or self._executor).add_node(node)
        if not self._listening:
            self.listen()
        return node

    def collect(self, message_type, topic):
        """Return the list that the topic's messages will go to, once it has a publisher."""
        messages = []
        self.peer.create_subscription(message_type, topic, messages.append, 5000)
        self.until(lambda: self.peer.count_publishers(topic))
        return messages

    def topics(self, node="fter"):
        found = self.peer.get_publisher_names_and_types_by_node(node, self.namespace)
        names = {name.removeprefix(f"{self.namespace}/") for name, _ in found}
        return names - {"/rosout", "/parameter_events", "diagnostics"}

    def restart(self, *arguments):
        self.stop()
        self.until(lambda: not self.peer.count_publishers("diagnostics"), expect_end=True)
        self.statuses.clear()
        self.start(*arguments)

    def run(self, command, **variables):
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                command,
                stdout=log,
                stderr=subprocess.STDOUT,
                env=os.environ | variables,
                start_new_session=True,
            )

    def listen(self, output="derivatives"):
        self._listening = True
        subscribe = self.peer.create_subscription
        subscribe(Float64MultiArray, output, self.arrays.append, 5000)
        subscribe(JointTrajectory, f"{output}/stamped", self.stamped.append, 5000)
        subscribe(DiagnosticArray, "diagnostics", self._on_diagnostics, 100)

    def stop(self):
        if self.process and self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGINT)
            os.killpg(self.process.pid, signal.SIGCONT)
            try:
                self.process.wait(PATIENCE)
            except subprocess.TimeoutExpired:
                os.killpg(self.process.pid, signal.SIGKILL)
                raise

    def close(self):
        self.stop()
        self._executor.shutdown()
        for node in (*self._embedded, self.peer):
            node.destroy_node()

    @property
    def log(self):
        return self._log.read_text()

    @property
    def estimates(self):
        return np.array([message.data for message in self.arrays])

    def until(self, condition, each=None, period=0.005, expect_end=False):
        """Spin until the condition holds, and call `each` about once a period meanwhile."""
        deadline, due = time.monotonic() + PATIENCE, 0.0
        while not (result := condition()):
            assert time.monotonic() < deadline, f"timed out: {self.statuses[-1:]}\n{self.log}"
            has_ended = self.process and self.process.poll() is not None
            assert expect_end or not has_ended, f"the node ended:\n{self.log}"
            if each and time.monotonic() >= due:
                each()
                due = time.monotonic() + period
            self._executor.spin_once(timeout_sec=period)
        return result

    def ended(self):
        return self.process.wait(PATIENCE)

    def publisher(self, message_type, qos=5000, topic="input"):
        """Return a publisher, once all topics are connected both ways."""
        publisher = self.peer.create_publisher(message_type, topic, qos)
        self.until(publisher.get_subscription_count)
        if self.process:  # Within one process, both ends connect at once.
            self.health()
        return publisher

    def health(self, text="", each=None):
        """Return the next status that holds the text."""
        seen = len(self.statuses)
        matching = self.until(lambda: [s for s in self.statuses[seen:] if text in s.message], each)
        return matching[0]

    def figure(self, key):
        values = self.statuses[-1].values if self.statuses else []
        return next((float(pair.value) for pair in values if pair.key == key), 0)

    def accepted(self, count):
        self.until(lambda: self.figure("samples accepted") >= count)

    def now(self):
        return self.peer.get_clock().now().nanoseconds

    def set_clock(self, nanoseconds):
        self._clock = self._clock or self.publisher(Clock, 10, "clock")
        message = Clock()
        message.clock.sec, message.clock.nanosec = divmod(nanoseconds, 10**9)
        self._clock.publish(message)

    def clock_reaches(self, nanoseconds):
        """Set the clock until the embedded node has that time."""
        clock = self._embedded[0].get_clock()
        self.until(
            lambda: clock.now().nanoseconds == nanoseconds, lambda: self.set_clock(nanoseconds)
        )

    def tick(self, nanoseconds):
        """Set the clock, and return what the node publishes for that time."""
        self.until(
            lambda: self.stamped and time_of(self.stamped[-1]) == nanoseconds,
            lambda: self.set_clock(nanoseconds),
        )
        return self.stamped[-1]

    def drain(self):
        """Let the node take the samples sent so far, as it does before it answers a request."""
        self.get()

    def _on_diagnostics(self, message):
        self.statuses.extend(message.status)

    def call(self, service_type, name, **request):
        if name not in self._clients:
            self._clients[name] = self.peer.create_client(service_type, f"fter/{name}")
        client = self._clients[name]
        self.until(lambda: (self.statuses or not self.process) and client.service_is_ready())
        future = client.call_async(service_type.Request(**request))
        self.until(future.done)
        return future.result()

    def set(self, **values):
        parameters = [Parameter(name, value=v).to_parameter_msg() for name, v in values.items()]
        return self.call(SetParameters, "set_parameters", parameters=parameters).results

    def get(self, *names):
        values = self.call(GetParameters, "get_parameters", names=list(names)).values
        return [parameter_value_to_python(value) for value in values]
