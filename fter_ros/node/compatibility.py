"""The rclpy names that moved between distributions."""

from rclpy.qos import QoSPolicyKind
from rclpy.qos_overriding_options import QoSOverridingOptions

try:
    from rclpy.clock_type import ClockType
except ImportError:
    from rclpy.clock import ClockType  # type: ignore[no-redef, attr-defined]

try:
    from rclpy.event_handler import PublisherEventCallbacks, SubscriptionEventCallbacks
except ImportError:  # Humble
    from rclpy.qos_event import (  # type: ignore[no-redef]
        PublisherEventCallbacks,
        SubscriptionEventCallbacks,
    )

__all__ = ["OVERRIDABLE_QOS", "ClockType", "PublisherEventCallbacks", "SubscriptionEventCallbacks"]

OVERRIDABLE_QOS = QoSOverridingOptions(
    policy_kinds=(
        QoSPolicyKind.HISTORY,
        QoSPolicyKind.DEPTH,
        QoSPolicyKind.RELIABILITY,
        QoSPolicyKind.DURABILITY,
    )
)
