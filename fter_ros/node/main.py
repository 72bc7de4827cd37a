"""The entry point of `fter_node`."""

import sys
from typing import Any

from fter_ros.core.estimator import COMPILED, NOT_COMPILED
from fter_ros.node.process import run_node


def main() -> int:
    if {"-h", "--help"} & set(sys.argv[1:]):
        print("usage: fter_node [--ros-args -r input:=TOPIC --params-file FILE -p NAME:=VALUE]")
        return 0
    return run_node("fter", _build)


def _build() -> Any:
    from fter_ros.node.fter_node import StandaloneNode

    node = StandaloneNode()
    if not COMPILED:
        node.get_logger().warning(NOT_COMPILED)
    return node


if __name__ == "__main__":
    sys.exit(main())
